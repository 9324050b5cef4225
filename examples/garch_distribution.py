"""Does this GARCH model need a skewed distribution?"""

from arch import arch_model
from arch.data import sp500

from sm_symmetry import ConditionalSymmetryTest

returns = 100 * sp500.load()["Adj Close"].pct_change().dropna()


def fit(distribution):
    model = arch_model(returns, mean="AR", lags=1, o=1, dist=distribution)
    return model.fit(disp="off")


symmetric = fit("t")
test = ConditionalSymmetryTest(symmetric).fit(rng=0)
print(test.summary())

if test.pvalue <= 0.05:
    gain = symmetric.bic - fit("skewt").bic
    print(f"\nThe shocks are asymmetric. A skewed t lowers BIC by {gain:.1f}.")
else:
    print("\nThere is no sign that a skewed distribution is needed.")
