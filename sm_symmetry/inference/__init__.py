"""The replicate loop, p-values and intervals. Nothing here is public."""
