"""Out-of-fold predictions of a scikit-learn regressor."""

import numbers
from typing import Any

import numpy as np

from sm_symmetry._arguments import rule
from sm_symmetry._typing import FloatArray
from sm_symmetry.residuals._estimators import on_fitted_scale


def predict_out_of_fold(
    estimator: Any, X: Any, y: FloatArray, cv: Any, groups: Any
) -> tuple[Any, np.ndarray, np.ndarray, np.ndarray]:
    """Return one fitted clone, targets, predictions, and which rows have them."""
    from sklearn.model_selection import cross_validate

    folds = _folds(X, y.ravel(), cv, groups)
    clones = cross_validate(
        estimator,
        X,
        y,
        cv=folds,
        scoring=_keep_predictions,
        n_jobs=1,
        error_score="raise",
        return_estimator=True,
    )["estimator"]
    tested = np.concatenate([test for _, test in folds])
    parts = zip(*(clone._held_out for clone in clones), strict=True)
    observed, stacked = map(np.concatenate, parts)
    targets, predictions = np.zeros(len(y)), np.zeros(len(y), dtype=stacked.dtype)
    targets[tested], predictions[tested] = observed, stacked
    return clones[-1], targets, predictions, np.isin(np.arange(len(y)), tested)


def _keep_predictions(clone: Any, X: Any, y: FloatArray) -> float:
    # cross_val_predict refuses TimeSeriesSplit. A scorer may run in another process,
    # from which only the clone comes back.
    clone._held_out = on_fitted_scale(clone, X, y.ravel())
    return 0.0


def _folds(
    X: Any, y: FloatArray, cv: Any, groups: Any
) -> list[tuple[np.ndarray, np.ndarray]]:
    from sklearn.model_selection import GroupKFold, check_cv

    by_group = groups is not None and isinstance(cv, numbers.Integral)
    splitter = GroupKFold(cv) if by_group else check_cv(cv)
    rows, present = np.arange(y.size), ~np.isnan(y)
    folds = [
        (rows[train][present[train]], rows[test][present[test]])
        for train, test in splitter.split(X, y, groups)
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
    return folds
