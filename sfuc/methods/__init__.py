"""The ways to schedule a case: a folder for each, and a row in ``table``."""
