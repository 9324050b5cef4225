"""Are these ARIMA forecast intervals honest on both sides?"""

import numpy as np
from statsmodels.datasets import sunspots
from statsmodels.tsa.arima.model import ARIMA

from sm_symmetry import standardized_residuals, symmetry_table

activity = sunspots.load().data["SUNACTIVITY"]
candidates = {
    "raw": ARIMA(activity, order=(9, 0, 0)).fit(method="burg"),
    "square root": ARIMA(np.sqrt(activity), order=(9, 0, 0)).fit(method="burg"),
}
print(symmetry_table(candidates, ["bai_ng", "triples"], rng=0).summary(), end="\n\n")

# An honest 90% interval misses 5% of the time on each side.
for name, fitted in candidates.items():
    shocks = standardized_residuals(fitted)
    below, above = (shocks < -1.645).mean(), (shocks > 1.645).mean()
    print(f"{name}: the 90% interval misses {below:.1%} below and {above:.1%} above")
