"""Many series, many statistics, one table."""

from collections.abc import Hashable, Iterable, Sequence
from functools import partial
from typing import Any

from sm_symmetry._arguments import check_choice, check_lags, check_number
from sm_symmetry._typing import Progress, RandomSource
from sm_symmetry.inference._outcome import Hypothesis
from sm_symmetry.inference._pvalues import ALTERNATIVES
from sm_symmetry.models._base import Model
from sm_symmetry.models.conditional._joint import Joint
from sm_symmetry.models.conditional._model import ConditionalSymmetryTest
from sm_symmetry.models.marginal._model import SymmetryTest
from sm_symmetry.models.reversibility._model import ReversibilityTest
from sm_symmetry.resampling._asymptotic import Asymptotic
from sm_symmetry.resampling._registry import SchemeLike, resolve_scheme
from sm_symmetry.residuals._base import Innovations
from sm_symmetry.residuals._read import UnreadableModel, read_table
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._registry import StatisticLike
from sm_symmetry.tables._entries import Plan, choose_statistics, fill_table
from sm_symmetry.tables._results import ReversibilityTable, SymmetryTable

Keys = Hashable | Sequence[Hashable]


def symmetry_table(
    data: object,
    statistics: StatisticLike | Iterable[StatisticLike] | None = None,
    method: SchemeLike | None = None,
    *,
    adjust: str | None = "holm",
    missing: str = "raise",
    studentize: bool = False,
    reps: int | None = None,
    rng: RandomSource = None,
    n_jobs: int | None = None,
    progress: Progress = "auto",
    by: Keys = None,
    time: Keys = None,
    alternative: str = "two-sided",
    center: float | None = None,
    family: str = "table",
) -> SymmetryTable:
    """Test many series, or fitted models, with many statistics.

    Each null hypothesis is that of `SymmetryTest` for a series, and that of
    `ConditionalSymmetryTest` for a model. With the same seed, each entry equals the
    result of that test alone, at the replicates it used. The statistics share each
    series' replicates.

    Parameters
    ----------
    data : DataFrame, groupby, dict, 2-D array, series or fitted model
        Series in columns, which may start and end at different dates. A dict may hold
        series or fitted models; a multivariate model gives a row for each equation.
    statistics : statistic, list of statistics, or "all", optional
        By default ``"triples"``. If all rows are models it is their joint test,
        ``"joint"``. ``"all"`` is every named statistic that applies.
    method : str or scheme object, optional
        By default ``"wild_sieve"`` for series and ``"sign_flip"`` for models.
    adjust : str or None, default "holm"
        A method of `statsmodels.stats.multitest.multipletests`, applied within each
        `family`.
    missing : {"raise", "drop", "none"}, default "raise"
        As in `SymmetryTest`. A column that is refused is reported and not tested.
    studentize : bool, default False
        As in `SymmetryTest`.
    reps : int, optional
        The number of replicates. By default 999, and for entries with small p-values
        as many as one needs to survive the adjustment at 5%.
    rng, progress
        As in `SymmetryTest.fit`.
    n_jobs : int, optional
        The number of joblib workers among which the columns are shared.
    by : label or list of labels, optional
        For a long frame: the columns or index levels that name each row's entity.
        Every other column gives a row for each entity, as if the frame were pivoted.
    time : label or list of labels, optional
        The columns or index levels that hold the dates, which order the rows and are
        not tested. By default a dated index, or else the one column of dates.
    alternative, center
        As in `SymmetryTest`. Fitted models take no `center`.
    family : {"table", "statistic"}, default "table"
        Adjust all p-values together, or those of each statistic by themselves.

    Returns
    -------
    SymmetryTable
        With ``summary``, ``to_frame``, ``plot`` and ``results``. A column that cannot
        be tested has a row that gives the reason.

    Notes
    -----
    No p-value is below ``1 / (reps + 1)``, so among ``m`` tests Holm's method needs
    ``20 * m`` replicates to reject at 5%. A table of thousands of skewed series
    therefore takes long, unless `reps` is given or `adjust` is None.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226.

    Examples
    --------
    >>> from statsmodels.datasets import macrodata
    >>> from sm_symmetry import symmetry_table
    >>> changes = macrodata.load().data[["infl", "unemp"]].diff()
    >>> symmetry_table(changes, ["triples", "skewness"], rng=0)
    <SymmetryTable of 2 series by 2 statistic(s): 1 of 4 tests reject at 5%>
    """
    plan = Plan.checked(adjust, family, reps, rng, n_jobs, progress)
    center = None if center is None else check_number("center", center)
    hypothesis = _hypothesis(method, alternative, center)
    labels, columns = read_table(data, missing, by, time)
    are_models = [isinstance(c, Innovations | UnreadableModel) for c in columns]
    if center is not None and any(are_models):
        raise ValueError(
            f"center must be None for fitted models; got {center!r}. Their residuals "
            "are centred: pass forecast errors as series to test them about a point."
        )
    if statistics is None and all(are_models) and not studentize:
        statistics = "bai_ng" if isinstance(hypothesis.scheme, Asymptotic) else Joint()
    chosen = choose_statistics(statistics, hypothesis, studentize, columns)
    build = partial(_symmetry_test, hypothesis, method is not None)
    return fill_table(SymmetryTable, build, labels, columns, chosen, plan)


