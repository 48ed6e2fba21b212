"""What stands on the ground: foundations, floors, their loads, and what they tolerate."""
