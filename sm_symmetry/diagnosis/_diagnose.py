"""One call that runs every check of a series or a model."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from sm_symmetry._arguments import check_choice, rule
from sm_symmetry._remarks import Remark, Remarks, grouped, reason_of
from sm_symmetry._typing import FloatArray, Progress, RandomSource
from sm_symmetry.diagnosis._answers import Answer, Answers
from sm_symmetry.diagnosis._cases import LAGS, Check, ModelCase, SeriesCase
from sm_symmetry.diagnosis._results import Diagnosis
from sm_symmetry.diagnosis.checks import OF_A_MODEL, OF_A_SERIES
from sm_symmetry.diagnosis.checks._tails import dummies_for
from sm_symmetry.exceptions import InfeasibleTestError, emit
from sm_symmetry.inference._diagnostics import (
    FEW_OBSERVATIONS,
    TREND,
    TRENDING_CHANGES,
    TRENDS,
    screened,
)
from sm_symmetry.inference._guard import DISAGREEMENT
from sm_symmetry.inference._multiplicity import needed_reps
from sm_symmetry.inference._pvalues import LEVEL, LEVELS, LOOSEST_LEVEL
from sm_symmetry.inference._replicates import Run
from sm_symmetry.models._advice import LOGS, Advice, last_resort
from sm_symmetry.models.breaks._model import SkewnessBreakTest
from sm_symmetry.models.reversibility._shape import NEEDS_LOGS
from sm_symmetry.numerics import _autoregression as ar
from sm_symmetry.numerics._levels import grows_with_level, is_heaped, lies_on_a_bound
from sm_symmetry.numerics._outliers import without_spikes
from sm_symmetry.numerics._trend import has_trend
from sm_symmetry.numerics._units import to_working_units
from sm_symmetry.residuals._base import UNKNOWN_TERMS
from sm_symmetry.residuals._read import ReadModel, read_model
from sm_symmetry.residuals._registry import is_model
from sm_symmetry.residuals._start_up import without_start_up
from sm_symmetry.seasons._cycles import Period, check_period
from sm_symmetry.seasons._growth import season_grows
from sm_symmetry.seasons._means import Season, season_of
from sm_symmetry.seasons._timeline import Timeline, timeline_of
from sm_symmetry.series import CleanSeries, check_testable, clean_series, differenced
from sm_symmetry.series._clean import MISSING_RULES

_TAKE_LOGS = Advice(
    "logs",
    "Take logs first, diagnose(np.{log}(series)): its {what} with its level, which "
    "can fake or hide asymmetry.",
)
_UNDATED = Remark(
    "no dates",
    "No season was looked for, as the rows have no calendar dates.",
    "If there is one, pass its length in rows as period=.",
)
_HEAPED = Remark(
    "heaped",
    "Many values are heaped at a bound, so the {season} season was left in: "
    "subtracting its means would spread the heap into a false tail.",
    "To take it out all the same, diagnose seasonal_anomalies(series).",
)
_FIND_BREAK = Advice(
    "break",
    "Pass {what} to SkewnessBreakTest, since the skew seems to have changed. Then "
    "diagnose each side of the date that it finds.",
)
_UNEVEN = Remark(
    "spacing changes",
    "The spacing of the dates changes, from about {first:.3g} days to {last:.3g}, so a "
    "lag has no one length.",
    "Resample to one frequency, or diagnose each part by itself.",
)
# What the single tests warn of, and a diagnosis says once in its own way.
_SAID_ONCE = {*TRENDS, FEW_OBSERVATIONS.kind, NEEDS_LOGS.kind}
# Steepness is adjusted for its lags, and then for the other checks.
_FEWEST_REPS = needed_reps(LAGS * len(OF_A_SERIES), "holm") - 1


def diagnose(
    data: object,
    *,
    equation: Hashable = None,
    period: Period = "auto",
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
    data : array_like, fitted model or ConditionalSymmetryTest
        A series, anything that `ConditionalSymmetryTest` reads, or such a test itself,
        as from ``from_estimator``. An array is always a series.
    equation : hashable or int, optional
        The name or position of the equation to check, for a multivariate model.
    period : "auto", float, sequence of float or None, default "auto"
        The season to take out of a series, as in `seasonal_anomalies`; None leaves it
        in, as does ``"auto"`` if the values are heaped at a bound, such as zero. For a
        model, the seasonal lags to check.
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
    `RankReversibilityTest`. One with a season is judged by its anomalies. One with a
    trend is judged by its changes, whose ``skew`` then stands for ``steepness``.

    A model is checked for what it has left in its shocks :math:`e_t`. After its own
    :math:`p` leading lags, ``autocorrelation`` compares

    .. math:: \sum_{k=p+1}^{p+10} \frac{(\sum_t e_t e_{t-k})^2}{\sum_t (e_t e_{t-k})^2}

    with :math:`\chi^2_{10}`. Bonferroni's rule joins that with the largest term up to
    lag 24, those at the seasonal lags, and any other equation's next four. ``clusters``
    correlates a shock's size with those before it, and ``leverage`` is `LeverageTest`.
    ``skew`` and ``tails`` compare the shocks with the model's error distribution, by
    `ConditionalSymmetryTest` and by L-kurtosis.

    The adjustment costs power, so a single test may reject where the diagnosis does
    not. With fitted t or skew-t errors, the last two checks find only a gross misfit.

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
    >>> print(diagnosis.advice[0])  # doctest: +NORMALIZE_WHITESPACE
    Let the variance react to the sign of a shock: arch_model(..., o=1).
    An asymmetric EGARCH variance is worth comparing by BIC.
    """
    diagnosis = make_diagnosis(
        data, equation, period, missing, Run.checked(reps, rng, n_jobs, progress)
    )
    emit(diagnosis._warnings)
    return diagnosis


