"""DJP jet-grout piles (潜孔冲击高压旋喷桩) as composite ground, sized by variable stiffness."""
