"""The sheets of replacement piers."""