def make_diagnosis(
    data: object, equation: Hashable, period: Period, missing: str, run: Run
) -> Diagnosis:
    """Make the diagnosis without emitting its warnings."""
    check_choice("missing", missing, MISSING_RULES)
    periods, run = check_period(period), replace(run, reps=max(run.reps, _FEWEST_REPS))
    if is_model(data):
        return _of_model(read_model(data, equation), periods, run)
    if equation is not None:
        raise ValueError(rule("equation", "None, as data has one series", equation))
    return _of_series(data, "auto" if periods is None else periods, missing, run)


def _of_series(data: object, period: Period, missing: str, run: Run) -> Diagnosis:
    given = without_start_up(clean_series(data, missing, "data", directed=True))
    timeline = timeline_of(given)
    season = season_of(given.values, timeline, period)
    notes: Remarks = (_UNDATED,) if period == "auto" and given.dates is None else ()
    if period == "auto" and season.cycles and is_heaped(given.values):
        notes, season = (_HEAPED.of(season=season.name),), Season([], given.values)
    series, what = given, "the series"
    if season.cycles:
        rounding = 1e-9 * np.ptp(given.values)
        check_testable(season.anomalies, "data less its season", rounding)
        series, what = replace(given, values=season.anomalies), "its anomalies"
    order, undifferenced = None, series
    if has_trend(levels := series.values):
        with suppress(InfeasibleTestError):  # as for a line, which keeps its warning
            series = replace(differenced(series, 1), notes=given.notes)
            what, order = "its changes", _order_despite_spikes(levels)
    case = SeriesCase(
        run=run,
        series=series,
        what=what,
        is_differenced=series.nobs < given.nobs,
        is_on_bound=lies_on_a_bound(given.values) or lies_on_a_bound(series.values),
        order=order,
    )
    answers = Answers(
        _ask(OF_A_SERIES, case),
        last_resort(UNKNOWN_TERMS),
        _logs_first(given, timeline, season) or _break_first(case, undifferenced),
    )
    screen = screened(series.values, TRENDING_CHANGES if case.is_differenced else TREND)
    general = series.warnings + screen.warnings + _spacing_warnings(timeline)
    return Diagnosis(
        _checks=answers,
        _results=case.results,
        _series=replace(series, notes=series.notes + notes),
        _ticks=_with_gaps(timeline.ticks[-series.nobs :]),
        _season=season.name,
        _is_differenced=case.is_differenced,
        _model_name="",
        _warnings=_warnings(general, general, answers),
    )


