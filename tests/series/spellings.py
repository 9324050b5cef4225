"""Labels as people save them, each made from dates whose order is known."""

import numpy as np
import pandas as pd

N = 200
DAYS = pd.bdate_range("2019-11-04", periods=N)
HOURS = pd.date_range("2020-01-28 09:00", periods=N, freq="5h")
MONTHS = pd.date_range("1959-01-01", periods=N, freq="MS")
QUARTERS = pd.period_range("1959Q1", periods=N, freq="Q")
YEARS = np.arange(1820, 2020)


def levels(*arrays, names=None):
    return pd.MultiIndex.from_arrays(arrays, names=names)


DAY_FORMATS = [
    *("%b %d, %Y", "%B %d, %Y", "%d.%m.%Y", "%m/%d/%y", "%d/%m/%y", "%d-%b-%Y"),
    *("%d-%b-%y", "%d%b%Y", "%Y%m%d", "%Y.%m.%d", "%a, %d %b %Y", "%d %B %Y"),
    *("%m-%d-%Y", " %d/%m/%Y ", "%A, %B %d, %Y", "%Y-%m-%d", "%d%m%Y"),
]
MONTH_FORMATS = [
    *("%b-%y", "%YM%m", "%B %Y", "%Y %b", "%m/%Y", "%m/%y", "%Y:%m", "%Y%m"),
    *("%Y-%m", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%y", "%Y.%m", "%b %Y", "%m.%Y"),
]
QUARTER_FORMATS = ["%Y Q%q", "Q%q %Y", "%Y-Q%q", "%Y:%q", "%qQ%y", "Q%q-%y", "%Yq%q"]
TIME_FORMATS = [
    *("%d/%m/%Y %H:%M", "%d/%m/%Y %I:%M %p", "%m/%d/%y %H:%M", "%Y-%m-%dT%H:%MZ"),
    *("%d/%m/%YT%H:%M:%S.%f", "%d/%m/%Y %H:%M:%S+02:00", "%Y%m%d %H:%M:%S"),
]
# Each is read oldest first and newest first.
READ = {
    **{layout: DAYS.strftime(layout) for layout in DAY_FORMATS},
    **{layout: HOURS.strftime(layout) for layout in TIME_FORMATS},
    **{f"monthly {layout}": MONTHS.strftime(layout) for layout in MONTH_FORMATS},
    **{layout: QUARTERS.strftime(layout) for layout in QUARTER_FORMATS},
    "weeks": pd.date_range("2018", periods=N, freq="W").strftime("%G-W%V"),
    "Chinese": [f"{day.year}年{day:%m}月{day:%d}日" for day in DAYS],
    "no padding": [f"{day.month}/{day.day}/{day.year}" for day in DAYS],
    "times alone": pd.date_range("2020", periods=N, freq="min").strftime("%H:%M"),
    "years as text": YEARS.astype(str),
    "named years": pd.Index(YEARS - 700, name="Year"),
    "20200131": DAYS.strftime("%Y%m%d").astype(int),
    "7082023": DAYS.strftime("%d%m%Y").astype(int),
    "195901": MONTHS.strftime("%Y%m").astype(int),
    "195901.0": MONTHS.strftime("%Y%m").astype(float),
    "named day counts": pd.Index(43_000 + np.arange(N), name="date"),
    "named epoch": pd.Index(MONTHS.as_unit("s").asi8, name="TIMESTAMP"),
    "arrow": pd.Index(DAYS, dtype="timestamp[us][pyarrow]"),
    "durations": DAYS - DAYS[0],
    "periods as objects": pd.period_range("2018", periods=N, freq="W").astype(object),
    "country, year": levels(["US"] * N, YEARS),
    "year, quarter": levels(QUARTERS.year, QUARTERS.quarter),
    "year, Q1": levels(QUARTERS.year, QUARTERS.strftime("Q%q")),
    "month name, year": levels(MONTHS.strftime("%b"), MONTHS.year),
    "grouped by year and month": levels(MONTHS.year, MONTHS.month, names=["t", "t"]),
    "day, month, year": levels(
        DAYS.day, DAYS.month, DAYS.year, names=["day", "month", "year"]
    ),
    "date, HH:MM": levels(HOURS.normalize(), HOURS.strftime("%H:%M")),
    "text date, time": levels(HOURS.strftime("%d %b %Y"), HOURS.time),
    "date, hour": levels(HOURS.date, HOURS.hour, names=["date", "hour"]),
    "weekday, date": levels(DAYS.day_name(), DAYS),
    "year, dotted date": levels(DAYS.year, DAYS.strftime("%d.%m.%y")),
}
# Each rises, but nothing says that it does so with time.
RISING = {
    "years": YEARS,
    "fractional years": 1959 + np.arange(N) / 4,
    "19591": QUARTERS.strftime("%Y%q").astype(int),
    "epoch": MONTHS.as_unit("s").asi8,
    "trade_date": pd.Index(45_000 + np.arange(N), name="trade_date"),
    "TradeDate": pd.Index(45_000 + np.arange(N), name="TradeDate"),
    "fiscal_year": pd.Index(YEARS, name="fiscal_year"),
    "counted text": [f"Week {k}" for k in range(N)],
}
UNREAD = {
    "French": DAYS.strftime("%d janv. %Y"),
    "ranges": MONTHS.strftime("%b-") + MONTHS.shift(2).strftime("%b %Y"),
    "no year": pd.date_range("2020-09", periods=N).strftime("%d %b"),
    "bonds": [f"{1 + k % 5}% {2240 - k}" for k in range(N)],
}
