"""Rerun the Monte Carlo tables of the five source papers."""
