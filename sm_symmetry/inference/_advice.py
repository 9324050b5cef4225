"""What to change in a model, in the words of its own library."""

from sm_symmetry.residuals._base import Terms

# The volatility models of arch that take o=1.
_WITH_O = ("GARCH", "EGARCH", "APARCH")


def for_leverage(terms: Terms) -> str:
    """Return the next step if signs still move volatility; "" if none is left."""
    if not terms.family:  # as for bare residuals, whose model may be any
        return (
            "Let the variance react to the sign of a shock, with o=1 in arch_model "
            '(GJR). If it does so already, try vol="EGARCH", o=1.'
        )
    if not terms.volatility:
        return (
            "Fit a GARCH model whose variance reacts to the sign: arch_model(y, o=1)."
        )
    if not terms.is_asymmetric:
        switch = "" if terms.volatility in _WITH_O else 'vol="GARCH", '
        return f"Let the variance react to the sign of a shock: refit with {switch}o=1."
    if terms.volatility == "EGARCH":
        return ""
    return 'Try another form of the asymmetric term: refit with vol="EGARCH", o=1.'


def for_clusters(terms: Terms) -> str:
    """Return the next step if large shocks still come together."""
    if not terms.volatility:
        return (
            "Let the variance change: fit a GARCH model with arch_model, and test that."
        )
    return 'Try a richer variance equation, such as p=2 or vol="EGARCH".'
