"""The summary of a fitted `SymmetrizingTransformer`."""

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.preprocessing._screening import by_column
from sm_symmetry.results import _wording as wording
from sm_symmetry.results._rendering import Report, Table

_HEADER = ("", "p-value", "adjusted", "map", "power", "before", "after")
_SMALLEST_SHOWN = 0.0005


def before_and_after(
    names: list[str],
    pvalues: FloatArray,
    families: np.ndarray,
    powers: FloatArray,
    *,
    alpha: float,
    test: str,
    adjusted: FloatArray,
    asymmetric: np.ndarray,
    skews: FloatArray,
    warnings: list[str],
    sample: str = "",
) -> Report:
    """Return a row for each column; `skews` holds L-skewness before and after."""
    changed = families != "none"
    rows = [
        [
            name,
            *(_probability(p[column]) for p in (pvalues, adjusted)),
            families[column],
            _decimal(powers[column]) if changed[column] else "-",
            *map(_decimal, skews[column]),
        ]
        for column, name in enumerate(names)
    ]
    verdict = (
        f"Transformed {changed.sum()} of {len(names)} column(s), at a false discovery "
        f"rate of {wording.percent(alpha)}."
    )
    notes = [
        "Before and after are L-skewness: 0 under symmetry, positive for a longer "
        "right tail, and 0.33 for an exponential law.",
        f"Test: {test}. P-values are adjusted by Benjamini and Hochberg's method.",
        *([f"Sample: {sample}."] if sample else []),
        *by_column(names, list(map(_remarks, asymmetric, changed, skews[:, 1]))),
    ]
    return Report(
        [Table(rows, _HEADER, "Symmetrizing Transformer")],
        [verdict, *wording.closing(notes, warnings)],
    )


def _remarks(asymmetric: bool, changed: bool, skew_after: float) -> list[str]:
    if asymmetric and not changed:
        return [
            "Asymmetric, but left alone: no power can reshape two distinct values, or "
            "a range that overflows."
        ]
    if changed and abs(skew_after) >= _SMALLEST_SHOWN:
        return ["The power reached its bound before L-skewness reached zero."]
    return []


def _probability(pvalue: float) -> str:
    return "-" if np.isnan(pvalue) else wording.probability(pvalue)


def _decimal(value: float) -> str:
    return "-" if np.isnan(value) else f"{value:z.3f}"
