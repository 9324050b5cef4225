"""Whether a fitted model's shocks are symmetric."""
