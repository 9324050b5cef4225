"""scikit-learn regressors and pipelines, in sample or out of fold."""

import numbers
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import rule
from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.residuals import _estimators as estimators
from sm_symmetry.residuals import _messages as messages
from sm_symmetry.residuals._base import Equation, rounding_error
from sm_symmetry.residuals._least_squares import absorbed, one_date_rows
from sm_symmetry.series._conversion import read_column

_NO_FOLD = "that cv never predicts"
_TRANSFORMED = Remark(
    "transformed target", "The shocks are on the scale of the transformed target."
)
_FROZEN = Remark(
    "frozen estimator",
    "A FrozenEstimator is never refitted, so cv has no effect and the residuals are "
    "not out of fold.",
    "Unless these rows were held out, pass the estimator inside it.",
)


def read_regressor(estimator: Any, X: Any, y: Any, cv: Any, groups: Any) -> Equation:
    """Read ``y`` minus the predictions of `estimator`, or of its clones with `cv`."""
    from sklearn.model_selection import TimeSeriesSplit

    _check_regressor(estimator)
    _check_shapes(X, y)
    if groups is not None and cv is None:
        raise ValueError("groups only guides the folds, so it needs cv too; got None.")
    target = read_column(y, "y")
    missing = np.isnan(target.values)
    warnings: Remarks = ()
    if cv is not None and estimators.is_frozen(estimator):
        cv, warnings = None, (_FROZEN,)

    if cv is None:
        example, predicted = estimator, np.ones(missing.size, dtype=bool)
        observed, fitted = _predict_in_sample(estimator, X, target.values)
        warnings += estimators.in_sample_warnings(estimator, int(np.sum(~missing)))
    else:
        given = target.values.reshape(-1, 1) if np.ndim(y) == 2 else target.values
        example, observed, fitted, predicted, regressors = _predict_out_of_fold(
            estimator, X, given, cv, groups
        )
    estimators.check_additive(example)
    residuals = observed - fitted
    features = estimators.features(example, X)
    if cv is None:
        regressors = features if isinstance(features, np.ndarray) else None
    is_transformed = bool(estimators.target_transforms(example))
    dummies = one_date_rows(features, ~missing & predicted)
    index = target.index
    if index is None and isinstance(X, pd.DataFrame | pd.Series):
        index = X.index
    return Equation(
        residuals,
        estimators.name(example) + ("" if cv is None else ", out of fold"),
        name=target.name,
        index=index,
        excluded={
            messages.MISSING: missing,
            _NO_FOLD: ~predicted,
            # Out of fold, such a row holds the whole effect of its event instead.
            messages.FITTED_EXACTLY: absorbed(dummies, residuals)
            if cv is None
            else dummies,
        },
        rounding=rounding_error(observed, fitted, y),
        sequential=isinstance(cv, TimeSeriesSplit),
        fitted=fitted.astype(float),
        regressors=regressors,
        endog=None if is_transformed else target.values,
        notes=(_TRANSFORMED,) if is_transformed else (),
        warnings=warnings,
    )


def _check_regressor(estimator: Any) -> None:
    from sklearn.base import is_classifier, is_regressor

    is_estimator = hasattr(type(estimator), "__sklearn_tags__")
    if is_estimator and is_classifier(estimator):
        raise TypeError(
            f"{estimators.name(estimator)} is a classifier, and class labels "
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
        raise estimators.several_outputs(shape[1])
    check_consistent_length(X, y)


def _predict_in_sample(
    estimator: Any, X: Any, y: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    from sklearn.exceptions import NotFittedError

    try:
        return estimators.on_fitted_scale(estimator, X, y)
    except NotFittedError:
        raise NotFittedError(
            f"This {type(estimator).__name__} has not been fitted, so it has no "
            "residuals. Call fit(X, y) first, or pass cv= to fit clones of it."
        ) from None


def _predict_out_of_fold(
    estimator: Any, X: Any, y: FloatArray, cv: Any, groups: Any
) -> tuple[Any, np.ndarray, np.ndarray, np.ndarray, FloatArray | None]:
    """Return one clone, targets, predictions, which rows have them, and features."""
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
    predicted, features = np.isin(np.arange(len(y)), tested), None
    if all(clone._features is not None for clone in clones):
        # An encoder may lack a column in the fold that holds all of a rare category.
        shared = pd.concat([clone._features for clone in clones], join="inner")
        features = np.zeros((len(y), shared.shape[1]))
        features[tested] = shared.to_numpy()
    return clones[-1], targets, predictions, predicted, features


def _keep_predictions(clone: Any, X: Any, y: FloatArray) -> float:
    # cross_val_predict refuses TimeSeriesSplit. A scorer may run in another process,
    # from which only the clone comes back.
    clone._held_out = estimators.on_fitted_scale(clone, X, y.ravel())
    # A TargetEncoder that was fitted to these rows would leak their targets.
    clone._features = estimators.named_features(clone, X)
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
