"""Look inside scikit-learn's pipelines, searches and other wrappers."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from sm_symmetry._remarks import Remark, Remarks, refusal
from sm_symmetry._typing import FloatArray
from sm_symmetry.residuals import _messages as messages

_ROWS_PER_COEFFICIENT = 5
_WRAPPED = ("best_estimator_", "regressor_", "estimator_")
_FAMILY = re.compile("poisson|gamma|tweedie", re.IGNORECASE)
_FAMILY_OPTIONS = ("loss", "criterion", "objective", "loss_function", "family")
_FLEXIBLE = Remark(
    "flexible regressor",
    "{model} is flexible enough to absorb part of the shocks in the rows it was fitted "
    "to, so their residuals may mislead.",
    "Unless these rows were held out, pass cv= to test out-of-fold residuals.",
)
_SKEWED_FAMILY = Remark(
    "skewed family",
    f"{{model}} is not supported: {messages.NOT_ADDITIVE}",
    messages.FIT_ADDITIVE,
)
_PARTLY_TRANSFORMED = Remark(
    "partly transformed target",
    "Part of {model} is fitted to a transformed target, so there is no one scale on "
    "which its shocks should be symmetric.",
    "Put the TransformedTargetRegressor around the whole ensemble.",
)


def layers(estimator: Any) -> list[Any]:
    """Return an estimator and those that it wraps, down to the regressor itself."""
    from sklearn.frozen import FrozenEstimator
    from sklearn.multioutput import MultiOutputRegressor

    inner = None
    if isinstance(estimator, FrozenEstimator):
        inner = estimator.estimator
    elif hasattr(estimator, "steps"):
        inner = estimator.steps[-1][1]
    elif isinstance(estimator, MultiOutputRegressor):
        inner = getattr(estimator, "estimators_", [None])[0]
    elif not hasattr(estimator, "estimators_"):  # an ensemble holds only a template
        wrapped = (getattr(estimator, a) for a in _WRAPPED if hasattr(estimator, a))
        inner = next(wrapped, None)
    return [estimator, *([] if inner is None else layers(inner))]


def name(estimator: Any) -> str:
    return type(layers(estimator)[-1]).__name__


def is_frozen(estimator: Any) -> bool:
    """Tell whether fitting a clone would leave the regressor as it is."""
    from sklearn.frozen import FrozenEstimator

    last = layers(estimator)[-1]
    template = getattr(last, "regressor", None)
    return any(isinstance(e, FrozenEstimator) for e in [*layers(estimator), template])


def target_transforms(estimator: Any) -> list[Any]:
    """Return the layers that fit a transformed target, outermost first."""
    from sklearn.compose import TransformedTargetRegressor

    return [e for e in layers(estimator) if isinstance(e, TransformedTargetRegressor)]


def on_fitted_scale(
    estimator: Any, X: Any, y: FloatArray
) -> tuple[FloatArray, np.ndarray]:
    """Return the target and its predictions, on the scale that the regressor saw."""
    # A fit to a column vector predicts one, which would broadcast against y.
    predictions = np.asarray(estimator.predict(X))
    if predictions.size != len(predictions):
        raise several_outputs(predictions.shape[1])
    predictions, present = predictions.ravel(), ~np.isnan(y)
    for layer in target_transforms(estimator):
        y = y.copy()
        y[present] = _transformed(layer.transformer_, y[present])
        predictions = _transformed(layer.transformer_, predictions)
    return y, predictions


def several_outputs(count: int) -> ValueError:
    return ValueError(
        f"The regression has {count} outputs and the test takes one. Fit a regressor "
        "to each column of y, or pass one column of y - predict(X) as residuals."
    )


def _transformers(estimator: Any) -> list[Any]:
    from sklearn.pipeline import Pipeline

    pipelines = (layer for layer in layers(estimator) if isinstance(layer, Pipeline))
    steps = (step for pipeline in pipelines for _, step in pipeline.steps[:-1])
    return [step for step in steps if hasattr(step, "transform")]


def named_features(estimator: Any, X: Any) -> pd.DataFrame | None:
    """Return dense `features`, under their names if the transformers give any."""
    matrix, names = features(estimator, X), None
    if not isinstance(matrix, np.ndarray):
        return None
    for step in _transformers(estimator):
        with suppress(AttributeError, ValueError):  # a user's step need not name them
            names = step.get_feature_names_out(names)
    is_named = names is not None and len(set(names)) == len(names) == matrix.shape[1]
    return pd.DataFrame(matrix, columns=names if is_named else None)


def features(estimator: Any, X: Any) -> Any:
    """Return the matrix that the regressor sees; None if it is not numeric."""
    for step in _transformers(estimator):
        X = step.transform(X)
    if sparse.issparse(X):
        return X
    try:
        matrix = np.asarray(X, dtype=float)
    except (TypeError, ValueError):
        return None
    return matrix if matrix.ndim == 2 else None


def in_sample_warnings(estimator: Any, nobs: int) -> Remarks:
    """Warn of a regressor that is flexible, or did not converge."""
    core = layers(estimator)[-1]
    coefficients = getattr(core, "coef_", getattr(core, "constant_", None))
    if coefficients is not None and (
        np.sum(coefficients != 0) * _ROWS_PER_COEFFICIENT <= nobs
    ):
        rounds, limit = getattr(core, "n_iter_", None), getattr(core, "max_iter", None)
        gave_up = rounds is not None and limit and 0 < limit <= np.max(rounds)
        return (messages.NOT_CONVERGED,) if gave_up else ()
    return (_FLEXIBLE.of(model=type(core).__name__),)


def check_additive(estimator: Any) -> None:
    """Refuse a regressor, or a member of one, whose errors are not additive."""
    from sklearn.compose import TransformedTargetRegressor

    core = layers(estimator)[-1]
    options = core.get_params().values() if hasattr(core, "get_params") else ()
    for member in [core, *options]:
        if _has_skewed_family(member):
            raise refusal(TypeError, _SKEWED_FAMILY.of(model=type(member).__name__))
        if isinstance(member, TransformedTargetRegressor):
            raise refusal(TypeError, _PARTLY_TRANSFORMED.of(model=type(core).__name__))


def _has_skewed_family(member: Any) -> bool:
    if not hasattr(member, "predict") or getattr(member, "power", None) == 0:
        return False
    choices = [getattr(member, option, None) for option in _FAMILY_OPTIONS]
    choices += [cls.__name__ for cls in type(member).__mro__]
    return any(isinstance(text, str) and _FAMILY.search(text) for text in choices)


def _transformed(transformer: Any, values: np.ndarray) -> np.ndarray:
    return np.asarray(transformer.transform(values.reshape(-1, 1))).ravel()
