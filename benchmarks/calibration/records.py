"""The default test on real records, which nobody designed for it.

All ship with statsmodels or arch, and are prepared as their users would.
"""

import functools
import importlib

import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch.data import core_cpi, crude, default, frenchdata, nasdaq, sp500, vix, wti

from sm_symmetry import SymmetryTest

US_LEVELS = {
    "realgdp": "GDP",
    "realcons": "consumption",
    "realinv": "investment",
    "realgovt": "government spending",
    "realdpi": "disposable income",
    "m1": "money",
}
COUNTRIES = ["Brazil", "China", "France", "Japan", "Nigeria", "United States"]


def growth(levels):
    return np.log(levels.dropna()).diff()


def bundled(name):
    return importlib.import_module(f"statsmodels.datasets.{name}").load().data


def economy():
    macro = bundled("macrodata")
    for column, name in US_LEVELS.items():
        yield f"US {name}, growth", growth(macro[column])
        cycle = sm.tsa.filters.bkfilter(np.log(macro[column]))
        yield f"US {name}, band-pass cycle", cycle
    yield "US inflation", macro["infl"][1:]
    yield "US inflation, change", macro["infl"][1:].diff()
    yield "US real interest rate", macro["realint"][1:]
    yield "US bill rate, change", macro["tbilrate"].diff()
    yield "US unemployment, change", macro["unemp"].diff()
    yield "US unemployment, HP cycle", sm.tsa.filters.hpfilter(macro["unemp"])[0]
    yield "US core inflation, monthly", growth(core_cpi.load()["CPILFESL"])
    german, danish = bundled("interest_inflation"), bundled("danish_data")
    yield "German inflation", german["Dp"]
    yield "German interest rate, change", german["R"].diff()
    yield "Danish money, growth", danish["lrm"].diff()
    yield "Danish bond rate, change", danish["ibo"].diff()
    orders = np.log(bundled("elec_equip").iloc[:, 0])
    yield "Electrical orders, monthly growth", orders.diff()
    yield "Electrical orders, yearly growth", orders.diff(12)
    fertility = bundled("fertility").set_index("Country Name").loc[:, "1960":"2011"]
    for country in COUNTRIES:
        yield f"Fertility growth, {country}", growth(fertility.loc[country])


def markets():
    for name, module in {"S&P 500": sp500, "NASDAQ": nasdaq}.items():
        prices = module.load()
        returns = growth(prices["Adj Close"])
        yield f"{name}, daily returns", returns
        yield (
            f"{name}, monthly returns",
            returns.groupby(returns.index.to_period("M")).sum(),
        )
        yield f"{name}, absolute returns", returns.abs()
        yield f"{name}, log range", np.log(np.log(prices["High"] / prices["Low"]))
    yield "S&P 500, volume growth", growth(sp500.load()["Volume"])
    yield "VIX", vix.load()["vix"].dropna()
    yield "VIX, growth", growth(vix.load()["vix"])
    yield "WTI oil, daily returns", growth(wti.load()["DCOILWTICO"])
    yield "Brent oil, monthly returns", growth(crude.load()["Brent"])
    yields, factors = default.load(), frenchdata.load().reset_index(drop=True)
    yield "AAA yield, change", yields["AAA"].diff()
    yield "Default spread", yields["BAA"] - yields["AAA"]
    yield "Default spread, change", (yields["BAA"] - yields["AAA"]).diff()
    premiums = {"Mkt-RF": "Market", "SMB": "Size", "HML": "Value"}
    for column, name in premiums.items():
        yield f"{name} premium", factors[column]


def nature():
    sunspots = bundled("sunspots")["SUNACTIVITY"]
    yield "Sunspots", sunspots
    yield "Sunspots, change", sunspots.diff()
    yield "Nile", bundled("nile")["volume"]
    months = bundled("elnino").drop(columns="YEAR")
    yield "Sea temperatures", months.to_numpy().ravel()
    yield "El Niño anomalies", (months - months.mean()).to_numpy().ravel()
    weekly = bundled("co2")["co2"]
    monthly = weekly.groupby(weekly.index.to_period("M")).mean()["1965":]
    yield "Carbon dioxide, monthly change", monthly.diff()
    yield "Carbon dioxide, yearly change", monthly.diff(12)


@functools.cache
def all_records():
    return dict([*economy(), *markets(), *nature()])


def records(rng, **unused):
    rows = []
    for name, series in all_records().items():
        results = SymmetryTest(series).fit(rng=rng, progress=False)
        row = results.to_frame().drop(columns=["test", "statistic", "std_error"])
        kinds = [warning.kind for warning in results._warnings if warning.is_raised]
        rows.append(row.assign(series=name, warning=", ".join(kinds)))
    return pd.concat(rows)
