"""Sheets of the whole site: grading, earthwork, tamping, grouting and sections."""
