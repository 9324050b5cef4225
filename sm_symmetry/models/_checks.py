"""Run the checks of a series or of a model, each with its meaning and its advice."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sm_symmetry._remarks import reason_of
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.inference import _advice as advice
from sm_symmetry.inference import _shock_checks as shock_checks
from sm_symmetry.inference._findings import LEVEL, Check, Checks, holm
from sm_symmetry.inference._logs import grows_with_level
from sm_symmetry.inference._replicates import Run
from sm_symmetry.inference._second_opinion import SIDES, disputes, l_skewness_of
from sm_symmetry.inference._sides import shape_of, side_of_skew
from sm_symmetry.inference._trend import has_trend
from sm_symmetry.models._conditional import ConditionalSymmetryTest
from sm_symmetry.models._leverage import LeverageTest
from sm_symmetry.models._marginal import SymmetryTest
from sm_symmetry.models._reversibility import RankReversibilityTest, ReversibilityTest
from sm_symmetry.residuals._base import Innovations
from sm_symmetry.residuals._checks import AUTOCORRELATED, HARMLESS_CORRELATION
from sm_symmetry.residuals._read import ReadModel
from sm_symmetry.results._base import Results
from sm_symmetry.results.text._figures import SHAPES
from sm_symmetry.series import MIN_NOBS
from sm_symmetry.statistics._batch import Batch

_SKEWS = {side: f"skewed to the {word}" for side, word in SIDES.items()}
_SHOCKS = {side: f"shocks skewed to the {word}" for side, word in SIDES.items()}
# Where L-skewness disputes the direction, the side is 0.
_SKEWS[0] = "the bulk and the tails lean apart"
_SHOCKS[0] = "small and large shocks lean apart"
_SHAPES = SHAPES | {0: "small and large changes lean apart"}
_TURNING = "the shape turns with the lag"
_LEVERAGES = {-1: "falls raise volatility more", 1: "rises raise volatility more"}
# A linear model only dilutes the skew of its shocks. A series that keeps this share of
# it or more is skewed by its scale, which a transform can change.
_KEPT_SKEW = 0.8
_MODEL_CHECKS = 5
_LAGS = 4  # the default of both tests of reversibility


@dataclass
class Runner:
    """Runs checks from one seed, and keeps the results of the public tests."""

    run: Run
    results: dict[str, Results] = field(default_factory=dict)

    def test(
        self, name: str, build: Callable[[], Any], meanings: dict[int, str], step: str
    ) -> Check:
        return _attempt(name, lambda: self._check(name, build(), meanings, step))

    def _check(
        self, name: str, test: Any, meanings: dict[int, str], step: str
    ) -> Check:
        self.results[name] = results = test._fit(self.run)
        leading = results._leading
        disputed = [one for one in disputes(results._outcomes, LEVEL) if one]
        side = 0 if disputed else side_of_skew(leading, LEVEL) or 1
        return Check(
            name,
            leading.estimate,
            results.pvalue,
            meanings[side],
            step,
            is_disputed=bool(disputed),
            warnings=results._warnings,
        )


def series_checks(given: Any, series: Any, runner: Runner) -> tuple[Check, ...]:
    """Check a clean `series`, which is the one `given` or else its changes."""
    what = "the series" if series is given else "its changes"
    lags = min(max(series.nobs - MIN_NOBS, 1), _LAGS)
    transform = (
        f"If you need symmetry, transform {what} with a SymmetrizingTransformer, and "
        "diagnose the result."
    )
    forecast = (
        "For forecasts, fit a model such as AutoReg and take bounds from "
        "forecast_interval, which follows skewed shocks. diagnose(fitted) checks it."
    )
    explain = (
        "Fit AutoReg, with seasonal=True if there is a season, which can cause this. "
        "diagnose(fitted) then shows any fault in the variance or the shocks."
    )
    skew = runner.test("skew", lambda: SymmetryTest(series), _SKEWS, transform)
    steepness = runner.test(
        "steepness", lambda: ReversibilityTest(given, lags), _SHAPES, explain
    )
    if not (steepness.reason or steepness.is_disputed):
        outcomes = runner.results["steepness"]._outcomes
        shape = shape_of(range(1, lags + 1), outcomes, LEVEL)
        if shape and shape.opposite_lag:
            steepness = replace(steepness, meaning=_TURNING)
        elif shape and shape.lag > 1:
            meaning = f"{SHAPES[shape.side]} at lag {shape.lag}"
            steepness = replace(steepness, meaning=meaning)
    shocks = runner.test(
        "shocks", lambda: ConditionalSymmetryTest.from_series(series), _SHOCKS, forecast
    )
    reversibility = runner.test(
        "reversibility",
        lambda: RankReversibilityTest(series, lags),
        dict.fromkeys(SIDES, "different when run backwards"),
        explain,
    )
    # No transform can balance a series that mostly lies on its bound, as rainfall does.
    is_on_bound = np.median(series.values) in (series.values.min(), series.values.max())
    return (
        replace(skew, advice=forecast) if skew.is_disputed or is_on_bound else skew,
        replace(
            steepness, covered_by=("shocks",) if series is given else ("shocks", "skew")
        ),
        shocks,
        replace(reversibility, covered_by=("shocks",)),
    )


def model_checks(model: ReadModel, runner: Runner) -> Checks:
    """Ask what the model has left in its shocks."""
    equation, innovations, rows = model
    terms, law, shocks = innovations.terms, innovations.law, innovations.series.values
    # Neither arch's returns nor bare residuals are to be transformed.
    may_transform = not terms.is_transformed and equation.errors is None
    endog = equation.endog if may_transform else None
    endog = None if endog is None else np.asarray(endog, dtype=float)[rows]
    needs_logs = endog is not None and grows_with_level(endog)
    autocorrelation = _attempt("autocorrelation", lambda: _autocorrelation(innovations))
    clusters = _attempt(
        "clusters",
        lambda: Check(
            "clusters",
            *shock_checks.clusters(shocks),
            "large shocks come together",
            advice.for_clusters(terms),
            can_wait=terms.has_memory,
        ),
    )
    skew = _skew(innovations, runner)
    # The law describes the shocks as the model scaled them.
    scaled = shocks if law.quantiles is None else equation.values[rows]
    tails = _attempt(
        "tails",
        lambda: Check(
            "tails",
            *shock_checks.tails(scaled, law),
            f"heavier tails than the {law.name}",
            advice.for_tails(terms, law),
            covered_by=("skew",),
        ),
    )
    others = holm([autocorrelation, clusters, skew, tails])
    step = advice.for_leverage(terms)
    leverage = runner.test("leverage", lambda: LeverageTest(model), _LEVERAGES, step)
    leverage = replace(leverage, can_wait=terms.is_asymmetric)
    if endog is not None and _is_skewed_by_scale(endog, skew, others["clusters"]):
        skew = replace(skew, advice=advice.LOGS if needs_logs else advice.TRANSFORM)
        clusters, leverage = (
            replace(own, covered_by=("skew",)) for own in (clusters, leverage)
        )
    checks = Checks((autocorrelation, clusters, leverage, skew, tails), terms)
    is_misshapen = {check.name for check in checks.found(LEVEL)} - {"autocorrelation"}
    if is_misshapen and needs_logs:
        return replace(checks, first_step=advice.LOGS)
    return checks


def _attempt(name: str, make: Callable[[], Check]) -> Check:
    try:
        return make()
    except InfeasibleTestError as error:
        return Check(name, reason=reason_of(error).shortened().text)


def _autocorrelation(innovations: Innovations) -> Check:
    terms, shocks = innovations.terms, innovations.series.values
    limit, strongest = shock_checks.autocorrelation(shocks, terms.arma)
    # Ten lags can dilute one clear lag, or miss a season. The reader warns of those, by
    # chance in 0.4% of samples at most, and the check then stops at that lag.
    for seen in innovations.warnings:
        if seen.kind == AUTOCORRELATED.kind and limit.pvalue > LEVEL / _MODEL_CHECKS:
            lag = seen.values["lag"]
            limit, strongest = shock_checks.autocorrelation(shocks, terms.arma, lag)
    more = shock_checks.lags_wanted(shocks)
    is_slight = abs(limit.estimate) < HARMLESS_CORRELATION
    meaning = f"autocorrelation left at lag {strongest}"
    # A slight correlation is worth only the lags that BIC asks for.
    step = advice.for_autocorrelation(
        terms, more, max(more, 1) if is_slight else strongest
    )
    if is_slight and (not more or strongest in terms.lags):
        step = advice.TOO_SLIGHT
    return Check("autocorrelation", *limit, meaning, step, can_wait=is_slight)


def _skew(innovations: Innovations, runner: Runner) -> Check:
    law, step = innovations.law, advice.for_skew(innovations.terms, innovations.law)
    check = runner.test(
        "skew", lambda: ConditionalSymmetryTest(innovations), _SHOCKS, step
    )
    if law.scores is not None and not check.reason:
        pvalue = runner.results["skew"]._leading.law_pvalue or check.pvalue
        left = l_skewness_of(Batch.of(law.scores))[0]
        meaning = f"skewed {SIDES[1 if left > 0 else -1]} of the {law.name}"
        return Check("skew", left, pvalue, meaning, step)
    return check


def _is_skewed_by_scale(endog: FloatArray, skew: Check, of_clusters: float) -> bool:
    """Tell whether a transform of the data can be expected to end the shocks' skew."""
    if skew.is_disputed or not skew.estimate or not np.ptp(endog):
        return False
    if has_trend(endog):  # its skew then tells its path, and not its scale
        return False
    if of_clusters <= LEVEL and endog.min() < 0:  # returns, which need GARCH instead
        return False
    return l_skewness_of(Batch.of(endog))[0] / skew.estimate >= _KEPT_SKEW
