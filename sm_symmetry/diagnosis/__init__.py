"""Every check of a series or a model at once, built on the public tests."""
