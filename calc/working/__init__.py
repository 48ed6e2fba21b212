"""The arithmetic between the inputs and the checks, set out so that it can be followed by hand."""
