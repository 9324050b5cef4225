"""Summaries: their words, and their form as text, LaTeX, HTML and CSV."""
