"""Slope stability by limit equilibrium: simplified Bishop and Spencer, and the search for the least factor."""
