"""Notes that explain an estimate, a method or a verdict."""

import functools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from sm_symmetry._remarks import Group, Remark
from sm_symmetry.inference._engine import index_in_user_units
from sm_symmetry.inference._fitted import EPISODES, FittedTest, lag_names
from sm_symmetry.inference._intervals import interval
from sm_symmetry.inference._multiplicity import over_lags
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._second_opinion import SIDES, Dispute, disputes
from sm_symmetry.results._figures import (
    Note,
    evidence,
    p_formula,
    p_template,
    percent,
)
from sm_symmetry.seasons._anomalies import dominant_season
from sm_symmetry.series import CleanSeries
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._batch import Batch

DIAGNOSE_SERIES = (
    "diagnose(series) runs the other checks too, and says what to do next."
)
DIAGNOSE_MODEL = "diagnose(fitted) runs the other checks too, and says what to do next."
# The gamma distribution of this shape has a skewness of 1, beyond which the textbooks'
# rule of thumb calls a distribution highly skewed.
_STRONG_SHAPE = 4
# From this length on, independent values would give an interval narrow enough to tell.
_AMPLE = 200


def open_verdict(test: FittedTest, alpha: float) -> str:
    """Return the verdict of a test that could not decide, or else nothing."""
    level = evidence(test.measured_pvalue, alpha)
    if cause := test.why_open(alpha):
        at_level = "" if test.is_withheld else f" {level}"
        verdict = f"Verdict: the sample cannot tell{at_level}, as {cause.found}."
        return f"{verdict} {cause.advice}".rstrip()
    leading = test.leading
    least = over_lags(
        1 / (leading.drawn + 1), 1 if leading.parts else len(test.outcomes)
    )
    if leading.drawn and alpha < test.pvalue <= least:
        return (
            f"Verdict: the test cannot tell {level}, as it has too few replicates ever "
            "to reject. Raise reps."
        )
    return ""


def with_season(verdict: str, *every: CleanSeries) -> str:
    """Add to a verdict that it describes a seasonal pattern, if it does."""
    for series in every:
        if season := dominant_season(series):
            return (
                f"{verdict} This describes the {season.name} seasonal pattern; "
                "seasonal_anomalies(series) takes that out."
            )
    return verdict


def guard_notes(test: FittedTest, alpha: float) -> list[Group[int]]:
    """Say so if the guard has changed the verdict, and at which of several lags."""
    before, lags = test.pvalue_before_guard, test.source.lags
    if not (test.why_open(alpha) and (test.is_withheld or test.is_overruled(alpha))):
        return []
    strongest = np.argmin([outcome.pvalue_before_guard for outcome in test.outcomes])
    cause = test.outcomes[strongest].cause
    if cause and test.is_of_trend:  # which has a warning
        return []
    has_lags = 1 < len(lags) == len(test.outcomes)
    where = [lags[int(strongest)]] if has_lags and not test.is_withheld else []
    return [Group(cannot_tell(cause, before), where)]


def cannot_tell(cause: Remark | None, before: float) -> Remark:
    """Say why the guard has raised a p-value that was `before`."""
    why = brief = f"The sample cannot tell, as {(cause or EPISODES).found}"
    if cause is None:  # as in results that were stored by 0.4, which keep their words
        brief = "The asymmetry rests on a few episodes"
        why = f"{brief}, which could have leaned one way by chance"
    return Remark(
        f"overruled, {(cause or EPISODES).kind}",
        f"{why}: without allowing for that, {p_template(before)}.",
        (cause or EPISODES).advice,
        values={"pvalue": before},
        short=f"{brief}.",
        is_raised=False,
    )


def without_guard(before: float, alpha: float, where: str = "") -> list[str]:
    """Say that the guard has changed a verdict, if the p-value `before` was small."""
    if before > alpha:
        return []
    text = f"The guard changed this verdict: without it, {p_formula(before)}{where}."
    return [Note(text, paper=text)]


