"""The whitening behind GLSAR results.

Results share their model, whose autocorrelations ``iterative_fit`` overwrites. Those of
a given result are recognised by the covariance matrix and the estimates they lead to.
"""

from typing import Any

import numpy as np
from scipy import optimize

from sm_symmetry._typing import FloatArray

_TOLERANCE = 1e-5  # loose enough for method="qr" on an ill-conditioned design


def whitened_as_fitted(fitted: Any) -> tuple[FloatArray, FloatArray]:
    """Return the dependent variable and the regressors that gave these results."""
    model = fitted.model
    covariance = getattr(fitted, "normalized_cov_params", None)
    if covariance is None or not np.isfinite(covariance).all().all():
        return model.wendog, model.wexog
    covariance, params = np.asarray(covariance), np.asarray(fitted.params)
    errors = np.sqrt(np.abs(np.diagonal(covariance)))
    errors += 1e-8 * errors.max()  # a redundant regressor has no variance

    def mismatch(target: FloatArray, design: FloatArray) -> FloatArray:
        inverse = np.linalg.pinv(design)
        spread = np.linalg.norm(target - design @ params) or 1.0
        covariances = (inverse @ inverse.T - covariance) / errors / errors[:, None]
        return np.append(covariances, (inverse @ target - params) / errors / spread)

    def fits(*data: FloatArray) -> bool:
        return bool(np.abs(mismatch(*data)).max() < _TOLERANCE)

    def whitened(rho: Any) -> tuple[FloatArray, FloatArray]:
        return _filtered(model.endog, rho), _filtered(model.exog, rho)

    if fits(model.wendog, model.wexog):
        return model.wendog, model.wexog
    recorded = getattr(fitted, "history", {}).get("rho", [])[-1:]
    for rho in [*recorded, np.zeros(model.order)]:
        if fits(*whitened(np.ravel(rho))):
            return whitened(np.ravel(rho))
    search = optimize.least_squares(
        lambda rho: mismatch(*whitened(rho)), np.ravel(model.rho), gtol=1e-14
    )
    if fits(*whitened(search.x)) and np.linalg.matrix_rank(search.jac) == model.order:
        return whitened(search.x)
    raise ValueError(
        "The model behind these GLSAR results was refitted since, and their "
        "autocorrelations were lost. Fit a new GLSAR model and test its results."
    )


def _filtered(values: FloatArray, rho: FloatArray) -> FloatArray:
    lagged = (values[rho.size - k : len(values) - k] for k in range(1, rho.size + 1))
    return values[rho.size :] - sum(map(np.multiply, rho, lagged))
