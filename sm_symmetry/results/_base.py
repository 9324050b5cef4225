"""What the results of all three tests have in common."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.iolib.summary import Summary

from sm_symmetry._arguments import check_alpha
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._intervals import default_method, interval, standard_error
from sm_symmetry.inference._joint import own_tests, reported_test
from sm_symmetry.inference._outcome import Hypothesis, Outcome
from sm_symmetry.inference._pvalues import LEVELS
from sm_symmetry.results._storage import Stored
from sm_symmetry.results._wording import index_label, p_clause


class Results(Stored):
    """One or more outcomes, presented as statsmodels presents estimates."""

    _model: Any
    _outcomes: tuple[Outcome, ...]

    def __init__(self, model: Any, outcomes: Sequence[Outcome]) -> None:
        model = copy.copy(model)
        model._index_name = index_label(outcomes[0])
        super().__init__(_model=model, _outcomes=tuple(outcomes))

    @property
    def model(self) -> Any:
        """The test that was fitted."""
        return self._model

    @property
    def nobs(self) -> int:
        """The number of observations used."""
        return self._model._series.nobs

    @property
    def statistic(self) -> float:
        """The test statistic, on its paper's scale and with its paper's sign."""
        return self._leading.value

    @property
    def pvalue(self) -> float:
        """The p-value for the null hypothesis of symmetry; never zero."""
        return self._leading.pvalue

    @property
    def pvalue_mcse(self) -> float:
        """The standard error of `pvalue` that is due to simulation."""
        return min(self._outcomes, key=lambda outcome: outcome.pvalue).pvalue_error

    @property
    def null_distribution(self) -> FloatArray:
        """The replicates of `statistic`, read-only; empty for an asymptotic test.

        They include any `widening`, and give `pvalue` and `critical_values`.
        """
        replicates = reported_test(self._leading).null.view()
        replicates.flags.writeable = False
        return replicates

    @property
    def critical_values(self) -> dict[str, float]:
        """The 1%, 5% and 10% points that `statistic` must pass to reject.

        For a two-sided test of a signed statistic they apply to its absolute value.
        """
        points = reported_test(self._leading).critical.tolist()
        return dict(zip(LEVELS, points, strict=True))

    @property
    def widening(self) -> Any:
        """The factor by which the guard has widened the replicates; 1 if it is off.

        It is large when the skew rests on a few episodes. See
        `~sm_symmetry.resampling.WildSieve`.
        """
        return self._leading.widening

    @property
    def unguarded_pvalue(self) -> Any:
        """The p-value without `widening`; `pvalue` itself if there was none."""
        return self._leading.unguarded_pvalue or self.pvalue

    @property
    def params(self) -> Any:
        """The size of the asymmetry: free of n, positive for a longer right tail."""
        return self._labelled([outcome.estimate for outcome in self._outcomes])

    @property
    def bse(self) -> Any:
        """The standard errors of `params`, which allow for dependence."""
        return self._labelled([standard_error(outcome) for outcome in self._outcomes])

    @property
    def tvalues(self) -> Any:
        """`params` over `bse`. The p-values do not come from these."""
        params, errors = np.asarray(self.params), np.asarray(self.bse)
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._labelled(np.where(params == 0, 0.0, params / errors))

    @property
    def pvalues(self) -> Any:
        """The test's p-value for each row of `params`."""
        return self._labelled([outcome.pvalue for outcome in self._outcomes])

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reasons why this result may mislead.

        ``fit`` raised each as a `SymmetryWarning`, except that of a short sample.
        """
        texts = (text for outcome in self._outcomes for text in outcome.warnings)
        return tuple(dict.fromkeys(texts))

    def conf_int(self, alpha: float = 0.05, *, method: str | None = None) -> Any:
        """Return confidence intervals for `params`.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage.
        method : {"influence", "recentered", "basic"}, optional
            ``"influence"`` is the estimate plus or minus a t quantile times the
            long-run standard error of its influence series, with an allowance for
            bias; it is the default where that series is known. ``"recentered"``, the
            default elsewhere, takes the spread of replicates that keep the data's
            asymmetry. Both allow for the guard's doubt. ``"basic"`` is equation 9 of
            Psaradakis (2016), which often covers too little.

        Returns
        -------
        ndarray or DataFrame
            Lower and upper limits, of shape (k, 2).

        Notes
        -----
        The interval does not impose symmetry and the test does, so in a borderline
        case the two can disagree. The test is the more accurate.
        """
        alpha = check_alpha(alpha)
        return self._labelled([interval(o, alpha, method) for o in self._outcomes])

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
            ``pvalue_unguarded`` and ``note``, which holds the warnings.
        """
        values = [outcome.value for outcome in self._outcomes]
        counts = [outcome.series.nobs for outcome in self._outcomes]
        return self._frame(alpha, self._model.endog_names, values, counts)

    def summary(self, alpha: float = 0.05) -> Summary:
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

    def _summary(self, alpha: float) -> Summary:
        raise NotImplementedError

    def _remarks(self) -> list[str]:
        """Return what a table should add to this entry's warnings and notes."""
        return []

    def _frame(
        self, alpha: float, names: Any, values: Any, counts: Any
    ) -> pd.DataFrame:
        bounds = np.asarray(self.conf_int(alpha))
        return pd.DataFrame(
            {
                "series": names,
                "test": self._leading.statistic.name,
                "statistic": np.asarray(values),
                "pvalue": np.asarray(self.pvalues),
                "estimate": np.asarray(self.params),
                "std_error": np.asarray(self.bse),
                "lower": bounds[:, 0],
                "upper": bounds[:, 1],
                "nobs": counts,
                "widening": np.asarray(self.widening),
                "pvalue_unguarded": self._unguarded_pvalues(),
                "note": " ".join(self.warnings),
            }
        )

    def _unguarded_pvalues(self) -> FloatArray:
        if any(outcome.unguarded_pvalue for outcome in self._outcomes):
            return np.array([outcome.pvalue_before_guard for outcome in self._outcomes])
        return np.asarray(self.pvalues)

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    def __repr__(self) -> str:
        outcome = self._leading
        return (
            f"<{type(self).__name__} of {self._model.endog_names!r}: "
            f"{outcome.statistic.name} = {outcome.value:.4g}, "
            f"{p_clause(self.pvalue)}, "
            f"index = {outcome.estimate:.3g}, nobs = {self.nobs}>"
        )

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    @property
    def _leading(self) -> Outcome:
        """The outcome with the strongest evidence."""
        return min(self._outcomes, key=lambda o: (o.pvalue, -abs(o.estimate)))

    @property
    def _pvalue_before_guard(self) -> float:
        """What `pvalue` would be without any widening: Holm's, if there are lags."""
        least = min(outcome.pvalue_before_guard for outcome in self._outcomes)
        return min(1.0, len(self._outcomes) * least)

    def _labelled(self, rows: Any) -> Any:
        values = np.array(rows, dtype=float)
        if self._model._series.index is None:
            return values
        container = pd.Series if values.ndim == 1 else pd.DataFrame
        return container(values, index=self._model.exog_names)

    def __reduce__(self) -> tuple[Any, ...]:
        for outcome in self._outcomes:
            if default_method(outcome) == "influence":
                standard_error(outcome)  # cheap, and no later release computes another
        return super().__reduce__()

    def _fields_to_store(self) -> dict[str, Any]:
        model = copy.copy(self._model)
        model._statistic = model._statistic._storable()
        model._hypothesis = _without_function(model._hypothesis)
        return {"_model": model, "_outcomes": tuple(map(_storable, self._outcomes))}


def _storable(outcome: Outcome) -> Outcome:
    """Return the outcome without any user's function, having used it first."""
    effect, hypothesis = outcome.effect._storable(), outcome.hypothesis
    if effect is not outcome.effect:
        standard_error(outcome)
    if hypothesis.scheme._storable() is not hypothesis.scheme:
        own_tests(outcome)
    memo = {k: _storable(v) if k == "cs" else v for k, v in outcome.memo.items()}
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