def _break_first(case: SeriesCase, undifferenced: CleanSeries) -> Advice | None:
    """Name the break test if the skew changed, as the other checks cannot see that.

    It is tried where stretches disagree, or where a break in the mean may have passed
    for a trend.
    """
    skew = case.results.get("skew")
    suspects = [(undifferenced, "the series")] if case.is_differenced else []
    if skew and skew._leading.cause == DISAGREEMENT:
        suspects.append((case.series, case.what))
    for series, what in suspects:
        with suppress(InfeasibleTestError):
            # This test is not among the adjusted checks, so it must be clear.
            if SkewnessBreakTest(series)._fit(case.run).pvalue <= LEVELS["1%"]:
                return _FIND_BREAK.of(what=what)
    return None


def _order_despite_spikes(levels: FloatArray) -> int | None:
    """Choose the lags of the changes without any additive outliers; None if none.

    A mistyped price is a jump that is at once undone. BIC would spend many lags on it,
    and those would leave a long run of residuals of one sign, which looks like skew.
    """
    scaled = levels / np.abs(levels).max()
    cleaned = without_spikes(scaled)
    if np.array_equal(cleaned, scaled) or not np.ptp(changes := np.diff(cleaned)):
        return None
    most = ar.cautious_max_order(changes.size)
    return ar.order_on_common_sample(to_working_units(changes)[0], most, "bic")


def _logs_first(
    series: CleanSeries, timeline: Timeline, season: Season
) -> Advice | None:
    if grows_with_level(series.values):
        return _TAKE_LOGS.of(log="log", what="moves grow")
    if season_grows(series.values, timeline, season):
        log = "log" if series.values.min() else "log1p"
        return _TAKE_LOGS.of(log=log, what="season grows")
    return None


def _of_model(
    model: ReadModel, periods: tuple[float, ...] | None, run: Run
) -> Diagnosis:
    innovations = model.innovations
    innovations.order.check_direction()
    case = ModelCase(run=run, model=model, periods=periods)
    answers = Answers(_ask(OF_A_MODEL, case), last_resort(case.terms))
    found = {own.name for own in answers.found(LEVEL)}
    if found - {"autocorrelation"}:
        # A need for logs, or one huge shock, would explain the other findings too.
        may_be_one = found & {"tails", "clusters"} and case.terms.family != "arch"
        dummies = dummies_for(case) if may_be_one else None
        answers = replace(answers, first_step=LOGS if case.needs_logs else dummies)
    # The check of autocorrelation knows more than the reader's warning does.
    general = innovations.other_warnings + _spacing_warnings(innovations.timeline)
    is_undated = innovations.series.dates is None and not case.terms.season
    notes = (_UNDATED,) if periods is None and is_undated else ()
    return Diagnosis(
        _checks=answers,
        _results=case.results,
        _series=replace(innovations.series, notes=innovations.tested.notes + notes),
        _ticks=_with_gaps(innovations.timeline.ticks),
        _season="",
        _is_differenced=False,
        _model_name=innovations.model_name,
        _warnings=_warnings(general, innovations.warnings, answers),
    )


def _ask(checks: Sequence[Check[Any]], case: Any) -> tuple[Answer, ...]:
    answers = []
    for check in checks:
        try:
            answer = check.ask(case)
        except InfeasibleTestError as error:
            answer = Answer(reason=reason_of(error).shortened().text)
        # A far tail underflows, but no p-value is zero.
        pvalue = float(np.maximum(answer.pvalue, np.finfo(float).tiny))
        answers.append(replace(answer, name=check.name, pvalue=pvalue))
    return tuple(answers)


def _with_gaps(ticks: np.ndarray) -> np.ndarray | None:
    return ticks if ticks[-1] - ticks[0] >= ticks.size else None


def _spacing_warnings(timeline: Timeline) -> Remarks:
    if not timeline.spacings:
        return ()
    return (_UNEVEN.of(first=timeline.spacings[0], last=timeline.spacings[1]),)


def _warnings(general: Remarks, known: Remarks, answers: Answers) -> Remarks:
    """Add each kind of the checks' own warnings once, if it bears on the verdict."""
    said = _SAID_ONCE | {one.kind for one in known}
    first: dict[str, Remark] = {}  # whose words serve for all of its kind
    pvalues = answers.adjusted
    groups = grouped(
        (answer.name, replace(first.setdefault(one.kind, one), values=one.values))
        for answer in answers.each
        if answer.is_disputed or pvalues[answer.name] <= LOOSEST_LEVEL
        for one in answer.warnings
        if one.kind not in said
    )
    return (
        *general,
        *(
            replace(one, subject=", ".join(dict.fromkeys(names)))
            for one, names in groups
        ),
    )
