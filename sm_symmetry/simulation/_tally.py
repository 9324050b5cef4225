"""From the counts of chunks to a table of rates."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from sm_symmetry.simulation._design import UNNAMED, Chunk, Counts

_COLUMNS = ["process", "nobs", "test", "alpha", "rate", "mcse", "samples", "failures"]


def tabulate(
    chunks: Sequence[Chunk], done: Mapping[tuple[str, int, int], Counts], prefix: bool
) -> pd.DataFrame:
    """Add up the chunks, in the design's order whichever finished first."""
    tests, alphas = chunks[0].tests, chunks[0].alphas
    labels = _test_labels(list(tests), [done[chunk.key] for chunk in chunks], prefix)
    points: dict[tuple[str, int], list[Chunk]] = {}
    for chunk in chunks:
        points.setdefault((chunk.label, chunk.nobs), []).append(chunk)

    nothing = [0] * (1 + len(alphas))
    rows = []
    for point, parts in points.items():
        drawn = sum(len(part.indices) for part in parts)
        for label, (test, name) in labels.items():
            tallies = [done[part.key][test].get(name, nothing) for part in parts]
            tested, *rejected = np.sum(tallies, axis=0).tolist()
            for alpha, count in zip(alphas, rejected, strict=True):
                rate = count / tested if tested else math.nan
                mcse = math.sqrt(rate * (1 - rate) / tested) if tested else math.nan
                rows.append((*point, label, alpha, rate, mcse, tested, drawn - tested))
    return pd.DataFrame(rows, columns=_COLUMNS)


def _test_labels(
    tests: list[str], counts: list[Counts], prefix: bool
) -> dict[str, tuple[str, str]]:
    """Map each label in the table to its test and the name of its p-value."""
    pairs = []
    for test in tests:
        names = dict.fromkeys(name for chunk in counts for name in chunk[test])
        pairs += [(test, name) for name in names or [UNNAMED]]

    def spell(test: str, name: str, in_full: bool) -> str:
        if name == UNNAMED:
            return test
        return f"{test}/{name}" if in_full else name

    labels = {spell(*pair, prefix): pair for pair in pairs}
    if len(labels) < len(pairs):  # Two tests use the same name.
        labels = {spell(*pair, True): pair for pair in pairs}
    return labels
