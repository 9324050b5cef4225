"""Write the labels of a series' first and last rows."""

import pandas as pd

from sm_symmetry.series._dates import levels_of


def span(index: pd.Index) -> str:
    return " to ".join(end_labels(index))


def end_labels(index: pd.Index) -> list[str]:
    """Write the first and the last label; dates show a time only if they have one."""
    levels = []
    for labels in levels_of(index):
        ends = labels[[0, -1]]
        if isinstance(labels, pd.DatetimeIndex) and labels.is_normalized:
            ends = ends.date
        levels.append([str(label) for label in ends])
    return [", ".join(parts) for parts in zip(*levels, strict=True)]
