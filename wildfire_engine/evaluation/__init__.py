"""Alerts, scores, goodness of fit and backtests."""
