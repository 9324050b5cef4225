"""General numerics that know nothing of tests. Nothing here is public."""
