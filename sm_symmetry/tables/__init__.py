"""Many series and many statistics in one table."""
