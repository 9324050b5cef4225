"""What readers say of a fit, and why some models have no reader."""

from typing import Any

from sm_symmetry._remarks import Remark, Remarks, refusal

# Reasons for leaving rows out. Each completes "Left out 3 rows ...".
MISSING = "with missing data"
START_UP = "that the model needs to start up"
FITTED_EXACTLY = "fitted exactly by construction, as by a dummy for one date"

RELATIVE_ERRORS = Remark(
    "relative errors", "The shocks are relative errors, (y - fitted) / fitted."
)

NOT_CONVERGED = Remark(
    "not converged",
    "The fit did not converge, so its residuals may not be the model's shocks and "
    "the results may mislead.",
    "Refit with more iterations, rescaled data or a simpler model.",
)

NOT_ADDITIVE = (
    "the shape of its response is set by its family and changes with the mean, so it "
    "has no shocks with one distribution."
)
FIT_ADDITIVE = "For a continuous response, fit OLS or WLS, to its logarithm if need be."
_GROUPED = (
    "its errors are correlated within groups, and the test needs independent shocks. "
    "Fit each group's series by itself and compare the fits with symmetry_table."
)
# Keyed by the start of a qualified class name; the first match counts.
_REASONS = {
    "statsmodels.genmod.generalized_estimating_equations.": _GROUPED,
    "statsmodels.regression.mixed_linear_model.": _GROUPED,
    "statsmodels.genmod.": f"{NOT_ADDITIVE} {FIT_ADDITIVE}",
    "statsmodels.othermod.betareg.": f"{NOT_ADDITIVE} {FIT_ADDITIVE}",
    "statsmodels.discrete.": (
        "a choice or a count has no additive shocks, and its residuals are skewed "
        "even when the model is right. Check it with its own goodness-of-fit tests."
    ),
    "statsmodels.tsa.regime_switching.": (
        "the residuals of a Markov switching model use future data, and its forecast "
        "errors are a skewed mixture even when each regime's shocks are symmetric. "
        "Fit a model with one regime, or test the series itself with SymmetryTest."
    ),
    "statsmodels.regression.quantile_regression.": (
        "it describes one quantile, and only the median is the centre of a symmetric "
        "distribution. Fit it with q=0.5."
    ),
    "statsmodels.regression.rolling.": (
        "it is one regression for each window, with no single series of residuals. "
        "Fit RecursiveLS, or pass your own one-step forecast errors as an array."
    ),
    "statsmodels.tsa.holtwinters.": (
        "with multiplicative parts or a Box-Cox transform, it does not say whether "
        "errors are additive or relative. Fit ETSModel, which does."
    ),
    "statsmodels.tsa.forecasting.stl.": (
        "its seasonal adjustment uses future data. Fit SARIMAX or ETSModel with a "
        "seasonal term."
    ),
    "statsforecast.core.": (
        "it holds many models. Pass it to symmetry_table, or pass one of its fitted_."
    ),
    "statsforecast.models.GARCH": "its fitted values are random draws. Use arch.",
    "statsforecast.models.AutoTheta": (
        "its residuals can hold the season as well as the shocks. Fit AutoETS."
    ),
    "statsforecast.": (
        "only in the ARIMA and ETS families are its residuals known to be one-step "
        "shocks. Fit one of those, or pass forecast errors to SymmetryTest."
    ),
    "sklearn.": (
        "a scikit-learn estimator keeps no residuals. For a regressor, use "
        "ConditionalSymmetryTest.from_estimator(estimator, X, y), "
        "which diagnose takes too."
    ),
}
_UNKNOWN = (
    "no reader knows which of its residuals are shocks. Pass its standardised "
    "residuals as an array, or add a reader with register_reader."
)


def convergence(converged: object) -> Remarks:
    return () if converged else (NOT_CONVERGED,)


def unsupported(subject: Any) -> TypeError:
    names = [f"{cls.__module__}.{cls.__name__}" for cls in type(subject).__mro__]
    reasons = (
        reason
        for start, reason in _REASONS.items()
        if any(name.startswith(start) for name in names)
    )
    return TypeError(
        f"{type(subject).__name__} is not supported: {next(reasons, _UNKNOWN)}"
    )


def unfitted(name: str, remedy: str = "Call its fit method first.") -> TypeError:
    found = "This {model} has not been fitted, so it has no residuals."
    return refusal(TypeError, Remark("not fitted", found, remedy).of(model=name))
