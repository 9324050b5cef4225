"""The test of a fitted model's shocks."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Self

from sm_symmetry._remarks import Remark
from sm_symmetry._typing import SeriesLike
from sm_symmetry.inference._diagnostics import with_warnings
from sm_symmetry.inference._engine import run_tests
from sm_symmetry.inference._outcome import Hypothesis, Outcome
from sm_symmetry.inference._replicates import Run
from sm_symmetry.inference._second_opinion import OF_SHOCKS, with_disputes
from sm_symmetry.models._base import Model
from sm_symmetry.models.conditional._joint import Joint, blindness_warnings, joint_test
from sm_symmetry.models.conditional._results import ConditionalSymmetryResults
from sm_symmetry.models.conditional._source import Origin, ShockSource, equation_of
from sm_symmetry.resampling._asymptotic import Asymptotic
from sm_symmetry.resampling._registry import SchemeLike, resolve_scheme
from sm_symmetry.resampling._sign_flip import SignFlip
from sm_symmetry.resampling._wild_sieve import WildSieve
from sm_symmetry.residuals._autoregression import autoregression_innovations
from sm_symmetry.residuals._base import Equation, Innovations
from sm_symmetry.residuals._read import read_estimator, read_model
from sm_symmetry.residuals._start_up import without_start_up
from sm_symmetry.series import CleanSeries, clean_series
from sm_symmetry.statistics._bai_ng import BaiNg
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._registry import StatisticLike, resolve_statistic
from sm_symmetry.statistics._regression import RegressionSkewness

# These flip signs about a centre of their own.
_WITH_OWN_CENTER = (Joint, BaiNg)
_AS_A_SERIES = Remark(
    "tested as a series",
    "The residuals are still autocorrelated ({correlation:.2f} at lag {lag}), so they "
    "were tested as a series, by the wild sieve.",
    "To test the shocks themselves, add lags to the model.",
)


class ConditionalSymmetryTest(Model[ConditionalSymmetryResults]):
    r"""Test whether the shocks of a fitted model are symmetric.

    In the model

    .. math:: Y_t = h(\Omega_t, \beta) + \sigma(\Omega_t, \lambda)\, e_t,

    the null hypothesis is that the shocks :math:`e_t` are independent and symmetric.
    The right residuals are read from the fit, without start-up values or gaps.

    Parameters
    ----------
    fitted : object
        Results from statsmodels, arch, pmdarima or statsforecast, an object with a
        reader from `register_reader`, or an array of residuals. It is not modified or
        kept.
    statistic : str, statistic object or callable, optional
        By default a joint test: the smaller of the p-values of ``"triples"`` and
        ``"l_skewness"``, calibrated on the same replicates. ``"bai_ng"`` is Bai and
        Ng's CS. Others are as in `SymmetryTest`; ``"regression_skewness"`` needs an OLS
        or AutoReg fit.
    method : str or scheme object, default "sign_flip"
        As in `SymmetryTest`. Residuals that are still autocorrelated get the wild sieve
        in place of ``"sign_flip"``; a `~sm_symmetry.resampling.SignFlip` object keeps
        it.
    equation : hashable or int, optional
        The name or position of the equation to test, for a multivariate model.
    alternative : {"two-sided", "right", "left"}, default "two-sided"
        A one-sided test needs the default or a signed statistic.

    See Also
    --------
    forecast_interval : Intervals that follow skewed shocks.
    standardized_residuals : The residuals that are tested.
    install_hooks : Adds ``test_symmetry`` to fitted results.

    Notes
    -----
    Estimation only shifts and rescales the residuals, to first order, so nothing is
    refitted. For the same reason there is no ``center``: test forecast errors about
    zero with ``SymmetryTest(errors, center=0)``.

    If the regressors still explain the mean or the size of the residuals, that is taken
    out first, and the summary says so. Other faults, such as a mean of the wrong form,
    can pass for skewed shocks.

    References
    ----------
    Bai, J. and Ng, S. (2001). A consistent test for conditional symmetry in time
    series models. *Journal of Econometrics* 103, 225-258.

    Examples
    --------
    >>> from statsmodels.datasets import sunspots
    >>> from statsmodels.tsa.ar_model import AutoReg
    >>> from sm_symmetry import ConditionalSymmetryTest
    >>> fitted = AutoReg(sunspots.load().data["SUNACTIVITY"], lags=9).fit()
    >>> ConditionalSymmetryTest(fitted).fit(rng=0).pvalue
    0.001
    """

    _results_class = ConditionalSymmetryResults

    def __init__(
        self,
        fitted: object,
        statistic: StatisticLike | None = None,
        method: SchemeLike = "sign_flip",
        *,
        equation: Hashable = None,
        alternative: str = "two-sided",
    ) -> None:
        if isinstance(fitted, Innovations):  # as a table has read them
            innovations, origin = fitted, None
        else:
            model = read_model(fitted, equation)
            innovations, origin = model.innovations, Origin.of(model)
        scheme = resolve_scheme(method)
        chosen = Joint() if statistic is None else resolve_statistic(statistic)
        if isinstance(chosen, Joint) and isinstance(scheme, Asymptotic):
            chosen = BaiNg()  # only CS has a limit
        series, warnings = innovations.tested, innovations.other_warnings
        if innovations.autocorrelation and isinstance(scheme, SignFlip | Asymptotic):
            if isinstance(method, str) and isinstance(scheme, SignFlip):
                note = _AS_A_SERIES.of(**innovations.autocorrelation[0].values)
                series, scheme = (
                    replace(series, notes=(*series.notes, note)),
                    WildSieve(),
                )
            else:
                warnings += innovations.autocorrelation
        source = ShockSource(
            series,
            _for_innovations(chosen, innovations),
            Hypothesis(scheme, None, alternative),
            warnings=warnings,
            model_name=innovations.model_name,
            distribution=innovations.distribution,
            terms=innovations.terms,
            origin=origin,
        )
        super().__init__(source)

    @classmethod
    def from_series(
        cls,
        endog: SeriesLike,
        statistic: StatisticLike | None = None,
        method: SchemeLike = "sign_flip",
        *,
        order: int | None = None,
        alternative: str = "two-sided",
        missing: str = "raise",
    ) -> Self:
        """Test the innovations of an autoregression fitted to a series.

        Parameters
        ----------
        endog : array_like
            The series.
        statistic, method, alternative
            As for the class.
        order : int, optional
            The number of lags; by default BIC chooses it.
        missing : {"raise", "drop", "none"}, default "raise"
            As in `SymmetryTest`.

        Returns
        -------
        ConditionalSymmetryTest
            The test, ready to ``fit``.
        """
        series = clean_series(endog, missing, directed=True)
        innovations = autoregression_innovations(without_start_up(series), order)
        return cls(innovations, statistic, method, alternative=alternative)

    @classmethod
    def from_estimator(
        cls,
        estimator: object,
        X: object,
        y: SeriesLike,
        statistic: StatisticLike | None = None,
        method: SchemeLike = "sign_flip",
        *,
        cv: object = None,
        alternative: str = "two-sided",
        groups: SeriesLike | None = None,
    ) -> Self:
        """Test the residuals of a scikit-learn regressor or pipeline.

        Parameters
        ----------
        estimator : estimator
            The regressor. It must be fitted unless `cv` is given.
        X, y : array_like
            The features and the target.
        statistic, method, alternative
            As for the class.
        cv : int or splitter, optional
            Take out-of-fold residuals from clones. Flexible regressors need this,
            since their in-sample residuals are not shocks.
        groups : array_like, optional
            A label for each row, for a splitter such as ``GroupKFold``. With these, an
            integer `cv` keeps each group within one fold.

        Returns
        -------
        ConditionalSymmetryTest
            The test, ready to ``fit``. It also stands for the fitted model in
            `diagnose`, `standardized_residuals` and the other tests of shocks.
        """
        model = read_estimator(estimator, X, y, cv, groups)
        return cls(model, statistic, method, alternative=alternative)

    def _equation(self) -> Equation:
        """Return the shocks as those of a model, for whatever reads this test."""
        equation = equation_of(self._source)
        notes = (one for one in equation.notes if one.kind != _AS_A_SERIES.kind)
        return replace(equation, notes=tuple(notes))

    def _outcomes(self, statistics: Sequence[Statistic], run: Run) -> list[Outcome]:
        outcomes = self._tests(self._source.series, statistics, run)
        if self._source.distribution.scores is not None:
            left = self._tests(
                CleanSeries(self._source.distribution.scores), statistics, run
            )
            pairs = zip(outcomes, left, strict=True)
            outcomes = [
                replace(own, residual_pvalue=other.pvalue) for own, other in pairs
            ]
        return [self._with_warnings(outcome) for outcome in outcomes]

    def _with_warnings(self, outcome: Outcome) -> Outcome:
        (outcome,) = with_disputes([outcome], OF_SHOCKS)
        return with_warnings(outcome, self._source.warnings)

    def _tests(
        self, series: CleanSeries, statistics: Sequence[Statistic], run: Run
    ) -> list[Outcome]:
        outcomes: dict[int, Outcome] = {}
        hypothesis = self._source.hypothesis
        ordinary = [
            k for k, s in enumerate(statistics) if not isinstance(s, _WITH_OWN_CENTER)
        ]
        if ordinary:
            shared = [statistics[k] for k in ordinary]
            found = run_tests(series, shared, hypothesis, run, of_shocks=True)
            outcomes.update(zip(ordinary, found, strict=True))
        if hypothesis.scheme == SignFlip():  # shocks are often sharply peaked
            hypothesis = replace(hypothesis, scheme=SignFlip(location="hodges_lehmann"))
        for k, statistic in enumerate(statistics):
            if isinstance(statistic, Joint):
                outcomes[k] = joint_test(series, hypothesis, run)
            elif k not in outcomes:
                (cs,) = run_tests(series, [statistic], hypothesis, run)
                outcomes[k] = with_warnings(cs, blindness_warnings(cs))
        return [outcomes[k] for k in sorted(outcomes)]


def _for_innovations(statistic: Statistic, innovations: Innovations) -> Statistic:
    if not isinstance(statistic, RegressionSkewness):
        return statistic
    if innovations.design is None:
        raise ValueError(
            "regression_skewness needs the regressors of an OLS or AutoReg fit; got "
            f"{innovations.model_name}. Choose 'skewness' instead."
        )
    return statistic._with_design(innovations.design)
