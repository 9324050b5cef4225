"""How the first and last labels of a sample are written."""

import pandas as pd
import pytest

from sm_symmetry.series._labels import span


@pytest.mark.parametrize(
    ("labels", "written"),
    [
        ([1871.0, 1970.0], "1871 to 1970"),
        ([1959.25, 2010.0], "1959.25 to 2010"),
        ([(1959.0, 1.0), (2009.0, 3.0)], "1959, 1 to 2009, 3"),
        (["1.0", "2.0"], "1.0 to 2.0"),
    ],
)
def test_whole_floats_lose_their_point_and_text_keeps_it(labels, written):
    assert span(pd.Index(labels)) == written
