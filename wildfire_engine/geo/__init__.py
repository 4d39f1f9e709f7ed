"""Regions, the grid, the land mask, place names and clocks."""
