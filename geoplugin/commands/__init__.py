"""The work of single commands, and what they show in the terminal."""
