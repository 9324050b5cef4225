"""Whether a series' own distribution is symmetric."""
