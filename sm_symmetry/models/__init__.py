"""The public tests: a folder for each question."""
