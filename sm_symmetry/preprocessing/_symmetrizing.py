"""Power-transform the columns that are demonstrably asymmetric."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np
from sklearn.base import OneToOneFeatureMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray, RandomSource
from sm_symmetry.preprocessing._base import Estimator
from sm_symmetry.preprocessing._input import (
    as_floats,
    column_names,
    read_matrix,
    time_labels,
    time_positions,
)
from sm_symmetry.preprocessing._power_map import PowerMap, l_skewness, symmetrizing_map
from sm_symmetry.preprocessing._screening import by_column, screen
from sm_symmetry.resampling._registry import SchemeLike
from sm_symmetry.results._figures import percent, probability
from sm_symmetry.results._parts import closing
from sm_symmetry.results._report import Report, Table
from sm_symmetry.series._conversion import is_frame
from sm_symmetry.series._labels import span
from sm_symmetry.statistics._registry import StatisticLike

_HEADER = ("", "p-value", "adjusted", "map", "power", "before", "after")
_SMALLEST_SHOWN = 0.0005
_LEFT_ALONE = Remark(
    "left alone",
    "Asymmetric, but left alone: no power can balance a heap of values at one end, "
    "as of days without a sale, two distinct values, or a range that overflows.",
)
_AT_BOUND = Remark(
    "power at its bound", "The power reached its bound before L-skewness reached zero."
)


class SymmetrizingTransformer(OneToOneFeatureMixin, TransformerMixin, Estimator):
    r"""Make asymmetric columns symmetric, and leave the others exactly as they are.

    Each column is tested as by `~sm_symmetry.SymmetryTest`, with the null hypothesis
    that its distribution is symmetric. A column that is rejected gets the power
    :math:`\lambda` that brings its L-skewness to zero: by Box-Cox,

    .. math:: \{(x / \mathrm{median})^\lambda - 1\} / \lambda,

    if it is positive and some :math:`\lambda` in [-3, 3] will do, and otherwise by
    Yeo-Johnson, with :math:`\lambda` in [-3, 5], after centring at the median and
    scaling by the interquartile range. The result has median 0 and variance 1.

    A negative power approaches a ceiling, so three quarters of the way there from the
    median the map continues as a logarithm. Beyond the fitted range it continues along
    its tangent. It and its inverse are therefore finite and strictly increasing on the
    whole real line.

    Parameters
    ----------
    alpha : float, default 0.05
        The false discovery rate across columns.
    statistic, method, studentize, reps, random_state, n_jobs, missing
        As in `SymmetrySelector`.

    Attributes
    ----------
    pvalues_ : ndarray of shape (n_features,)
        Unadjusted p-values; NaN for a column that is constant or has fewer than 10
        values.
    lambdas_ : ndarray of shape (n_features,)
        The powers; 1 for a column that is left alone.
    families_ : ndarray of shape (n_features,)
        ``"box-cox"``, ``"yeo-johnson"`` or ``"none"``.
    reps_ : int
        The most replicates that a column could get; 0 for an asymptotic test.
    n_features_in_, feature_names_in_
        As everywhere in scikit-learn.

    See Also
    --------
    sklearn.preprocessing.PowerTransformer : Aims at normality, in every column.

    Notes
    -----
    Rows are dates, in time order unless a date index says otherwise. NaN is skipped
    in ``fit`` and passes through ``transform``.

    Zero L-skewness is necessary for symmetry, not sufficient. A column with over a
    fifth of its values heaped at one end, as intermittent demand has at zero, is
    left alone: no power can make it symmetric. The bounds on the power tighten where it
    would flatten a tail so much that rounding would spoil the inverse. As the
    transformer of a regression's target, it makes forecasts aim at the median.

    References
    ----------
    Box, G. E. P. and Cox, D. R. (1964). An analysis of transformations. *J. R. Stat.
    Soc. B* 26, 211-252.

    Yeo, I.-K. and Johnson, R. A. (2000). A new family of power transformations to
    improve normality or symmetry. *Biometrika* 87, 954-959.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry.preprocessing import SymmetrizingTransformer
    >>> rng = np.random.default_rng(0)
    >>> X = np.column_stack([rng.lognormal(size=500), rng.standard_t(4, size=500)])
    >>> transformer = SymmetrizingTransformer(random_state=0).fit(X)
    >>> transformer.families_.tolist(), transformer.lambdas_.round(2).tolist()
    (['box-cox', 'none'], [0.0, 1.0])
    """

    def __init__(
        self,
        alpha: float = 0.05,
        *,
        statistic: StatisticLike = "triples",
        method: SchemeLike = "wild_sieve",
        studentize: bool = False,
        reps: int | None = None,
        random_state: RandomSource = None,
        n_jobs: int | None = None,
        missing: str = "drop",
    ) -> None:
        self.alpha = alpha
        self.statistic = statistic
        self.method = method
        self.studentize = studentize
        self.reps = reps
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.missing = missing

    def _learn(self, X: Any) -> Remarks:
        values = read_matrix(self, X, reset=True)
        order, labels = time_positions(self, X, values, directed=False), time_labels(X)
        values = values[order]
        screening = screen(self, values)
        maps = {}
        skews = np.full((values.shape[1], 2), np.nan)
        for column in np.flatnonzero(~np.isnan(screening.pvalues)).tolist():
            present = values[~np.isnan(values[:, column]), column].astype(float)
            skews[column] = l_skewness(present)
            if screening.asymmetric[column] and (
                fitted := symmetrizing_map(present, values.dtype.name)
            ):
                maps[column] = fitted
                skews[column, 1] = l_skewness(fitted.forward(present))

        self.pvalues_ = screening.pvalues
        self.reps_ = screening.reps
        self.lambdas_ = np.ones(values.shape[1])
        self.families_ = np.full(values.shape[1], "none", dtype=object)
        for column, fitted in maps.items():
            self.lambdas_[column], self.families_[column] = fitted.power, fitted.family
        # Stored by these names and keys.
        self._maps = {column: asdict(fitted) for column, fitted in maps.items()}
        self._record: dict[str, Any] = {
            "alpha": float(self.alpha),
            "test": screening.description,
            "adjusted": screening.adjusted,
            "asymmetric": screening.asymmetric,
            "skews": skews,
            "warnings": screening.warnings,
            "sample": "" if labels is None else span(labels[order]),
        }
        return screening.warnings

    def transform(self, X: Any) -> np.ndarray:
        """Apply the fitted maps.

        Parameters
        ----------
        X : array_like of shape (n_samples, n_features)
            Any real values, or NaN.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            A new array: float32 if `X` is, and otherwise float64.
        """
        check_is_fitted(self, "lambdas_")
        return self._apply(PowerMap.forward, read_matrix(self, X, reset=False))

    def inverse_transform(self, X: Any) -> np.ndarray:
        """Undo `transform`.

        Parameters
        ----------
        X : array_like of shape (n_samples, n_features)
            Any real values, or NaN.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            The values in their original units.
        """
        check_is_fitted(self, "lambdas_")
        # transform drops the names, so their absence here deserves no warning.
        named = is_frame(X) and hasattr(self, "feature_names_in_")
        values = read_matrix(self, X, reset=False) if named else as_floats(self, X)
        if values.shape[1] != self.n_features_in_:
            raise ValueError(
                f"X has {values.shape[1]} features, but {type(self).__name__} is "
                f"expecting {self.n_features_in_} features as input."
            )
        return self._apply(PowerMap.inverse, values)

    def summary(self) -> Report:
        """Show each column's test, its map, and its L-skewness before and after.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            Print it, or export it with ``as_latex``, ``as_html`` or ``as_csv``.
        """
        check_is_fitted(self, "lambdas_")
        names, record = column_names(self), self._record
        changed, skews = self.families_ != "none", record["skews"]
        pvalues = np.column_stack([self.pvalues_, record["adjusted"]])
        figures = np.column_stack([np.where(changed, self.lambdas_, np.nan), skews])
        rows = [
            [name, *map(probability, tests), family, *map(_decimal, own)]
            for name, tests, family, own in zip(
                names, pvalues, self.families_, figures, strict=True
            )
        ]
        verdict = (
            f"Transformed {changed.sum()} of {len(names)} column(s), at a false "
            f"discovery rate of {percent(record['alpha'])}."
        )
        remarks = map(_remarks, record["asymmetric"], changed, skews[:, 1])
        notes: list[str | Remark] = [
            "Before and after are L-skewness: 0 under symmetry, positive for a longer "
            "right tail, and 0.33 for an exponential distribution.",
            f"Test: {record['test']}. P-values are adjusted by Benjamini and "
            "Hochberg's method.",
            *([f"Sample: {record['sample']}."] if record["sample"] else []),
            *by_column(names, list(remarks)),
        ]
        table = Table(rows, _HEADER, "Symmetrizing Transformer")
        return Report([table], [verdict, *closing(notes, record["warnings"])])

    def _apply(
        self, apply_map: Callable[[PowerMap, FloatArray], FloatArray], X: np.ndarray
    ) -> np.ndarray:
        result = X.copy()
        largest = float(np.finfo(X.dtype).max)
        for column, fields in self._maps.items():
            mapped = apply_map(PowerMap(**fields), X[:, column].astype(float))
            result[:, column] = np.clip(mapped, -largest, largest)
        return result

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


def _remarks(asymmetric: bool, changed: bool, skew_after: float) -> Remarks:
    if asymmetric and not changed:
        return (_LEFT_ALONE,)
    return (_AT_BOUND,) if changed and abs(skew_after) >= _SMALLEST_SHOWN else ()


def _decimal(value: float) -> str:
    return "-" if np.isnan(value) else f"{value:z.3f}"
