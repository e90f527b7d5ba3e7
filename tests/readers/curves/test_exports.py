"""Each machine's manner of export gives the same curve."""

import numpy as np
import pytest

from tests.readers.curves.exports import EXPORTS, STRAIN, STRESS, TRAVEL
from tests.readers.curves.samples import first
from tests.readers.samples import read


@pytest.mark.parametrize("name", EXPORTS)
def test_the_curve_is_read(name):
    export = EXPORTS[name]
    reading = read(export.text(), values=export.values(), columns=export.columns)
    assert reading.faults == []
    curves = [first(table) for table in reading.tables]
    assert len({found["specimen"] for found in curves}) == len(curves) == export.curves
    for found in curves:
        stress = found["stress_mpa"] if "stress_mpa" in found else found["force_n"] / found["area_mm2"]
        np.testing.assert_allclose(stress, STRESS, rtol=1e-4)
        if export.has_strain:
            np.testing.assert_allclose(found["strain"], STRAIN, rtol=1e-4)
        else:
            assert "strain" not in found
            np.testing.assert_allclose(found["displacement_mm"], TRAVEL, rtol=1e-4)
