"""Choosing one option for each footing, at the least cost for the whole site."""
