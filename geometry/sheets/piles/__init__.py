"""The DJP pile layout sheet."""
