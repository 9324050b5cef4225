"""Print our figures beside the empirical tables of three papers.

The folder holds CSV files of levels, oldest first, with dates in the first column
and a column for each country. A series may have blank cells at either end.

maddison2010_gdppc_1870_2008.csv: year, canada, france, germany, italy, japan, uk, us
    Real GDP over population. Angus Maddison, Groningen Growth and Development Centre,
    February 2010 release; copy in riceissa/maddison-project-data on GitHub.
g7_gdp_quarterly_1970_2019.csv: quarter, and the same countries
    Real GDP; Italy from 1981, Japan from 1994. OECD Main Economic Indicators via FRED,
    October 2021 vintage; copy in marina-khi/multiscale_inference on GitHub.
fx_monthly_1971_1997.csv: month, canada, germany, japan
    Currency per US dollar. Federal Reserve Board via FRED (EXCAUS, EXGEUS, EXJPUS);
    copy in datasets/exchange-rates on GitHub.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.regression.linear_model import OLS

from benchmarks.markdown import markdown_table
from benchmarks.replication import bastianin_manera, psaradakis
from sm_symmetry import (
    ConditionalSymmetryTest,
    memory_parameter,
    reversibility_table,
)
from sm_symmetry.resampling import Sieve
from sm_symmetry.statistics import LSkewness

SEED = 0
REPS = 1999

# Psaradakis (2016), Table 7: skewness, d, its standard error, p-values of psi1 to psi4.
PSARADAKIS = {
    "canada": (-0.8116, -0.3690, 0.1213, 0.0045, 0.0235, 0.0080, 0.0355),
    "france": (0.5279, -0.1072, 0.1508, 0.3980, 0.1665, 0.1295, 0.1930),
    "germany": (-5.3317, -0.3176, 0.1291, 0.1025, 0.3160, 0.2060, 0.2595),
    "italy": (-0.9993, 0.0449, 0.1213, 0.4075, 0.5275, 0.2800, 0.4475),
    "japan": (-5.7143, 0.0659, 0.1250, 0.1330, 0.6855, 0.6430, 0.9510),
    "uk": (-0.8865, -0.1681, 0.1213, 0.1425, 0.0065, 0.0240, 0.0410),
    "us": (-0.7533, -0.4725, 0.1043, 0.2180, 0.5460, 0.5945, 0.4880),
}
# Bastianin and Manera (2020), Table 5: skewness, its p-value at lag 1 and jointly at
# lags 1 to 4, then the same for L-skewness.
BASTIANIN_MANERA = {
    "canada": (-0.2182, 0.4645, 0.1041, -0.0286, 0.4975, 0.3203),
    "france": (-0.4897, 0.1982, 0.4324, -0.0016, 0.9710, 1.0000),
    "germany": (-0.6645, 0.3914, 0.0841, -0.0121, 0.8068, 1.0000),
    "italy": (-0.7051, 0.0541, 0.0000, -0.0199, 0.7157, 0.1522),
    "japan": (-1.6380, 0.0581, 0.0000, -0.1421, 0.0851, 0.0080),
    "uk": (0.1448, 0.7838, 0.0721, -0.0372, 0.5155, 0.1001),
    "us": (-0.2985, 0.4925, 0.3844, -0.0425, 0.3934, 0.4765),
}
# Bai and Ng (2001), Table 7: CS-, CS+ and the normalised skewness.
BAI_NG = {
    "canada": (1.896, 1.186, 1.554),
    "germany": (0.643, 0.814, -0.644),
    "japan": (3.033, 3.968, -2.369),
}


def beside(names, ours, theirs, decimals=3):
    """Return cells that read "ours (published)"."""
    return {
        name: f"{our:.{decimals}f} ({their:.{decimals}f})"
        for name, our, their in zip(names, ours, theirs, strict=True)
    }


def memory_row(levels, published):
    growth = np.log(levels).diff().dropna()
    estimate = memory_parameter(growth)
    # The published estimates sum over one frequency fewer than the bandwidth.
    shorter = memory_parameter(growth, estimate.bandwidth - 1)
    ours = stats.skew(growth), shorter.d, estimate.std_error
    row = beside(["skewness", "d, m-1", "std. error"], ours, published[:3], decimals=4)
    return row | {"m": estimate.bandwidth, "d, m": f"{estimate.d:.4f}"}


def odd_function_row(levels, published):
    percent = 100 * np.log(levels).diff().dropna()  # psi2 and psi3 depend on the units
    pvalues = psaradakis.pvalues(percent, SEED, reps=2000)
    return beside(pvalues, pvalues.values(), published[3:])


def reversibility_row(levels, published):
    logs = np.log(levels)
    growth = logs.diff().dropna()
    indices = {"skewness": stats.skew(growth), "l_skewness": LSkewness()(growth)}
    sieve = Sieve(max_order=bastianin_manera.MAX_ORDER)
    names, ours = [], []
    table = reversibility_table(logs, 4, list(indices), sieve, reps=REPS, rng=SEED)
    for (_, statistic), results in table.results.items():
        names += [statistic, f"{statistic}: lag 1", f"{statistic}: joint"]
        ours += [indices[statistic], results.pvalues.iloc[0], results.pvalue]
    return beside(names, ours, published)


def exchange_rate_row(levels, published):
    changes = np.log(levels).diff().dropna().to_numpy()
    fitted = OLS(changes, np.ones(len(changes))).fit()
    results = ConditionalSymmetryTest(fitted, "bai_ng").fit(REPS, rng=SEED)
    skewness = ConditionalSymmetryTest(fitted, "regression_skewness", "asymptotic")
    ours = results.cs_minus, results.cs_plus, skewness.fit(rng=SEED).statistic
    row = beside(["CS-", "CS+", "regression_skewness"], ours, published)
    return row | {"p-value of CS": f"{results.pvalue:.3f}"}


MADDISON = "maddison2010_gdppc_1870_2008.csv"
QUARTERLY = "g7_gdp_quarterly_1970_2019.csv"
RATES = "fx_monthly_1971_1997.csv"
TABLES = [
    ("Psaradakis, Table 7: memory", MADDISON, PSARADAKIS, memory_row),
    ("Psaradakis, Table 7: p-values", MADDISON, PSARADAKIS, odd_function_row),
    ("Bastianin and Manera, Table 5", QUARTERLY, BASTIANIN_MANERA, reversibility_row),
    ("Bai and Ng, Table 7", RATES, BAI_NG, exchange_rate_row),
]


def read_levels(path, countries):
    """Return each country's series; they may start and end at different dates."""
    frame = pd.read_csv(path, index_col=0)
    if missing := [country for country in countries if country not in frame]:
        raise SystemExit(f"{path} lacks the columns {', '.join(missing)}.")
    if not (frame.index.is_monotonic_increasing and frame.index.is_unique):
        raise SystemExit(f"{path} must list each date once, oldest first.")
    levels = {}
    for country in countries:
        column = frame[country]
        column = column.loc[column.first_valid_index() : column.last_valid_index()]
        if not (pd.to_numeric(column, errors="coerce") > 0).all():
            raise SystemExit(f"{country} in {path} must be positive levels, no gaps.")
        levels[country] = column.reset_index(drop=True)
    return levels


def main(argv=None):
    parser = argparse.ArgumentParser(
        "benchmarks.empirical",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("folder", type=Path, help=f"{MADDISON}, {QUARTERLY}, {RATES}")
    folder = parser.parse_args(argv).folder
    if not any((folder / file).is_file() for _, file, _, _ in TABLES):
        parser.error(f"{folder} holds none of {MADDISON}, {QUARTERLY} and {RATES}")

    print("Published figures are in parentheses.")
    for title, file, published, make_row in TABLES:
        print(f"\n## {title}\n")
        if not (folder / file).is_file():
            print(f"Skipped: {file} is not in {folder}.")
            continue
        rows = [
            {"series": country} | make_row(levels, published[country])
            for country, levels in read_levels(folder / file, published).items()
        ]
        print(markdown_table(pd.DataFrame(rows)))


if __name__ == "__main__":
    main()
