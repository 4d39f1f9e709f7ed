"""The named marks of every cell and day, with units."""
