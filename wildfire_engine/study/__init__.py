"""A study: data on a grid, with a period to learn from and a period to forecast."""
