"""Whether the skew depends on a state, a season or time."""
