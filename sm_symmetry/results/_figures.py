"""Write numbers, p-values and names."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from sm_symmetry.results._pieces import Entry, formula, plain

SHAPES = {1: "sharp rises and slow falls", -1: "sharp falls and slow rises"}
CHANGE = formula("y[t] - y[t-r]", "y_t - y_{t-r}")


def number(value: float, decimals: int = 4) -> str:
    if value == 0 or 10.0**-decimals <= abs(value) < 1e5:
        return Entry(f"{value:.{decimals}f}")
    return Entry(f"{value:.2e}")


def signed(figure: str) -> str:
    """Let a negative number in a sentence have a true minus sign in LaTeX."""
    return formula(figure) if re.fullmatch(r"-[\d.]+", figure) else figure


def probability(pvalue: float) -> str:
    """Write a p-value, never as zero; a dash if there is none."""
    if np.isnan(pvalue):
        return Entry("-")
    return Entry(f"{pvalue:.3f}" if pvalue >= 0.001 else "<0.001")


def p_clause(pvalue: float) -> str:
    """Write ``p = 0.031`` or ``p < 0.001``."""
    return plain(p_formula(pvalue))


def p_formula(pvalue: float) -> str:
    """Return `p_clause` for a paragraph of a summary."""
    return p_template(pvalue).format(pvalue=pvalue)


def p_template(pvalue: float) -> str:
    """Return the template of `p_formula`, for a remark that has the value `pvalue`."""
    if np.isnan(pvalue):
        return "no p-value"
    return formula("p = {pvalue:.3f}" if pvalue >= 0.001 else "p < 0.001")


def evidence(pvalue: float, alpha: float) -> str:
    if np.isnan(pvalue):
        return "at any level"
    return f"at the {percent(alpha)} level ({p_formula(pvalue)})"


def next_step(advice: str) -> str:
    return f"Next: {advice[0].lower()}{advice[1:]}"


def percent(share: float) -> str:
    """Write 0.025 as 2.5%."""
    return f"{100 * share:.6g}%"


def row_name(label: Hashable) -> str:
    """Write a row's label; the parts of a tuple go without their brackets."""
    return " / ".join(map(row_name, label)) if isinstance(label, tuple) else str(label)


def some_of(names: Sequence[str], most: int) -> str:
    separator = "; " if any("," in name for name in names[:most]) else ", "
    shown = separator.join(names[:most])
    hidden = len(names) - len(names[:most])
    return f"{shown} and {hidden} more" if hidden else shown
