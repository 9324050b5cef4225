"""Several statistics on one set of replicates."""

from sm_symmetry import symmetry_table


def fit_all(sample, statistics, method, reps, rng):
    """Return the results of each statistic, under the name it was asked for by."""
    table = symmetry_table(
        sample, statistics, method, adjust=None, reps=reps, rng=rng, progress=False
    )
    if len(table.results) < len(statistics):
        raise ValueError(" ".join(table.to_frame()["note"].unique()))
    return dict(zip(statistics, table.results.values(), strict=True))