def explain_disagreement(test: FittedTest, alpha: float) -> list[str]:
    """Say why a test finds nothing, if its summary suggests or allows strong skew."""
    if test.is_of_trend:
        return []
    for remark, lags in guard_notes(test, alpha):
        where = f" at {lag_names(lags).lower()}" if lags else ""
        lines = without_guard(test.pvalue_before_guard, alpha, where)
        paper = replace(remark, advice="").about(lag_names(lags)).text
        return [Note(line, paper=paper) for line in lines]
    is_settled = test.pvalue <= alpha or any(disputes(test.outcomes, alpha))
    if is_settled or open_verdict(test, alpha):
        return []
    outcomes = test.outcomes
    bounds = [interval(outcome, alpha, None) for outcome in outcomes]
    each_side = [(low > 0) - (high < 0) for low, high in bounds]
    if not (sides := set(each_side) - {0}):
        return too_short_for(test, alpha)
    outcome = outcomes[0]
    pvalues = [
        own.pvalue for own, side in zip(outcomes, each_side, strict=True) if side
    ]
    wanted = outcome.hypothesis.side
    if -wanted in sides:
        reason = "it lies on the side that this one-sided test does not look at"
    elif outcome.drawn and over_lags(1 / (outcome.drawn + 1), len(outcomes)) > alpha:
        reason = "there are too few replicates ever to reject; raise reps"
    elif len(outcomes) > 1 and max(pvalues) <= alpha:
        reason = "the intervals do not allow for trying several lags, and the test does"
    elif outcome.parts:
        reason = (
            "the intervals do not allow for trying two statistics, as the test does"
        )
    elif not outcome.sign:
        reason = (
            f"it is for L-skewness, which {outcome.statistic.name} can miss. The "
            "default test looks for that kind of asymmetry"
        )
    else:
        reason = "it rests on a normal approximation, and the test is more reliable"
    return [f"An interval here excludes zero, but {reason}."]


def too_short_for(test: FittedTest, alpha: float) -> list[str]:
    outcome = test.outcomes[0]
    bounds = interval(outcome, alpha, None)
    side, nobs = outcome.hypothesis.side, outcome.series.nobs
    if strong := outcome.effect._facts.strong:
        return too_short(bounds, side, nobs, strong[1], strong[0])
    if outcome.hypothesis.known_center:  # the index is then one of location too
        return []
    return too_short(bounds, side, nobs, strong_index(outcome.effect), "strong skew")


def too_short(
    bounds: Sequence[float], sought: int, nobs: int, strong: float, what: str
) -> list[str]:
    """Say so if an interval reaches a `strong` index on a side that is `sought`."""
    if max(sought * end if sought else abs(end) for end in bounds) < strong:
        return []
    reason = "is too short" if nobs < _AMPLE else "varies too much"
    return [f"But the sample {reason} to rule out {what} (an index of {strong:.2f})."]


def strong_index(effect: Statistic) -> float:
    """Return the index of strong skew; infinity if `effect` has no fixed scale."""
    return gamma_index(effect, _STRONG_SHAPE) if _has_scale(effect) else np.inf


def scale_note(effect: Statistic) -> str:
    note = "The index is positive for a longer right tail"
    if not _has_scale(effect):
        return f"{note}."
    return f"{note}; exponential data have {gamma_index(effect, 1):.2f}."


def method_notes(outcome: Outcome, alpha: float, lags: int = 1) -> list[str]:
    """Say what the table's method and number of replicates leave unsaid."""
    if not outcome.drawn:
        return [f"The asymptotic p-value assumes {outcome.assumption}."]
    if over_lags(1 / (outcome.drawn + 1), lags) <= alpha:
        return []
    return [Note(f"Raise reps: with so few, no test rejects at {percent(alpha)}.")]


def _has_scale(effect: Statistic) -> bool:
    facts = effect._facts
    return facts.unit_free and not facts.degree and effect._storable() is effect


@functools.lru_cache(maxsize=64)
def gamma_index(effect: Statistic, shape: float) -> float:
    """Return the index of a gamma distribution; that of shape 1 is the exponential."""
    quantiles = special.gammainccinv(shape, (np.arange(2001) + 0.5) / 2001)
    return float(index_in_user_units(effect, Batch.of(quantiles))[0])


def disputed_verdict(
    dispute: Dispute, finding: str, level: str, bulk: str, large: str
) -> str:
    """Say to which side the `bulk` is skewed, and to which the `large` values are."""
    tails = f"{large} {dispute.of_tails}"
    if dispute.bulk:
        return (
            f"Verdict: {finding} {level}, in no one direction: {bulk} is "
            f"{SIDES[dispute.bulk]}-skewed, but {tails}."
        )
    return (
        f"Verdict: the two measures disagree: {bulk} is not clearly skewed "
        f"{level}, but {tails}."
    )
