"""Readers that turn input files into the types of `calc`."""
