"""Pits: their side slopes, their floors, and what happens where they meet."""
