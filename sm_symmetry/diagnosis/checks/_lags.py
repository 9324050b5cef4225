"""What to do about autocorrelation.

The advice comes to an end: it names all the lags that BIC wants at once, or a term that
the model can gain only once.
"""

import itertools
from dataclasses import replace

import numpy as np
from scipy import linalg

from sm_symmetry.diagnosis._cases import ModelCase
from sm_symmetry.models._advice import Advice, for_arch
from sm_symmetry.numerics import _autoregression as ar
from sm_symmetry.numerics._standardizing import column_basis
from sm_symmetry.residuals._checks import HARMLESS_CORRELATION
from sm_symmetry.seasons._cycles import cycles_of
from sm_symmetry.seasons._means import season_of

# Beyond a year of weeks, a seasonal ARIMA is too large to fit.
_LONGEST_SEASON = 53
_MOST_TERMS = 5  # where automatic searches, such as auto.arima's, stop
# Anomalies keep less of a season than this share of their variance.
_TAKEN_OUT = 0.005
# Holidays leave out about 4% of business days, which hardly shifts a lag.
_MANY_GAPS = 0.1
_SEARCHED_ROWS = 20_000  # the latest; more would only cost time and memory

DIFFERENCE = Advice(
    "difference",
    "Difference the series, once more than the model does now, and refit.",
    ends=("clusters", "leverage", "skew", "tails"),
)
_SEASONAL_MEANS = Advice(
    "seasonal means",
    "Allow for the {names} season: add seasonal dummies or Fourier terms, or fit the "
    "model to seasonal_anomalies(series).",
)
_KEEP_GAPS = Advice(
    "gaps",
    "Lags count rows, and {share:.0%} of the dates are missing. Fit a state-space "
    "ARIMA model instead, with NaN at those dates.",
)
_IF_BIC_FALLS = "and keep it if BIC falls."
_SEASON = "Use a model with a season of length {lag}, such as Holt-Winters."
_NO_LAGS = "Fit an ARIMA model instead, as smoothing has no lags to add."


def for_autocorrelation(
    case: ModelCase, lag: int, correlation: float, seasons: list[int]
) -> Advice | None:
    """Advise on shocks whose `correlation` is strongest at `lag`."""
    terms = case.terms
    is_plain = terms.family in ("AutoReg", "arch") and terms.arma == len(terms.lags)
    step: Advice | None
    if terms.family == "smoothing":
        is_missing = lag in seasons and not terms.season
        step = Advice("season", _SEASON) if is_missing else Advice("ARIMA", _NO_LAGS)
        step = step.of(lag=lag)
    elif terms.family == "ARIMA":
        step = _for_arima(case, lag, seasons)
    elif is_plain and case.model.equation.endog is not None:
        step = _for_season(case) or _for_autoregression(case, lag, seasons)
    elif terms.lags or terms.arma:
        words = f"Extend the model to lag {{lag}}, {_IF_BIC_FALLS}"
        step = Advice("lags", words).of(lag=lag) if _wanted_order(case) else None
    else:
        words = "Add lags of the series, or give the model ARMA errors."
        step = _for_season(case) or Advice("ARIMA", words)
    if step is None or abs(correlation) < HARMLESS_CORRELATION:
        return step and replace(step, rank=1)
    # A missing December peak passes for skewed shocks, which no transform would mend.
    is_seasonal = step.kind in ("season", _SEASONAL_MEANS.kind)
    return replace(step, ends=("skew", "tails")) if is_seasonal else step


def _for_season(case: ModelCase) -> Advice | None:
    """Advise seasonal means if both the data and the shocks clearly have them."""
    timeline, data = case.innovations.timeline, case.model.equation.endog
    if data is None or case.periods == ():
        return None
    season = season_of(np.asarray(data, dtype=float)[case.model.rows], timeline)
    left = {own.name for own in cycles_of(case.shocks, timeline, "auto")}
    cycles = [own for own in season.cycles if own.name in left]
    if not cycles or season.share < _TAKEN_OUT:
        return None
    names = " and ".join(own.name for own in cycles)
    return _SEASONAL_MEANS.of(names=names, name=cycles[0].name, season=cycles[0].lag)


