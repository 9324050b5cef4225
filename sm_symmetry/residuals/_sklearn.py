"""scikit-learn regressors and pipelines, in sample or out of fold."""

from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import rule
from sm_symmetry._conversion import read_column
from sm_symmetry._typing import FloatArray
from sm_symmetry.residuals._base import MISSING, NOT_CONVERGED, Equation, rounding_error

_NO_FOLD = "that cv never predicts"
_ROWS_PER_COEFFICIENT = 5
_WRAPPED = ("best_estimator_", "regressor_", "estimator_")


def read_regressor(estimator: Any, X: Any, y: Any, cv: Any) -> Equation:
    """Read ``y`` minus the predictions of `estimator`, or of its clones with `cv`."""
    from sklearn.model_selection import TimeSeriesSplit

    _check_regressor(estimator)
    _check_shapes(X, y)
    target = read_column(y, "y")
    missing = np.isnan(target.values)
    core = _core(estimator)
    name = type(core).__name__
    if cv is None:
        predictions = _predict_in_sample(estimator, X)
        predicted = np.ones(missing.size, dtype=bool)
        warnings = _in_sample_warnings(core, int(np.sum(~missing)))
    else:
        predictions, predicted = _predict_out_of_fold(estimator, X, target.values, cv)
        name, warnings = f"{name}, out of fold", ()
    index = target.index
    if index is None and isinstance(X, pd.DataFrame | pd.Series):
        index = X.index
    return Equation(
        target.values - predictions,
        name,
        name=target.name,
        index=index,
        excluded={MISSING: missing, _NO_FOLD: ~predicted},
        rounding=rounding_error(target.values, predictions, y),
        sequential=isinstance(cv, TimeSeriesSplit),
        warnings=warnings,
    )


def _check_regressor(estimator: Any) -> None:
    from sklearn.base import is_classifier, is_regressor

    is_estimator = hasattr(type(estimator), "__sklearn_tags__")
    if is_estimator and is_classifier(estimator):
        raise TypeError(
            f"{type(_core(estimator)).__name__} is a classifier, and class labels "
            "have no shocks to test. Pass a regressor."
        )
    if not (is_estimator and is_regressor(estimator)):
        raise TypeError(
            rule("estimator", "a scikit-learn regressor or pipeline", estimator)
            + " Pass a fit from another library directly to ConditionalSymmetryTest."
        )


def _check_shapes(X: Any, y: Any) -> None:
    from sklearn.utils import check_consistent_length

    for argument, value in (("X", X), ("y", y)):
        if value is None:
            raise TypeError(rule(argument, "the data given to the regressor", value))
    shape: tuple[int, ...] = getattr(y, "shape", ())
    if len(shape) == 2 and shape[1] > 1:
        raise _several_outputs(shape[1])
    check_consistent_length(X, y)


def _several_outputs(count: int) -> ValueError:
    return ValueError(
        f"The regression has {count} outputs and the test takes one. Fit a regressor "
        "to each column of y, or pass one column of y - predict(X) as residuals."
    )


def _predict(estimator: Any, X: Any) -> np.ndarray:
    # A fit to a column vector predicts one, which would broadcast against y.
    predictions = np.asarray(estimator.predict(X))
    if predictions.size != len(predictions):
        raise _several_outputs(predictions.shape[1])
    return predictions.ravel()


def _predict_in_sample(estimator: Any, X: Any) -> np.ndarray:
    from sklearn.exceptions import NotFittedError

    try:
        return _predict(estimator, X)
    except NotFittedError:
        raise NotFittedError(
            f"This {type(estimator).__name__} has not been fitted, so it has no "
            "residuals. Call fit(X, y) first, or pass cv= to fit clones of it."
        ) from None


def _predict_out_of_fold(
    estimator: Any, X: Any, y: FloatArray, cv: Any
) -> tuple[np.ndarray, np.ndarray]:
    """Return predictions, and which rows have one: `cv` need not cover them all."""
    from sklearn.model_selection import check_cv, cross_validate

    rows, present = np.arange(y.size), ~np.isnan(y)
    folds = [
        (rows[train][present[train]], rows[test][present[test]])
        for train, test in check_cv(cv).split(X, y)
    ]
    folds = [(train, test) for train, test in folds if train.size and test.size]
    if not folds:
        raise ValueError(rule("cv", "a splitter with rows to train and test on", cv))
    tested = np.concatenate([test for _, test in folds])
    if np.unique(tested).size < tested.size or any(
        np.isin(test, train).any() for train, test in folds
    ):
        requirement = (
            "a splitter that predicts each row at most once and from other rows, "
            "such as KFold or TimeSeriesSplit"
        )
        raise ValueError(rule("cv", requirement, cv))

    # cross_val_predict refuses TimeSeriesSplit, so collect predictions as a scorer.
    collected = []

    def collect(clone: Any, X_test: Any, y_test: Any) -> float:
        collected.append(_predict(clone, X_test))
        return 0.0

    cross_validate(
        estimator, X, y, cv=folds, scoring=collect, n_jobs=1, error_score="raise"
    )
    stacked = np.concatenate(collected)
    predictions = np.zeros(y.size, dtype=stacked.dtype)
    predictions[tested] = stacked
    return predictions, np.isin(rows, tested)


def _core(estimator: Any) -> Any:
    """Return the regressor inside pipelines, searches and target transforms."""
    if hasattr(estimator, "steps"):
        return _core(estimator.steps[-1][1])
    if not hasattr(estimator, "estimators_"):  # an ensemble's estimator_ is a template
        for attribute in _WRAPPED:
            if hasattr(estimator, attribute):
                return _core(getattr(estimator, attribute))
    return estimator


def _in_sample_warnings(core: Any, nobs: int) -> tuple[str, ...]:
    coefficients = getattr(core, "coef_", getattr(core, "constant_", None))
    if coefficients is not None and (
        np.sum(coefficients != 0) * _ROWS_PER_COEFFICIENT <= nobs
    ):
        rounds, limit = getattr(core, "n_iter_", None), getattr(core, "max_iter", None)
        gave_up = rounds is not None and limit and 0 < limit <= np.max(rounds)
        return (NOT_CONVERGED,) if gave_up else ()
    return (
        f"{type(core).__name__} is flexible enough to absorb part of the shocks in "
        "the rows it was fitted to, so their residuals may mislead. Unless these "
        "rows were held out, pass cv= to test out-of-fold residuals.",
    )
