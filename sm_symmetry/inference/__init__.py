"""What all tests share: replicates, p-values, the guard and intervals."""
