import warnings

import pytest
from statsmodels.tools.sm_exceptions import ModelWarning


@pytest.fixture(autouse=True)
def quiet_fits():
    """Many fits here are bad on purpose, and statsmodels says so."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ModelWarning)
        warnings.filterwarnings("ignore", module="statsmodels|arch|pmdarima|sklearn")
        yield
