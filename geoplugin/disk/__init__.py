"""Files that are whole or absent, however the run ends. It imports only the standard library, to start quickly."""
