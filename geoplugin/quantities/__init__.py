"""The take-off of a design, and its bill of quantities."""
