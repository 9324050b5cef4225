"""What the results of all tests have in common."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Protocol, Self, TypeVar

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_alpha
from sm_symmetry._remarks import Group, Remarks, texts_of
from sm_symmetry._typing import FloatArray, Matrix, Progress, RandomSource, Vector
from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.inference._intervals import (
    default_method,
    influence_error,
    interval,
    standard_error,
)
from sm_symmetry.inference._outcome import Estimate, Evidence, Hypothesis, Outcome
from sm_symmetry.inference._pvalues import LEVEL, LEVELS
from sm_symmetry.inference._source import Source
from sm_symmetry.resampling._base import Scheme
from sm_symmetry.results._figures import p_clause, plain
from sm_symmetry.results._notes import guard_notes
from sm_symmetry.results._report import Report
from sm_symmetry.results._storage import Stored
from sm_symmetry.statistics._base import Statistic

_Results = TypeVar("_Results", covariant=True)


class Test(Protocol[_Results]):
    """The type of ``results.model``."""

    @property
    def endog(self) -> Vector: ...
    @property
    def endog_names(self) -> str: ...
    @property
    def exog_names(self) -> list[str]: ...
    @property
    def statistic(self) -> Statistic: ...
    @property
    def method(self) -> Scheme: ...
    def fit(
        self,
        reps: int = 999,
        *,
        rng: RandomSource = None,
        n_jobs: int | None = None,
        progress: Progress = "auto",
    ) -> _Results: ...


class BaseResults(Stored):
    """Estimates and a test of them, presented as statsmodels presents its own."""

    # Stored by these names.
    _model: Any  # only handed back to the user
    _outcomes: tuple[Estimate, ...]

    def __init__(
        self, model: Test[Any], outcomes: Sequence[Estimate], **state: Any
    ) -> None:
        super().__init__(_model=model, _outcomes=tuple(outcomes), **state)

    @property
    def model(self) -> Test[Self]:
        """The test that was fitted."""
        return self._model

    @property
    def nobs(self) -> int:
        """The number of observations used."""
        return self._source.series.nobs

    @property
    def statistic(self) -> float:
        """The test statistic, on its paper's scale and with its paper's sign."""
        return self._leading.value

    @property
    def pvalue(self) -> float:
        """The p-value for the test's null hypothesis; never zero.

        It is 1 for a series that gets no finding, as one with a trend.
        """
        return self._leading.pvalue

    @property
    def pvalue_mcse(self) -> float:
        """The standard error of `pvalue` that is due to simulation."""
        return self._leading.pvalue_error

    @property
    def null_distribution(self) -> FloatArray:
        """The replicates of `statistic`, read-only; empty for an asymptotic test.

        They include any finite `widening`, and give `pvalue` and `critical_values`.
        """
        replicates = self._leading.null.view()
        replicates.flags.writeable = False
        return replicates

    @property
    def critical_values(self) -> dict[str, float]:
        """The 1%, 5% and 10% points that `statistic` must pass to reject.

        For a two-sided test of a signed statistic they apply to its absolute value.
        """
        return dict(zip(LEVELS, self._leading.critical.tolist(), strict=True))

    @property
    def widening(self) -> float:
        """The factor by which the guard has widened the replicates; 1 if it is off.

        It is large when stretches of the series disagree on its skew, and infinite for
        a series that gets no finding, as one with a trend. See
        `~sm_symmetry.resampling.WildSieve`.
        """
        return self._leading.widening

    @property
    def unguarded_pvalue(self) -> float:
        """The p-value without `widening`; `pvalue` itself if there was none."""
        return self._leading.pvalue_before_guard

    @property
    def params(self) -> Vector:
        """The size of the asymmetry: free of n, positive for a longer right tail."""
        return self._labelled(self._estimates())

    @property
    def bse(self) -> Vector:
        """The standard errors of `params`, from which `conf_int` is made."""
        return self._labelled(self._errors())

    @property
    def tvalues(self) -> Vector:
        """`params` over `bse`. The p-values of resampling do not come from these."""
        params, errors = np.array([self._estimates(), self._errors()])
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._labelled(np.where(params == 0, 0.0, params / errors))

    @property
    def pvalues(self) -> Vector:
        """The test's p-value for each row of `params`."""
        return self._labelled([test.pvalue for test in self._tests])

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reasons why this result may mislead.

        ``fit`` raised each as a `SymmetryWarning`, except that of a short sample.
        """
        return texts_of(self._warnings)

    def conf_int(self, alpha: float = 0.05, *, method: str | None = None) -> Matrix:
        """Return confidence intervals for `params`.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage.
        method : {"influence", "recentered", "basic"}, optional
            The default is the estimate plus or minus a normal quantile times
            `bse`. For ``"influence"``, the default where that series is known, the
            error is the long-run one of the influence series, with allowances for
            bias and for its few degrees of freedom. For ``"recentered"``, the default
            elsewhere, it is the spread of replicates that keep the data's asymmetry.
            Both allow for the guard. ``"basic"`` is equation 9 of Psaradakis (2016),
            which often covers too little.

        Returns
        -------
        ndarray or DataFrame
            Lower and upper limits, of shape (k, 2).

        Notes
        -----
        The test is more accurate near zero than either error. So where they would
        disagree, the error is the one that the two-sided p-value implies, and the
        interval excludes zero just when that test rejects at a usual level. An
        asymptotic test never narrows the interval, and ``"basic"`` is as published.
        """
        return self._labelled(self._intervals(check_alpha(alpha), method))

    def to_frame(self, alpha: float = 0.05) -> pd.DataFrame:
        """Return a tidy frame with one row for each of `params`.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage of the interval from ``lower`` to ``upper``.

        Returns
        -------
        DataFrame
            Columns ``series``, ``test``, ``statistic``, ``pvalue``, ``estimate``,
            ``std_error``, ``lower``, ``upper``, ``nobs``, ``widening``,
            ``pvalue_unguarded`` and ``note``, which holds the warnings, and why the
            sample cannot tell if it cannot. The class names any others.
        """
        return self._frame(check_alpha(alpha))

    def summary(self, alpha: float = 0.05) -> Report:
        """Summarise the test, with a verdict in plain words.

        Parameters
        ----------
        alpha : float, default 0.05
            The level of the verdict, and one minus the coverage of the interval.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            Print it, or export it with ``as_html``, ``as_csv`` or ``as_latex``. With
            ``caption=`` or ``label=``, the last gives a whole table float.
        """
        return self._summary(check_alpha(alpha))

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    @property
    @abstractmethod
    def _tests(self) -> Sequence[Evidence]:
        """The test of each row of `params`."""

    @property
    @abstractmethod
    def _leading(self) -> Evidence:
        """The test that stands for the whole."""

    @property
    def _source(self) -> Source:
        return self._model._source

    @property
    def _warnings(self) -> Remarks:
        every = (remark for outcome in self._outcomes for remark in outcome.warnings)
        return tuple(dict.fromkeys(every))

    @property
    def _cautions(self) -> Remarks:
        """What a frame or a plot must say beside the figures."""
        return self._warnings

    def _estimates(self) -> list[float]:
        return [outcome.estimate for outcome in self._outcomes]

    def _counts(self) -> list[int]:
        return [outcome.series.nobs for outcome in self._outcomes]

    @abstractmethod
    def _errors(self) -> list[float]: ...

    @abstractmethod
    def _intervals(self, alpha: float, method: str | None) -> list[Any]: ...

    @abstractmethod
    def _summary(self, alpha: float) -> Report: ...

    def _frame(self, alpha: float) -> pd.DataFrame:
        lower, upper = np.transpose(self._intervals(alpha, None))
        return pd.DataFrame(
            {
                "series": self._source.name,
                "test": self._name,
                "statistic": [test.value for test in self._tests],
                "pvalue": [test.pvalue for test in self._tests],
                "estimate": self._estimates(),
                "std_error": self._errors(),
                "lower": lower,
                "upper": upper,
                "nobs": self._counts(),
                "widening": [test.widening for test in self._tests],
                "pvalue_unguarded": [test.pvalue_before_guard for test in self._tests],
                "note": plain(" ".join(texts_of(self._cautions))),
            }
        )

    def _printed_frame(self, alpha: float) -> pd.DataFrame:
        """Return the frame with NaN for the p-value of a test that is withheld."""
        pvalues = [test.measured_pvalue for test in self._tests]
        return self._frame(alpha).assign(pvalue=pvalues)

    @property
    def _name(self) -> str:
        return self._source.statistic.name

    @property
    def _has_labels(self) -> bool:
        return self._source.series.index is not None

    def _labelled(self, rows: Any) -> Any:
        values = np.array(rows, dtype=float)
        if not self._has_labels:
            return values
        container = pd.Series if values.ndim == 1 else pd.DataFrame
        return container(values, index=self._source.row_names)

    def _fields_to_store(self) -> dict[str, Any]:
        model = self._model._with(
            statistic=self._source.statistic._storable(),
            hypothesis=_without_function(self._source.hypothesis),
        )
        return {"_model": model, "_outcomes": tuple(map(_storable, self._outcomes))}


class Results(BaseResults):
    """The results of a test that has an outcome for each row of `params`."""

    _outcomes: tuple[Outcome, ...]

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} of {self._source.name!r}: {self._described()}, "
            f"nobs = {self.nobs}>"
        )

    def _described(self) -> str:
        outcome = self._leading
        return (
            f"{outcome.statistic.name} = {outcome.value:.4g}, "
            f"{p_clause(self._fitted.measured_pvalue)}, "
            f"index = {outcome.estimate:.3g}"
        )

    @cached_property
    def _fitted(self) -> FittedTest:
        return FittedTest(
            self._source, self._outcomes, self._leading, self.pvalue, self._warnings
        )

    @property
    def _cautions(self) -> Remarks:
        return (*self._warnings, *(note.remark for note in self._guard_notes))

    @property
    def _guard_notes(self) -> list[Group[int]]:
        """Why the sample cannot tell at 5%, if the outcomes record a cause."""
        has_cause = any(outcome.cause for outcome in self._outcomes)
        return guard_notes(self._fitted, LEVEL) if has_cause else []

    @property
    def _tests(self) -> Sequence[Evidence]:
        return self._outcomes

    @property
    def _leading(self) -> Outcome:
        return min(self._outcomes, key=lambda o: (o.pvalue, -abs(o.estimate)))

    @property
    def _name(self) -> str:
        return self._leading.statistic.name

    def _errors(self) -> list[float]:
        return [standard_error(outcome) for outcome in self._outcomes]

    def _intervals(self, alpha: float, method: str | None) -> list[Any]:
        return [interval(outcome, alpha, method) for outcome in self._outcomes]


def _storable(outcome: Estimate) -> Any:
    """Return the outcome without any user's function, having used it first."""
    if default_method(outcome) == "influence":
        # It is cheap, and once stored no later release can compute another.
        outcome = replace(outcome, error=influence_error(outcome))
    if not isinstance(outcome, Outcome):
        return outcome
    effect, hypothesis = outcome.effect._storable(), outcome.hypothesis
    if effect is not outcome.effect:
        standard_error(outcome)
    memo = {
        key: _storable(own) if isinstance(own, Outcome) else own
        for key, own in outcome.memo.items()
    }
    return replace(
        outcome,
        statistic=outcome.statistic._storable(),
        effect=effect,
        hypothesis=_without_function(hypothesis),
        parts=tuple(map(_storable, outcome.parts)),
        memo=memo,
    )


def _without_function(hypothesis: Hypothesis) -> Hypothesis:
    return replace(hypothesis, scheme=hypothesis.scheme._storable())
