"""Take an index apart, and write its first and last labels."""

import pandas as pd


def levels_of(index: pd.Index) -> list[pd.Index]:
    return [index.get_level_values(level) for level in range(index.nlevels)]


def varying_levels(index: pd.Index) -> list[pd.Index]:
    """Return the levels that tell rows apart."""
    levels = levels_of(index)
    varying = (level for level in levels if len(levels) > 1 and level.nunique() > 1)
    return list(varying) or levels


def as_labels(levels: list[pd.Index]) -> pd.Index:
    return pd.MultiIndex.from_arrays(levels) if len(levels) > 1 else levels[0]


def span(index: pd.Index) -> str:
    return " to ".join(end_labels(index))


def end_labels(index: pd.Index) -> list[str]:
    """Write the first and the last label; dates show a time only if they have one."""
    levels = []
    for labels in levels_of(index):
        ends = labels[[0, -1]]
        if isinstance(labels, pd.DatetimeIndex) and labels.is_normalized:
            ends = ends.date
        # Years are often saved as floats.
        zero = ".0" if pd.api.types.is_float_dtype(labels) else ""
        levels.append([str(label).removesuffix(zero) for label in ends])
    return [", ".join(parts) for parts in zip(*levels, strict=True)]
