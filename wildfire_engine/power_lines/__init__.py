"""Risk by circuit, and the plans that follow from it."""
