"""Generated tests with known answers. `sweep.py` measures the same on thousands."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.mechanics.tensile.generated import generate
from tests.mechanics.tensile.sweep import verdicts
from toughdb.mechanics.tensile import evaluate_curve
from toughdb.mechanics.warnings import WarningCode as W

quick = settings(max_examples=25, deadline=None, derandomize=True, database=None, phases=[Phase.generate])
seeds = st.integers(0, 10**6)
necks = st.sampled_from(["long neck", "short neck"])
by_time = st.sampled_from(["time", "rate change"])
quiet = st.sampled_from(["none", "slight", "quantised"])


@quick
@given(seeds, necks, by_time, quiet)
def test_an_ordinary_test_gives_all_its_values(seed, end, sampling, noise):
    test = generate(seed, end=end, sampling=sampling, noise=noise, extensometer="stays")
    found = verdicts(test)
    # On a very flat top Ag may be called uncertain, but it must be there.
    if found["ag_pct"] == "warned":
        assert evaluate_curve(**test.channels).ag_pct == approx(test.truth["ag_pct"], rel=0.15)
        del found["ag_pct"]
    assert set(found.values()) == {"right"}, found


@quick
@given(seeds, by_time, quiet)
def test_a_necked_test_has_its_strength_whatever_became_of_the_extensometer(seed, sampling, noise):
    test = generate(seed, end="long neck", sampling=sampling, noise=noise)
    assert evaluate_curve(**test.channels).rm_mpa == approx(test.truth["rm_mpa"], rel=0.005)


@quick
@given(seeds, st.sampled_from(["stopped hardening", "stopped on plateau"]))
def test_an_interrupted_test_has_no_strength(seed, end):
    result = evaluate_curve(**generate(seed, end=end).channels)
    assert (result.rm_mpa, result.ag_pct) == (None, None)
    assert W.TENSILE_INTERRUPTED in result.warnings


@quick
@given(seeds, st.sampled_from(["stays", "neck outside", "frozen", "zeroed", "none"]), by_time)
def test_a_value_is_right_or_warned_of(seed, extensometer, sampling):
    found = verdicts(generate(seed, extensometer=extensometer, sampling=sampling))
    assert set(found.values()) <= {"right", "warned"}, found


@pytest.mark.parametrize(
    ("area", "stretch", "doubted"),
    [(0.25, 1, True), (2, 1, True), (1, 3, True), (1, 20, False), (1, 100, False), (1, 0.01, False)],
)
def test_the_area_is_doubted_where_it_could_explain_the_modulus(area, stretch, doubted):
    channels = generate(1, steel="ferritic", end="long neck", sampling="time", extensometer="stays").channels
    result = evaluate_curve(channels["stress_mpa"] / area, channels["strain"] * stretch)
    assert W.TENSILE_MODULUS_IMPLAUSIBLE in result.warnings
    assert (W.TENSILE_AREA_DOUBTED in result.warnings) is doubted
