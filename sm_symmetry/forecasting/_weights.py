"""The weights that turn a linear model's future shocks into its forecast errors.

Entry (h, j) is the effect of a standardised shock at step j on the error at step h.
"""

from typing import Any

import numpy as np
from scipy import linalg

from sm_symmetry._typing import FloatArray
from sm_symmetry.residuals._diffuse import matrix_at
from sm_symmetry.residuals._state_space import full_filter_output


def autoregression_weights(fitted: Any, steps: int) -> FloatArray:
    """Return the moving-average weights of AutoReg or ARDL results."""
    from statsmodels.tsa.arima_process import arma2ma

    model, params = fitted.model, np.asarray(fitted.params)
    lags = list(model.ar_lags or [])
    polynomial = np.zeros(max(lags, default=0) + 1)
    polynomial[0] = 1
    for lag in lags:
        polynomial[lag] = -params[model.exog_names.index(f"{model.endog_names}.L{lag}")]
    response = np.sqrt(fitted.sigma2) * arma2ma(polynomial, [1], steps)
    return linalg.toeplitz(response, np.zeros(steps))


def state_space_weights(fitted: Any, steps: int, future: Any = None) -> FloatArray:
    """Run the Kalman filter on, as if the future values arrived one by one.

    Its gains do not depend on those values, and its one-step errors are the shocks
    that the test reads. `future` holds the system's matrices, if they change.
    """
    filtered = full_filter_output(fitted)
    system = filtered if future is None else future
    covariance = filtered.predicted_state_cov[..., -1]
    effects, weights = np.zeros((len(covariance), steps)), np.zeros((steps, steps))
    for step in range(steps):
        design, transition, selection, state_cov, obs_cov = (
            matrix_at(np.atleast_3d(getattr(system, name)), step)
            for name in ("design", "transition", "selection", "state_cov", "obs_cov")
        )
        deviation = np.sqrt(design[0] @ covariance @ design[0] + obs_cov[0, 0])
        weights[step] = design[0] @ effects
        weights[step, step] = deviation
        effects[:, step] = covariance @ design[0] / deviation
        covariance = covariance - np.outer(effects[:, step], effects[:, step])
        covariance = (
            transition @ covariance @ transition.T + selection @ state_cov @ selection.T
        )
        effects = transition @ effects
    return weights
