"""Where the project is, and the files that several tests read."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
FILES = Path(__file__).with_name("files")
