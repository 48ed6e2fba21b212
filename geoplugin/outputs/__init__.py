"""The files that a design is written to."""
