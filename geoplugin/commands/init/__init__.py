"""A first project, started from the user's own files."""
