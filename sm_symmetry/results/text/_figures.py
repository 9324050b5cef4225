"""Write numbers, p-values and names."""

from collections.abc import Hashable, Sequence

import numpy as np

from sm_symmetry.results.text._pieces import Entry
from sm_symmetry.statistics._registry import REGISTRY

SHAPES = {1: "sharp rises and slow falls", -1: "sharp falls and slow rises"}
# The headings that `title` cannot make out of a statistic's name.
_TITLES = {
    "l_skewness": "L-skewness",
    "cramer_von_mises": "Cram\N{LATIN SMALL LETTER E WITH ACUTE}r-von Mises",
    "modified_wilcoxon": "Modified Wilcoxon",
    "bai_ng_skewness": "Bai-Ng skewness",
    "joint": "Joint",
    "leverage": "Leverage",
    "rank_contrast": "Rank contrast",
}


def number(value: float, decimals: int = 4) -> str:
    if value == 0 or 10.0**-decimals <= abs(value) < 1e5:
        return Entry(f"{value:.{decimals}f}")
    return Entry(f"{value:.2e}")


def probability(pvalue: float) -> str:
    """Write a p-value, never as zero; a dash if there is none."""
    if np.isnan(pvalue):
        return Entry("-")
    return Entry(f"{pvalue:.3f}" if pvalue >= 0.001 else "<0.001")


def p_clause(pvalue: float) -> str:
    """Write ``p = 0.031`` or ``p < 0.001``."""
    return p_template(pvalue).format(pvalue=pvalue)


def p_template(pvalue: float) -> str:
    """Return the template of `p_clause`, for a remark that has the value `pvalue`."""
    return "p = {pvalue:.3f}" if pvalue >= 0.001 else "p < 0.001"


def evidence(pvalue: float, alpha: float) -> str:
    return f"at the {percent(alpha)} level ({p_clause(pvalue)})"


def next_step(advice: str) -> str:
    return f"Next: {advice[0].lower()}{advice[1:]}"


def percent(share: float) -> str:
    """Write 0.025 as 2.5%."""
    return f"{100 * share:.6g}%"


def row_name(label: Hashable) -> str:
    """Write a row's label; the parts of a tuple go without their brackets."""
    return " / ".join(map(row_name, label)) if isinstance(label, tuple) else str(label)


def title(name: str) -> str:
    """Write a statistic's name in words; a user's function keeps its own."""
    if name.startswith("studentized "):
        return f"{title(name.removeprefix('studentized '))}, studentized"
    key, bracket, options = (part.strip() for part in name.partition("("))
    if key in _TITLES:
        words = _TITLES[key]
    elif key not in REGISTRY:
        return name
    elif key.endswith(("_skewness", "_spacings", "_rank")):
        words = key.replace("_", " ").capitalize()
    else:  # one word, or its authors
        words = key.replace("_", "-").title()
    options = options.replace("'", "").replace("_", " ").replace("=", " ")
    return f"{words} ({options}" if bracket else words


def some_of(names: Sequence[str], most: int) -> str:
    separator = "; " if any("," in name for name in names[:most]) else ", "
    shown = separator.join(names[:most])
    hidden = len(names) - len(names[:most])
    return f"{shown} and {hidden} more" if hidden else shown
