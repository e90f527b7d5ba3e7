"""`toughdb assess`, and the options that it shares with `toughdb etm`."""

import pytest

PART = (
    "--geometry",
    "SENB",
    "--thickness-mm",
    25,
    "--width-mm",
    50,
    "--crack-length-mm",
    25,
    "--force-n",
    2e4,
)
STEEL = ("--yield-mpa", 500, "--modulus-gpa", 200, "--t0-c", -60, "--temperature-c", -40, "--format", "json")
both = pytest.mark.parametrize(
    "command", [("assess", *PART, *STEEL), ("etm", *PART, *STEEL, "--etm-n", 0.1)], ids=["assess", "etm"]
)


@both
def test_a_probability_is_the_percentile_as_a_fraction(cli, command):
    fraction, per_cent = cli(*command, "--probability", 0.01), cli(*command, "--percentile", 1)
    assert fraction.json() == per_cent.json() != cli(*command).json()
    assert fraction.err == per_cent.err == ""


@both
def test_a_percentile_below_one_stays_in_per_cent_and_says_so(cli, command):
    outcome = cli(*command, "--percentile", 0.05)
    assert "taken as 0.05 %" in outcome.err and "--probability 0.0005" in outcome.err
    assert outcome.json() == cli(*command, "--probability", 0.0005).json()


@both
@pytest.mark.parametrize(
    ("more", "code", "words"),
    [
        (("--probability", 5), 1, "For 5 %, give 0.05."),
        (("--probability", 0), 1, "Give a fraction"),
        (("--probability", "nan"), 1, "Give a fraction"),
        (("--probability", 0.05, "--percentile", 5), 2, "give only one"),
        (("--uts-mpa", 400), 1, "--uts-mpa 400 is below --yield-mpa 500."),
    ],
)
def test_a_refusal_names_the_options(cli, command, more, code, words):
    outcome = cli(*command, *more)
    assert (outcome.code, outcome.out) == (code, "")
    assert words in outcome.err


def test_a_users_own_word_is_not_turned_into_an_option(cli):
    assert "the geometry width_mm." in cli("assess", *PART, *STEEL, "--geometry", "width_mm").err


def test_a_stored_case_takes_no_probability(cli):
    assert "leave out --probability" in cli("assess", "--case", "F", "--probability", 0.05).err
