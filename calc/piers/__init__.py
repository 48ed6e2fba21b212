"""Combined-hammer replacement piers: rock driven into soft clay as a cone frustum."""