def _for_autoregression(case: ModelCase, lag: int, seasons: list[int]) -> Advice | None:
    terms, ticks = case.terms, case.innovations.timeline.ticks
    missing = 1 - ticks.size / (ticks[-1] + 1)
    if missing > _MANY_GAPS and lag > terms.leading_lags + 1 and terms.family != "arch":
        return _KEEP_GAPS.of(share=float(missing))
    lags = _best_lags(case, seasons or [lag] * (lag > 2))
    if len(lags) == len(terms.lags):
        return None
    is_order = lags[-1] == len(lags)
    listed = ", ".join(str(lag) for lag in lags if lag not in terms.lags)
    words = f"Add lag{'s' * (len(lags) > len(terms.lags) + 1)} {listed} of the series"
    words = f"Raise the autoregressive order to {lags[-1]}" if is_order else words
    if terms.family != "arch":
        return Advice("lags", f"{words}.").of(lags=lags)
    mean = "ARX" if terms.has_regressors else "AR"
    return for_arch(
        terms, "lags", words, mean=mean, lags=lags[-1] if is_order else lags
    )


def _best_lags(case: ModelCase, seasons: list[int]) -> list[int]:
    """Add to the model's lags the first few, and those about each season, by BIC."""
    own, data = set(case.terms.lags), np.asarray(case.model.equation.endog, dtype=float)
    data = np.nan_to_num((data - np.nanmean(data)) / np.nanmax(np.abs(data)))
    order = ar.cautious_max_order(case.shocks.size)
    seasons = [season for season in seasons if season < case.shocks.size // 3]
    start = max([order, *seasons]) + 1
    kept = np.flatnonzero(case.model.rows >= start)[-_SEARCHED_ROWS:]
    rows, design = case.model.rows[kept], case.innovations.design

    def lagged(lags: list[int]) -> np.ndarray:
        return data[rows[:, np.newaxis] - np.array(lags, dtype=int)]

    given = lagged(sorted(own)) if design is None else design[kept]
    basis = column_basis(np.column_stack([np.ones(rows.size), given]))
    best = np.inf, own
    for count in range(len(seasons) + 1):
        for chosen in itertools.combinations(seasons, count):
            seasonal = sorted({s + k for s in chosen for k in (0, 1)} - own)
            more = seasonal + sorted(set(range(1, order + 1)) - own - set(seasonal))
            columns = np.column_stack([lagged(more), case.shocks[kept]])
            if 2 * (columns.shape[1] + basis.shape[1]) > rows.size:
                continue
            # The last column of R gives the squares left by every nested model.
            rest = columns - basis @ (basis.T @ columns)
            last = linalg.qr(rest, mode="r")[0][: len(more) + 1, -1]
            left = np.cumsum(last[::-1] ** 2)[::-1] + 1e-12
            bic = rows.size * np.log(left) + np.arange(left.size) * np.log(rows.size)
            added = len(seasonal) + int(bic[len(seasonal) :].argmin())
            if bic[added] < best[0]:
                best = bic[added], own | set(more[:added])
    return sorted(best[1])


def _for_arima(case: ModelCase, lag: int, seasons: list[int]) -> Advice | None:
    terms, order = case.terms, max(case.terms.lags, default=0)
    # Without dates, quarters, days of the week, months and hours are the usual seasons.
    is_season = lag in (seasons or (4, 7, 12, 24)) and lag <= _LONGEST_SEASON
    # No ordinary lag may reach a seasonal one.
    is_free = max(order, terms.leading_lags) < lag and terms.season in (0, lag)
    if is_season and is_free and terms.seasonal_terms < 2:
        add = "Add" if seasons else "If {lag} is the length of a season, add"
        term = "another" if terms.seasonal_terms else "a"
        words = f"{add} {term} seasonal term at lag {{lag}}, {_IF_BIC_FALLS}"
        return Advice("season", words).of(lag=lag)
    if step := _for_season(case):
        return step
    wanted = min(order + _wanted_order(case), _MOST_TERMS, (terms.season or 99) - 1)
    words = f"Raise the autoregressive order to {{order}}, {_IF_BIC_FALLS}"
    return Advice("lags", words).of(order=wanted) if wanted > order else None


def _wanted_order(case: ModelCase) -> int:
    """Return the order of the autoregression that BIC chooses for the shocks."""
    highest = ar.cautious_max_order(case.shocks.size)
    return ar.order_on_common_sample(case.shocks, highest, "bic")
