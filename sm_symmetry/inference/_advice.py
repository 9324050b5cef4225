"""What to change in a model, in the words of its own library.

Each function returns "" if the model has every remedy that its library offers.
"""

import itertools

from sm_symmetry.inference._shock_checks import SEASONS
from sm_symmetry.residuals._base import ErrorLaw, Terms

# The volatility models of arch that take p, o and q.
_WITH_ORDERS = ("GARCH", "EGARCH", "APARCH")
_SHOCKS = "standardized_residuals(fitted)"
_BACKTEST = "Check them on your data with backtest_intervals."
BOUNDS = (
    f"forecast_interval(fitted, steps) gives bounds that follow the {{}}. {_BACKTEST}"
)
TRANSFORM = (
    "Transform the dependent variable, by logs or a SymmetrizingTransformer, and refit."
)
LOGS = (
    "Take logs of the dependent variable and refit: its moves grow with its level. "
    "A forecast returns to the original units with inverse=np.exp."
)


TOO_SLIGHT = (
    "Leave the autocorrelation that remains: it is too slight to be worth another lag."
)


def for_autocorrelation(terms: Terms, more: int, strongest: int) -> str:
    """Advise `more` lags, and the one at which most is left."""
    missing = (lag for lag in itertools.count(1) if lag not in terms.lags)
    count = more or int(strongest in terms.lags)
    lags = sorted({*terms.lags, *itertools.islice(missing, count), strongest})
    is_season = strongest in SEASONS
    written = lags[-1] if lags[-1] == len(lags) else lags
    season = f"If {strongest} is the length of a season, " * is_season
    if terms.family == "arch":
        if terms.arma > len(terms.lags):
            return f"Add a term to the mean that reaches lag {strongest}."
        mean = "" if terms.arma else f'mean="AR{"X" * terms.has_regressors}", '
        return f"Add lags to the mean: refit with {mean}lags={written}."
    if terms.family == "AutoReg":
        return f"Add lags: refit with lags={written}."
    if terms.family == "ARIMA":
        longer = f"refit with p = {lags[-1]} in order=(p, d, q)."
        if not is_season:
            return f"Add lags: {longer}"
        return f"{season}add a seasonal AR or MA term for it. Otherwise {longer}"
    if terms.family == "smoothing":
        seasonal = season and f" {season}first check that the model has it."
        return f"Fit ARIMA instead, as smoothing has no lags to add.{seasonal}"
    return (
        "Add lags of the dependent variable, or fit ARIMA with any regressors as exog."
    )


def for_clusters(terms: Terms) -> str:
    if terms.family != "arch":
        return f"Let the variance change: fit a GARCH model, arch_model({_SHOCKS})."
    if terms.volatility in ("FIGARCH", "RiskMetrics2006"):
        return ""
    if not terms.has_memory:
        change = "q=1" if terms.volatility in _WITH_ORDERS else 'vol="GARCH"'
        return f"Let the variance follow its own past: refit with {change}."
    if terms.is_asymmetric:  # arch has no model with that and a long memory
        return ""
    return 'Give the variance a long memory: refit with vol="FIGARCH".'


def for_leverage(terms: Terms) -> str:
    if terms.family == "":  # as for bare residuals, whose model may be any
        return (
            "Let the variance react to the sign of a shock, with o=1 in arch_model "
            '(GJR). If it does so already, try vol="EGARCH", o=1.'
        )
    react = "Let the variance react to the sign of a shock"
    if terms.family != "arch":
        return f"{react}: fit arch_model({_SHOCKS}, o=1)."
    if not terms.is_asymmetric:
        switch = "" if terms.volatility in _WITH_ORDERS else 'vol="GARCH", '
        return f"{react}: refit with {switch}o=1."
    if terms.volatility == "EGARCH":
        return ""
    return (
        "Try another form of the asymmetric term, and keep it if BIC falls: "
        'refit with vol="EGARCH".'
    )


def for_skew(terms: Terms, law: ErrorLaw) -> str:
    if terms.family == "arch":
        return 'Refit with dist="skewt", a skewed law.' if law.scores is None else ""
    if terms.family == "series":
        return (
            "Transform the series, or fit AutoReg and take bounds from "
            f"forecast_interval. {_BACKTEST}"
        )
    if terms.can_forecast:
        return BOUNDS.format("skew")
    return "" if terms.is_transformed else TRANSFORM


def for_tails(terms: Terms, law: ErrorLaw) -> str:
    if terms.family == "arch":
        has_t = law.name in ("t", "skew-t")
        return "" if has_t else 'Refit with dist="t", which has heavy tails.'
    if terms.can_forecast:
        return BOUNDS.format("heavy tails")
    return "Look for outliers, and give them dummies; or fit a robust regression, RLM."


def last_resort(terms: Terms, what: str) -> str:
    """Say that nothing is left to try against `what`."""
    nothing = f"The model has no remedy left to try for the {what}."
    return (
        f"{nothing} {BOUNDS.format('shocks themselves')}"
        if terms.can_forecast
        else nothing
    )
