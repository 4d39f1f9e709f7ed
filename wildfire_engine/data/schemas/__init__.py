"""Inferring a table's schema: which column plays which role, how it is written, and why."""
