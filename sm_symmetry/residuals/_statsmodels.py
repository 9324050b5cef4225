"""What the readers of statsmodels results share."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from sm_symmetry._remarks import Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.residuals import _messages as messages
from sm_symmetry.residuals._base import (
    NORMAL_ERRORS,
    Equation,
    ErrorDistribution,
    pad_start,
)
from sm_symmetry.residuals._checks import check_not_clustered

_AFTER_GAP = "whose lags reach across a gap in the data"


def model_with_data(fitted: Any) -> Any:
    """Return the model behind `fitted`, unless its data were removed or are a panel."""
    if fitted.model.endog is None:
        raise ValueError(
            f"The data of this {type(fitted.model).__name__} fit were removed, by "
            "remove_data() or save(remove_data=True), and its residuals went with "
            "them. Refit the model, or keep its data."
        )
    check_not_clustered(getattr(fitted, "cov_type", ""), type(fitted.model).__name__)
    return fitted.model


def build_equation(
    model: Any,
    values: FloatArray,
    model_name: str,
    *,
    column: int = 0,
    lags: int = 0,
    excluded: Mapping[str, np.ndarray] | None = None,
    distribution: ErrorDistribution = NORMAL_ERRORS,
    **details: Any,
) -> Equation:
    """Label residuals that end at the model's last row and look `lags` rows back."""
    nobs = len(model.endog)
    removed = np.asarray(getattr(model.data, "missing_row_idx", []), dtype=int)
    masks = dict(excluded or {})
    masks[messages.START_UP] = masks.get(messages.START_UP, False) | (
        np.arange(nobs) < nobs - len(values)
    )
    dates = np.delete(np.arange(nobs + removed.size), removed)
    if lags and removed.size:
        masks[_AFTER_GAP] = pad_start(dates[lags:] - dates[:-lags], nobs) > lags
    labels, exog = model.data.row_labels, getattr(model, "exog", None)
    if exog is not None and len(exog) == nobs:
        details.setdefault(
            "regressors", np.asarray(exog, dtype=float).reshape(nobs, -1)
        )
    return Equation(
        pad_start(values, nobs),
        model_name,
        name=_endog_name(model, column),
        index=None if labels is None else labels[len(labels) - nobs :],
        excluded=masks,
        absent=removed.size,
        places=dates if removed.size else None,
        endog=np.asarray(model.endog, dtype=float).reshape(nobs, -1)[:, column],
        distribution=distribution,
        **details,
    )


def convergence_warnings(fitted: Any) -> Remarks:
    """Warn if a likelihood was maximised and the optimiser gave up."""
    report = getattr(fitted, "mle_retvals", None) or {}
    settings = getattr(fitted, "mle_settings", None) or {}
    converged = report.get("converged", True)
    if settings.get("method") == "em":  # reports only how long it ran
        converged = report["iter"] < settings["maxiter"]
    return messages.convergence(converged)


def _endog_name(model: Any, column: int) -> Hashable:
    names = model.data.ynames
    return names[column] if isinstance(names, list) else names
