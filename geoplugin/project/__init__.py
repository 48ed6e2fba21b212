"""The project file: its schema, its parsing, and the reading of the files that it names."""
