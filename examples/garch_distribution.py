"""
Choosing a GARCH model
======================

Which variance equation suits daily S&P 500 returns, and which error law (distribution)?
Test each model's shocks, its standardised residuals.
"""

from arch import arch_model
from arch.data import sp500
from matplotlib import pyplot as plt

from sm_symmetry import ConditionalSymmetryTest, LeverageTest, symmetry_table

returns = 100 * sp500.load()["Adj Close"].pct_change().dropna().rename("S&P 500")

# %%
# The variance equation
# ---------------------
# Do falls raise volatility more than each equation allows?

equations = {"GARCH": {}, "GJR": {"o": 1}, "EGARCH": {"o": 1, "vol": "EGARCH"}}
leverage = {}
for name, options in equations.items():
    fitted = arch_model(returns, dist="t", **options).fit(disp="off")
    leverage[name] = results = LeverageTest(fitted).fit(rng=0)
    index = results.params.iloc[0]
    print(f"{name:7} index {index:.3f}, p = {results.pvalue:.3f}, BIC {fitted.bic:.0f}")
equation = min(leverage, key=lambda name: abs(leverage[name].statistic))

leverage["GARCH"].plot()
plt.show()

# %%
# GARCH leaves a strong leverage effect: a negative index means that falls raise
# volatility more. GJR removes most of it, and EGARCH more.
#
# The error law
# -------------

fits = {
    law: arch_model(returns, dist=law, **equations[equation]).fit(disp="off")
    for law in ("normal", "t", "skewt")
}
print(symmetry_table(fits, rng=0).summary())

# %%
# The shocks lean left whichever law is fitted. That rules out the normal and the t,
# which are symmetric. It says nothing against the skew-t, for which the question is
# whether any asymmetry *remains*. Here are the two tails against the t and the skew-t.

figure = plt.figure(figsize=(7.2, 6.4), layout="constrained")
tests = {law: ConditionalSymmetryTest(fits[law]).fit(rng=0) for law in ("t", "skewt")}
for results, axes in zip(tests.values(), figure.subplots(2, 2), strict=True):
    results.plot(ax=axes)
plt.show()

# %%
# The decision
# ------------

print(f"Use {equation}, which leaves the least leverage.")
left = tests["skewt"].fitted_law_pvalue
if tests["t"].pvalue > 0.05:
    print("A symmetric law will do.")
elif left > 0.05:
    gain = fits["t"].bic - fits["skewt"].bic
    print(f"Use the skew-t: it leaves no asymmetry (p = {left:.2f}),")
    print(f"and lowers BIC by {gain:.1f}.")
else:
    print(f"No law fits (p = {left:.3f}): try forecast_interval, and backtest it.")
