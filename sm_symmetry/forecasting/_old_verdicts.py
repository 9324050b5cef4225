"""The verdict of a backtest that was stored before format 6, in its saved words.

That rule gave 5% to too many misses, and another 5% to their dependence.
"""

import math
from collections.abc import Mapping

import pandas as pd

from sm_symmetry.forecasting._coverage import binomial_pvalues, too_wide
from sm_symmetry.results._figures import p_formula

_LEVEL, _FEWEST_DUE = 0.05, 5
_DEPENDENT = {"bunching": "came in bunches", "independence": "depend on each other"}


def old_verdict(tests: Mapping[int, pd.DataFrame], rate: float) -> str:
    """Return what follows "Our bounds", from the tests at the first and last step."""
    first, last = tests[1].drop("both"), max(tests)
    where = " at step 1" * (last > 1)
    views = {where: first}
    if last > 1:
        apart = f" at step {last}, in forecasts that do not overlap"
        views[apart] = tests[last].drop("both")
    level = _LEVEL / (len(first) * len(views))
    for place, sides in views.items():
        if any(binomial_pvalues(row, rate)[0] <= level for _, row in sides.iterrows()):
            return f"failed{place}: {_counts(sides)}."
    adjusted, pvalue, which, finding = min(
        (row[f"{test}_pvalue"] * tried, row[f"{test}_pvalue"], which, finding)
        for side, row in tests[1].to_dict("index").items()
        for tried, which in [(2, "") if side == "both" else (4, f" {side}")]
        for test, finding in _DEPENDENT.items()
    )
    dependence = f"the misses{which} {finding} ({p_formula(pvalue)})"
    if adjusted <= _LEVEL:
        return f"failed{where}, as {dependence}: {_counts(first)}."
    if first["expected"].iloc[0] < _FEWEST_DUE:
        return (
            f"had too few origins to tell{where}: {_counts(first)}. It takes "
            f"{math.ceil(_FEWEST_DUE / rate)} or more."
        )
    buts = [wide] if (wide := too_wide(first, rate, level)) else []
    if pvalue <= _LEVEL:
        buts.append(f"there is a weak sign that {dependence}")
    but = f" But {', and '.join(buts)}." if buts else ""
    return f"held{where}: {_counts(first)}.{but}"


def _counts(sides: pd.DataFrame) -> str:
    misses, due = sides["misses"].astype(int), sides["expected"].iloc[0]
    if len(sides) == 1:
        count = misses.iloc[0]
        return f"it had {count} miss{'es' * int(count != 1)}, where {due:.1f} were due"
    counts = " and ".join(f"{count} {side}" for side, count in misses.items())
    return f"the misses were {counts}, where {due:.1f} were due on each side"
