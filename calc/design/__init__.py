"""The design of a whole site: every treatment in its turn, their comparison, and the waivers."""
