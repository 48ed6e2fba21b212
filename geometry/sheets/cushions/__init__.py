"""The cushion plan and sections."""
