"""Text to numbers, times and positions, in a format that a schema has settled."""
