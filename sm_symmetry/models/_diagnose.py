"""One call that runs every check of a series or a model."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace

from sm_symmetry._arguments import check_choice, rule
from sm_symmetry._remarks import Remark, Remarks, grouped
from sm_symmetry._typing import Progress, RandomSource
from sm_symmetry.exceptions import InfeasibleTestError, emit
from sm_symmetry.inference._diagnostics import FEW_OBSERVATIONS, screened
from sm_symmetry.inference._findings import LEVEL, Checks
from sm_symmetry.inference._logs import NEEDS_LOGS, grows_with_level
from sm_symmetry.inference._multiplicity import needed_reps
from sm_symmetry.inference._pvalues import LOOSEST_LEVEL
from sm_symmetry.inference._replicates import Run
from sm_symmetry.inference._trend import (
    TREND,
    TRENDING_CHANGES,
    TRENDS,
    has_trend,
)
from sm_symmetry.models._checks import Runner, model_checks, series_checks
from sm_symmetry.residuals._read import read_model
from sm_symmetry.residuals._registry import is_model
from sm_symmetry.residuals._start_up import without_start_up
from sm_symmetry.results._diagnosis import Diagnosis
from sm_symmetry.series import CleanSeries, clean_series, differenced
from sm_symmetry.series._clean import MISSING_RULES

_TAKE_LOGS = (
    "Take logs first, diagnose(np.log(series)): its moves grow with its level, which "
    "can fake or hide asymmetry."
)
# What the single tests warn of, and a diagnosis says once in its own way.
_SAID_ONCE = {*TRENDS, FEW_OBSERVATIONS.kind, NEEDS_LOGS.kind}
# Steepness is adjusted for four lags, and then for four checks.
_FEWEST_REPS = needed_reps(4 * 4, "holm") - 1


def diagnose(
    data: object,
    *,
    equation: Hashable = None,
    missing: str = "raise",
    reps: int = 999,
    rng: RandomSource = None,
    n_jobs: int | None = None,
    progress: Progress = "auto",
) -> Diagnosis:
    r"""Find what is asymmetric in a series or a fitted model, and say what to do next.

    The null hypothesis is that no check has anything to find. Holm's method adjusts
    the p-values for each other, so a 5% level holds for the whole diagnosis.

    Parameters
    ----------
    data : array_like or fitted model
        A series, or anything that `ConditionalSymmetryTest` reads. An array is always
        a series: pass residuals as the model that made them.
    equation : hashable or int, optional
        The name or position of the equation to check, for a multivariate model.
    missing : {"raise", "drop", "none"}, default "raise"
        As in `SymmetryTest`.
    reps, rng, n_jobs, progress
        As for `SymmetryTest.fit`. Each test gives what it would by itself. At least
        319 replicates are drawn, as no fewer let every check reject.

    Returns
    -------
    Diagnosis
        A p-value for each check, the findings and the advice.

    Warns
    -----
    SymmetryWarning
        If a finding may mislead.

    Notes
    -----
    A series is checked for ``skew`` by `SymmetryTest`, for ``steepness`` by
    `ReversibilityTest`, for skewed ``shocks`` by
    `ConditionalSymmetryTest.from_series`, and for ``reversibility`` by
    `RankReversibilityTest`. One with a trend is judged by its changes, so that its
    ``skew`` is its ``steepness`` at lag 1.

    A model is checked for what it has left in its shocks. With :math:`a_t` their normal
    scores, ``autocorrelation`` compares

    .. math:: \sum_{k=1}^{10} \frac{(\sum_t a_t a_{t-k})^2}{\sum_t (a_t a_{t-k})^2}

    with :math:`\chi^2` on 10 degrees of freedom less the ARMA terms. ``clusters``
    correlates a shock's size with those before it, and ``leverage`` is `LeverageTest`.
    ``skew`` and ``tails`` hold the shocks against the model's error law, by
    `ConditionalSymmetryTest` and by L-kurtosis.

    The adjustment costs power, so a single test may reject where the diagnosis does
    not. Under a fitted t or skew-t law the last two checks find only a gross misfit.

    References
    ----------
    Holm, S. (1979). A simple sequentially rejective multiple test procedure.
    *Scandinavian Journal of Statistics* 6, 65-70.

    Examples
    --------
    >>> from arch import arch_model
    >>> from arch.data import sp500
    >>> from sm_symmetry import diagnose
    >>> returns = 100 * sp500.load()["Adj Close"].pct_change().dropna()
    >>> fitted = arch_model(returns, mean="AR", lags=1, dist="t").fit(disp="off")
    >>> diagnosis = diagnose(fitted, rng=0)
    >>> diagnosis.advice[0]
    'Let the variance react to the sign of a shock: refit with o=1.'
    """
    diagnosis = make_diagnosis(
        data, equation, missing, Run.checked(reps, rng, n_jobs, progress)
    )
    emit(diagnosis._warnings)
    return diagnosis


def make_diagnosis(
    data: object, equation: Hashable, missing: str, run: Run
) -> Diagnosis:
    """Make the diagnosis without emitting its warnings."""
    check_choice("missing", missing, MISSING_RULES)
    runner = Runner(replace(run, reps=max(run.reps, _FEWEST_REPS)))
    if is_model(data):
        return _of_model(data, equation, runner)
    if equation is not None:
        raise ValueError(rule("equation", "None, as data is a series", equation))
    series = clean_series(data, missing, "data", directed=True)
    return _of_series(without_start_up(series), runner)


def _of_series(given: CleanSeries, runner: Runner) -> Diagnosis:
    series = given
    if has_trend(given.values):
        with suppress(InfeasibleTestError):  # as for a line, which keeps its warning
            series = replace(differenced(given, 1), notes=given.notes)
    is_differenced = series is not given
    checks = Checks(
        series_checks(given, series, runner),
        first_step=_TAKE_LOGS if grows_with_level(given.values) else "",
    )
    screen = screened(series.values, TRENDING_CHANGES if is_differenced else TREND)
    general = series.warnings + screen.warnings
    return Diagnosis(
        _checks=checks,
        _results=runner.results,
        _series=series,
        _is_differenced=is_differenced,
        _model_name="",
        _warnings=_warnings(general, general, checks),
    )


def _of_model(fitted: object, choice: Hashable, runner: Runner) -> Diagnosis:
    model = read_model(fitted, choice)
    model.innovations.order.check_direction()
    innovations, checks = model.innovations, model_checks(model, runner)
    general = innovations.warnings
    if checks.adjusted["autocorrelation"] <= LEVEL:
        general = innovations.other_warnings
    return Diagnosis(
        _checks=checks,
        _results=runner.results,
        _series=replace(innovations.series, notes=innovations.tested.notes),
        _is_differenced=False,
        _model_name=innovations.model_name,
        _warnings=_warnings(general, innovations.warnings, checks),
    )


def _warnings(general: Remarks, known: Remarks, checks: Checks) -> Remarks:
    """Add each kind of the checks' own warnings once, if it bears on the verdict."""
    said = _SAID_ONCE | {one.kind for one in known}
    first: dict[str, Remark] = {}  # whose words serve for all of its kind
    pvalues = checks.adjusted
    groups = grouped(
        (check.name, replace(first.setdefault(one.kind, one), values=one.values))
        for check in checks.each
        if check.is_disputed or pvalues[check.name] <= LOOSEST_LEVEL
        for one in check.warnings
        if one.kind not in said
    )
    return (
        *general,
        *(
            replace(one, subject=", ".join(dict.fromkeys(names)))
            for one, names in groups
        ),
    )
