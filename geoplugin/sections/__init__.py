"""Section files: one slope each, to read, write, analyse and draw. It loads no CAD library, to start quickly."""
