"""What each treatment adds to the project file and to every output: one description each, and their registry."""
