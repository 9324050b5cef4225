"""Scripts that produce the figures in the documentation."""
