"""The test plan, and the report on field tests."""
