import numpy as np
import pytest

from sm_symmetry import (
    ConditionalSymmetryTest,
    LeverageTest,
    diagnose,
    forecast_interval,
)
from sm_symmetry.exceptions import InfeasibleTestError
from tests.residuals.reading import read_innovations
from tests.residuals.samples import (
    assert_equals_standardized,
    assert_recovers,
    dated,
    garch,
    normal_shocks,
    regressors,
)

univariate = pytest.importorskip("arch.univariate")
arch_model = univariate.arch_model

SHOCKS = normal_shocks()
RETURNS = dated(garch(SHOCKS), "returns")


def test_only_the_estimation_sample_is_read():
    model = arch_model(RETURNS, mean="AR", lags=3)
    found = read_innovations(model.fit(disp="off", first_obs=50, last_obs=400))
    assert_recovers(found, SHOCKS[53:400], parameters=7)
    assert found.series.index.equals(RETURNS.index[53:400])
    assert (found.series.name, found.series.dropped) == ("returns", 153)
    assert (found.model_name, found.warnings) == ("AR(3)-GARCH(1,1)", ())


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"mean": "Zero", "o": 1, "dist": "t"}, "GJR-GARCH(1,1,1)"),
        ({"mean": "HAR", "lags": [1, 5, 22]}, "HAR([1,5,22])-GARCH(1,1)"),
        ({"mean": "LS", "x": regressors()[:, 1:], "vol": "ARCH"}, "LS-ARCH(1)"),
        ({"vol": "EGARCH", "hold_back": 10}, "EGARCH(1,1)"),
        ({"vol": "FIGARCH"}, "FIGARCH(1,1)"),
        ({"vol": "APARCH", "o": 1}, "APARCH(1,1,1)"),
        ({"vol": "HARCH", "p": [1, 5]}, "HARCH"),
        ({"vol": "Constant"}, "Constant Mean"),
    ],
)
def test_every_specification_agrees_with_arch(options, name):
    fitted = arch_model(RETURNS.to_numpy(), **options).fit(disp="off")
    found = read_innovations(fitted)
    assert_equals_standardized(found, fitted.std_resid[~np.isnan(fitted.std_resid)])
    assert (found.model_name, found.series.index) == (name, None)


def test_arch_in_mean():
    fitted = univariate.ARCHInMean(RETURNS, volatility=univariate.GARCH()).fit(
        disp=False
    )
    assert_recovers(read_innovations(fitted), SHOCKS, parameters=5)


def test_fixed_parameters():
    fixed = arch_model(RETURNS).fix([0, 0.05, 0.15, 0.8], first_obs=10, last_obs=300)
    found = read_innovations(fixed)
    assert_recovers(found, SHOCKS[10:300])
    assert found.warnings == ()


def test_rescaling():
    small = RETURNS / 100
    rescaled = arch_model(small, rescale=True).fit(disp="off")
    found = read_innovations(rescaled)
    assert_recovers(found, SHOCKS, parameters=4)
    assert found.warnings == ()

    with pytest.raises(ValueError, match=r"instead of 1.*same model object"):
        read_innovations(arch_model(small).fix(rescaled.params))
    model = arch_model(small, rescale=True)
    fixed = model.fix(model.fit(disp="off").params)
    assert_recovers(read_innovations(fixed), SHOCKS, parameters=4)


def test_a_fixed_variance_of_the_wrong_size_leaves_the_shocks_whole():
    found = read_innovations(arch_model(SHOCKS, vol="Constant").fix([0, 100]))
    assert_equals_standardized(found, SHOCKS)
    assert "instead of 1" in found.warnings[0].text


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("dist", ["normal", "t", "skewt", "ged"])
def test_a_fit_of_decimal_returns_is_refused_if_it_is_far_from_the_maximum(dist):
    from arch.data import sp500

    returns = sp500.load()["Adj Close"].pct_change()[-1000:]
    plain, rescaled = (
        arch_model(returns, dist=dist, rescale=rescale).fit(disp="off")
        for rescale in (False, True)
    )
    assert read_innovations(rescaled).warnings == ()
    # Where the optimiser stops depends on the platform.
    gap = rescaled.loglikelihood + 1000 * np.log(rescaled.scale) - plain.loglikelihood
    if gap < 10 and not plain.convergence_flag:
        assert "rescale=True" in read_innovations(plain).warnings[0].text
    elif gap > 50:
        for call in (
            forecast_interval,
            diagnose,
            ConditionalSymmetryTest,
            LeverageTest,
        ):
            with pytest.raises(ValueError, match=r"has failed.*rescale=True"):
                call(plain)


def stopped_at(params, data=RETURNS, flag=0):
    """Stand in for a fit whose optimiser has stopped at `params`."""
    fitted = arch_model(data, rescale=False).fix(params)
    fitted.convergence_flag = flag
    return fitted


@pytest.mark.parametrize("params", [[0, 5, 0.15, 0.8], [3, 0.05, 0.15, 0.8]])
def test_a_variance_or_a_mean_that_has_run_away_is_refused(params):
    with pytest.raises(ValueError, match=r"has failed.*starting values"):
        read_innovations(stopped_at(params))


def test_a_badly_scaled_fit_passes_only_if_it_has_converged():
    params, small = [0, 0.05e-4, 0.15, 0.8], RETURNS / 100
    assert_recovers(read_innovations(stopped_at(params, small)), SHOCKS)
    with pytest.raises(ValueError, match=r"no convergence.*rescale=True"):
        read_innovations(stopped_at(params, small, flag=4))


def test_heavy_tailed_parameters_are_not_blamed_for_an_outlier():
    data = RETURNS.to_numpy().copy()
    data[100] = 300
    fitted = arch_model(data, vol="Constant", dist="t").fix([0, 1, 4])
    assert np.std(fitted.std_resid) > 3
    assert read_innovations(fitted).warnings == ()


def test_an_unconverged_fit_is_flagged():
    fitted = arch_model(RETURNS).fit(
        disp="off", show_warning=False, options={"maxiter": 1}
    )
    assert "did not converge" in read_innovations(fitted).warnings[0].text


@pytest.mark.parametrize("value", [0.0, 0.7])
def test_a_constant_series_is_refused(value):
    fitted = arch_model(np.full(100, value), rescale=False).fit(
        disp="off", show_warning=False
    )
    with pytest.raises(InfeasibleTestError):
        read_innovations(fitted)


def test_an_unfitted_model_is_refused():
    with pytest.raises(TypeError, match="has not been fitted"):
        read_innovations(arch_model(RETURNS))
