"""Whether the skew changed at a date that is not known."""
