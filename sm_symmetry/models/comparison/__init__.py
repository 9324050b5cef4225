"""Whether two series are equally skewed."""
