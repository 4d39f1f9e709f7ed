"""How large a fire may grow: conformal sets and the chance of ten acres."""
