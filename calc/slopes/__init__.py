"""The slopes of a site: their sections through the real ground, the loads on them, and their checks."""
