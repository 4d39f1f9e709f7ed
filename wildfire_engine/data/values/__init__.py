"""Parsing text into numbers, times and positions, in the formats that a schema gives."""
