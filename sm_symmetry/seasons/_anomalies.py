"""Series and frames less their seasonal means."""

from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_choice
from sm_symmetry._typing import FloatArray
from sm_symmetry.seasons._cycles import Period, check_period
from sm_symmetry.seasons._means import Season, season_of
from sm_symmetry.seasons._timeline import timeline_of
from sm_symmetry.series import MIN_NOBS, CleanSeries
from sm_symmetry.series._clean import MISSING_RULES, check_rows
from sm_symmetry.series._conversion import as_frame, from_xarray, is_frame, read_column
from sm_symmetry.series._frames import ordered_frame
from sm_symmetry.series._order import RowOrder, time_order

# Below this share of the variance, a season hardly shapes the distribution.
_DOMINANT = 0.1


def seasonal_anomalies(
    data: Any, period: Period = "auto", *, missing: str = "drop"
) -> Any:
    r"""Take the cycles of the calendar out of a series, or of each column of a frame.

    The anomalies are

    .. math:: y_t - \sum_c m_c(t),

    where :math:`m_c` is the least-squares mean of cycle :math:`c` at that date. A cycle
    of up to 24 steps has a mean for each step. A longer one has as many harmonics as
    BIC prefers, and a mean for any step that always stands out. If the series has a
    trend, the means are fitted to its changes, and the trend stays in the anomalies.
    Up to six gross outliers are left out of the fit, and stay in the anomalies too.

    Parameters
    ----------
    data : array_like or DataFrame
        It is not modified. Rows are placed by their dates, so gaps do no harm.
    period : "auto", float, sequence of float or None, default "auto"
        ``"auto"`` takes each cycle of a day, a week or a year that the data clearly
        have, and any clear effect of the number of working days in a month or quarter;
        without dates it finds none. Numbers are lengths in rows, counting those that
        are missing, and are always taken out. None takes out nothing.
    missing : {"drop", "raise", "none"}, default "drop"
        NaN stays in its place, unless ``"raise"`` refuses it. A value like a code for
        missing data, such as -99.99, is refused unless ``"none"`` says that it is data.

    Returns
    -------
    Series, DataFrame or ndarray
        Like `data`, with its labels and its order of rows. Anomalies have a mean of
        zero, outliers apart. A series without a season comes back unchanged.

    See Also
    --------
    diagnose : Judges a seasonal series by its anomalies.

    Notes
    -----
    A cycle is clear if an F test at 0.1% rejects the null hypothesis that its hours,
    days or months have equal means, given a trend and up to three lags. It must occur
    about twice in the sample. Take logs first if the season grows with the level.
    Holidays that move, such as Easter, stay in the anomalies.

    References
    ----------
    Ghysels, E. and Osborn, D. R. (2001). *The Econometric Analysis of Seasonal Time
    Series*. Cambridge University Press.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> from sm_symmetry import SymmetryTest, seasonal_anomalies
    >>> months = pd.period_range("2000-01", periods=240, freq="M")
    >>> noise = np.random.default_rng(0).normal(size=240)
    >>> sales = pd.Series(6 * (months.month == 12) + noise, months)
    >>> SymmetryTest(sales).fit(rng=0).pvalue < 0.05
    True
    >>> SymmetryTest(seasonal_anomalies(sales)).fit(rng=0).pvalue < 0.05
    False
    """
    missing, lengths = (
        check_choice("missing", missing, MISSING_RULES),
        check_period(period),
    )
    period, data = "auto" if lengths is None else lengths, from_xarray(data)
    if is_frame(data):
        return _of_frame(data, period, missing)
    if np.ndim(data) == 2:
        return _of_frame(pd.DataFrame(data), period, missing).to_numpy()
    values = _of_column(data, None, period, missing, "data")
    if isinstance(data, pd.Series):
        return pd.Series(values, data.index, name=data.name)
    return values


def dominant_season(series: CleanSeries) -> Season | None:
    """Return the season of a dated series, if it accounts for much of the series."""
    if series.dates is None:
        return None
    season = season_of(series.values, timeline_of(series))
    return season if season.share > _DOMINANT else None


def _of_frame(data: Any, period: Period, missing: str) -> Any:
    frame = as_frame(data)
    (columns, _, _), order = ordered_frame(frame, None, "data")
    result = frame.copy()
    places = np.flatnonzero(frame.columns.isin(columns.columns))
    for place, (name, column) in zip(places, columns.items(), strict=True):
        what = f"Column {name!r} of data"
        result.isetitem(place, _of_column(column, order, period, missing, what))
    if isinstance(data, pd.DataFrame):
        return result
    return data.with_columns(**{name: result[name].to_numpy() for name in columns})


def _of_column(
    data: Any, order: RowOrder | None, period: Period, missing: str, what: str
) -> FloatArray:
    column = read_column(data, what)
    values, index = column.values, column.index
    order = order or time_order(index, what, blank=np.isnan(values))
    check_rows(values, index, order, missing, what, directed=False)
    positions = np.arange(values.size)[order.rows]
    present = np.flatnonzero(~np.isnan(values[positions]))
    if present.size < MIN_NOBS and (period == "auto" or present.size < 2):
        return values
    labels = None if index is None else index[positions]
    series = CleanSeries(values[positions], labels, dates=order.dates).take(present)
    season = season_of(series.values, timeline_of(series, present), period)
    values[positions[present]] = season.anomalies
    return values
