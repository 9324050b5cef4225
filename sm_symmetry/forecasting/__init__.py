"""Forecast distributions from resampled shocks, and their backtests."""
