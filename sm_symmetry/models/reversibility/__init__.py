"""Whether a series looks the same run backwards."""
