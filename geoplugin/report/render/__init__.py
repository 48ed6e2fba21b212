"""A finished document in each file format."""
