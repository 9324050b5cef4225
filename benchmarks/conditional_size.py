"""False alarms of the default ConditionalSymmetryTest on really fitted models.

Writes benchmarks/conditional_size.csv and prints the table of docs/replication.md.
"""

import argparse
import warnings
from pathlib import Path

import pandas as pd
from arch import arch_model
from statsmodels.tools.sm_exceptions import ModelWarning
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.arima.model import ARIMA

from benchmarks.markdown import markdown_table
from sm_symmetry import ConditionalSymmetryTest
from sm_symmetry.simulation import ARMA, GARCH, Normal, StudentT, rejection_rates

RESULT = Path(__file__).with_suffix(".csv")
CHECKPOINTS = Path(__file__).parents[1] / ".checkpoints" / "conditional_size"
SHOCKS = {"normal": Normal(), "t(5)": StudentT(5)}
SIZES = [100, 500]
REPS = 199


def fit_ar(sample):
    return AutoReg(sample, lags=1).fit()


def fit_ma(sample):
    return ARIMA(sample, order=(0, 0, 1)).fit(cov_type="none")


def fit_garch(sample):
    return arch_model(sample, rescale=False).fit(disp="off", show_warning=False)


MODELS = {
    "AR(1)": (lambda noise: ARMA(0.5, noise=noise), fit_ar),
    "MA(1)": (lambda noise: ARMA(ma=0.5, noise=noise), fit_ma),
    "GARCH(1,1)": (lambda noise: GARCH(0.1, 0.85, noise=noise), fit_garch),
}


def false_alarms(model, nobs, samples, **options):
    """Return the rates of the default p-value and of the asymptotic one."""
    process, fit = MODELS[model]

    def test(sample, rng):
        # A fit that warns still counts: a user would have tested it too.
        with warnings.catch_warnings(action="ignore", category=ModelWarning):
            fitted = fit(sample)
        results = ConditionalSymmetryTest(fitted).fit(REPS, rng=rng)
        return {"default": results, "asymptotic": results.asymptotic_pvalue}

    processes = {f"{model}, {name}": process(law) for name, law in SHOCKS.items()}
    return rejection_rates(processes, test, nobs, samples=samples, rng=0, **options)


def main():
    parser = argparse.ArgumentParser("benchmarks.conditional_size", description=__doc__)
    parser.add_argument("--samples", type=int, default=1000, help="samples a cell")
    parser.add_argument("--n-jobs", type=int, default=-1, help="default: all cores")
    arguments = parser.parse_args()

    files = {model: CHECKPOINTS / f"{model}-{arguments.samples}" for model in MODELS}
    rates = pd.concat(
        false_alarms(
            model, SIZES, arguments.samples, n_jobs=arguments.n_jobs, checkpoint=file
        )
        for model, file in files.items()
    )
    rates.round(4).to_csv(RESULT, index=False)
    for file in files.values():
        file.unlink()

    rates["column"] = rates["test"] + ", T=" + rates["nobs"].astype(str)
    table = rates.pivot_table("rate", "process", "column", sort=False)
    print(markdown_table(table.map("{:.3f}".format).reset_index()))


if __name__ == "__main__":
    main()
