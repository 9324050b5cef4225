"""How much data do I need to see that changes in unemployment are skewed?"""

import numpy as np
from statsmodels.datasets import macrodata
from statsmodels.tsa.ar_model import AutoReg

from sm_symmetry.simulation import ARMA, rejection_rates

changes = np.diff(np.log(macrodata.load().data["unemp"]))
fitted = AutoReg(changes, lags=1).fit()


def shocks(nobs, rng):
    return rng.choice(fitted.resid, nobs)


# A world like the fitted one: the same persistence, and the same shocks.
process = {"unemployment": ARMA(fitted.params[1], noise=shocks)}
power = rejection_rates(process, nobs=[60, 200, 600], samples=200, reps=99, rng=0)
print(power[["nobs", "rate", "mcse"]].round(2).to_string(index=False))