def reversibility_table(
    data: object,
    lags: int | Iterable[int] = 4,
    statistics: StatisticLike | Iterable[StatisticLike] | None = None,
    method: SchemeLike | None = None,
    *,
    adjust: str | None = "holm",
    missing: str = "raise",
    studentize: bool = False,
    reps: int | None = None,
    rng: RandomSource = None,
    n_jobs: int | None = None,
    progress: Progress = "auto",
    by: Keys = None,
    time: Keys = None,
    alternative: str = "two-sided",
    family: str = "table",
) -> ReversibilityTable:
    r"""Test whether rises and falls look alike, in each of many series.

    Each row is a `ReversibilityTest`, whose null hypothesis is that

    .. math:: Y_t - Y_{t-r}

    is symmetric at every lag :math:`r`, with Holm's joint p-value over the lags.

    Parameters
    ----------
    data : DataFrame, groupby, dict, 2-D array or series
        The *levels* of each series, such as log GDP.
    lags : int or sequence of int, default 4
        The highest lag, or the lags themselves.
    statistics, method, missing, studentize, reps, rng, n_jobs, progress, by, time
        As in `symmetry_table`.
    adjust, family
        As in `symmetry_table`, for the joint p-values. Bastianin and Manera's table is
        ``adjust=None``.
    alternative : {"two-sided", "right", "left"}, default "two-sided"
        ``"left"`` is sharp falls and slow rises, which Sichel calls steepness.

    Returns
    -------
    ReversibilityTable
        With ``summary``, ``to_frame``, ``plot`` and ``results``.

    Notes
    -----
    Symmetric changes are necessary for reversibility, but not sufficient.

    References
    ----------
    Bastianin, A. and Manera, M. (2020). A test of time reversibility based on
    L-moments with an application to the business cycles of the G7 economies. DEMS
    Working Paper 445, University of Milano-Bicocca.

    Examples
    --------
    >>> import numpy as np
    >>> from statsmodels.datasets import macrodata
    >>> from sm_symmetry import reversibility_table
    >>> logs = np.log(macrodata.load().data[["realgdp", "realinv"]])
    >>> reversibility_table(logs, rng=0).to_frame()["series"].tolist()
    ['realgdp', 'realinv']
    """
    plan = Plan.checked(adjust, family, reps, rng, n_jobs, progress)
    hypothesis, lags = _hypothesis(method, alternative), check_lags(lags, 1)
    labels, columns = read_table(data, missing, by, time, directed=True)
    if any(isinstance(column, Innovations | UnreadableModel) for column in columns):
        raise TypeError("data must hold the levels of series, not fitted models.")
    chosen = choose_statistics(statistics, hypothesis, studentize, columns)
    build = partial(_reversibility_test, hypothesis, lags)
    return fill_table(
        ReversibilityTable, build, labels, columns, chosen, plan, len(lags)
    )


def _hypothesis(
    method: SchemeLike | None, alternative: str, center: float | None = None
) -> Hypothesis:
    scheme = resolve_scheme("wild_sieve" if method is None else method)
    return Hypothesis(
        scheme, center, check_choice("alternative", alternative, ALTERNATIVES)
    )


def _symmetry_test(
    hypothesis: Hypothesis, has_method: bool, column: Any, statistic: Statistic
) -> Model:
    scheme, side = hypothesis.scheme, hypothesis.alternative
    if isinstance(column, Innovations):
        method = scheme if has_method else "sign_flip"
        return ConditionalSymmetryTest(column, statistic, method, alternative=side)
    return SymmetryTest(
        column, statistic, scheme, center=hypothesis.center, alternative=side
    )


def _reversibility_test(
    hypothesis: Hypothesis, lags: tuple[int, ...], column: Any, statistic: Statistic
) -> Model:
    scheme, side = hypothesis.scheme, hypothesis.alternative
    return ReversibilityTest(column, lags, statistic, scheme, alternative=side)
