"""The conditions that a split names, and what is loaded with them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.readers.pooling.samples import PART, table
from tests.readers.pooling.test_mixtures import SCATTER
from tests.readers.samples import notes, read


def split(columns, *headers):
    reading = read(table(columns), split_by=headers or tuple(columns))
    assert reading.faults == []
    return reading.tables


def conditions(columns, *headers):
    return split(columns, *headers)[0].values["condition"][::PART]


@pytest.mark.parametrize(
    ("columns", "names"),
    [
        ({"Irradiated": ["No", "Yes", "y"]}, ["unirradiated", "irradiated", "irradiated"]),
        ({"Fluence (10^23 n/m2)": ["0", "3", "3.0"]}, ["unirradiated", "3e+19 n/cm²", "3e+19 n/cm²"]),
        ({"Dose (dpa)": ["", "0,5", "unknown"]}, ["unirradiated", "0.5 dpa", "Dose (dpa) unknown"]),
        ({"Fluence (n/cm2)": ["2e19", "2.2e19"]}, ["2e+19 n/cm²", "2.2e+19 n/cm²"]),
        ({"Fluence (n/cm2)": [SCATTER, "9e19"]}, ["about 3e+19 n/cm²", "9e+19 n/cm²"]),
        ({"Irradiated": ["no", "yes", "yes"], "dpa": ["", "", "2"]}, ["unirradiated", "irradiated", "2 dpa"]),
        ({"Irradiated": ["no", "yes"], "dpa": ["2", "2"]}, ["2 dpa, Irradiated no", "2 dpa"]),
        ({"Note": ["late", "", "irradiated"]}, ["unirradiated", "unirradiated", "irradiated"]),
        (
            {"Condition": ["irradiated"], "Post-irradiation anneal": ["no"]},
            ["irradiated, Post-irradiation anneal no"],
        ),
        ({"Precrack (mm)": ["", ["3.1", "3.2"] * 3]}, ["unirradiated", "precracked"]),
        ({"Dose": ["0", "1-2 dpa"]}, ["unirradiated", "Dose 1-2 dpa"]),
        ({"Capsule": ["Baseline", "W"]}, ["unirradiated", "W"]),
        ({"Zone": ["Base", "Weld", ""]}, ["Base", "Weld", "no Zone"]),
        ({"Type": ["", "V-notch", "Precracked"]}, ["unirradiated", "unirradiated", "Precracked"]),
        ({"Cu (%)": ["0.050", "0.22"]}, ["Cu 0.05 %", "Cu 0.22 %"]),
        ({"Lot": ["007", "Lot 8"], "Depth": ["0.50", "0,5"]}, ["Depth 0.5, Lot 007", "Depth 0.5, Lot 8"]),
        ({"Orientation": ["T-L", "L-T"]}, ["Orientation T-L", "Orientation L-T"]),
        (
            {"Condition": ["", "aged", "aged"], "dpa": ["0", "0", "1"]},
            ["unirradiated", "aged", "aged, 1 dpa"],
        ),
        ({"Condition": ["irradiated", "unirr."], "dpa": ["0", "1"]}, ["unirradiated", "1 dpa"]),
    ],
)
def test_names(columns, names):
    assert conditions(columns) == names
    assert conditions(dict(reversed(columns.items()))) == names


@given(
    st.lists(
        st.tuples(st.sampled_from(["", "0", "1e19", "1.1e19", "5e19"]), st.sampled_from(["", "a", "b"])),
        min_size=1,
        max_size=4,
    )
)
def test_a_name_does_not_depend_on_the_other_series_in_the_file(parts):
    def named(parts):
        return conditions({"Fluence (n/cm2)": [dose for dose, _ in parts], "Lot": [lot for _, lot in parts]})

    assert named(parts) == [named([part])[0] for part in parts]


def test_our_name_for_a_column_serves_as_its_header():
    assert conditions({"Copper (%)": ["0.05", "0.2"]}, "cu_pct") == ["Cu 0.05 %", "Cu 0.2 %"]


def test_long_names_are_cut_and_stay_distinct():
    one, other = conditions({"Lot": ["x" * 300 + "1", "x" * 300 + "2"]})
    assert one != other and len(one) == 200


def test_specimens_named_after_their_values_are_numbered_within_their_condition():
    names = split({"dpa": ["0", "1"]})[0].values["specimen"]
    assert names[:PART] == names[PART:]


def test_a_split_by_fluence_loads_the_irradiations():
    _, irradiations = split({"Irradiation dose (n/cm^2)": ["0", SCATTER, "9e19"]})
    assert irradiations.values["condition"] == ["about 3e+19 n/cm²", "9e+19 n/cm²"]
    assert irradiations.values["fluence_n_cm2"] == [2.983e19, 9e19]


@pytest.mark.parametrize("header", ["Fluence E>0.1 MeV (n/cm2)", "Thermal fluence (n/cm2)", "dpa"])
def test_another_measure_of_dose_is_not_loaded_as_the_fluence(header):
    assert len(split({header: ["0", "3e19"]})) == 1


def test_no_part_of_a_welded_joint_is_the_baseline_of_another():
    columns = {"Zone": ["Base", "Weld"], "dpa": ["0", "1"]}
    assert conditions(columns) == ["Base", "Weld, 1 dpa"]
    assert '--map "Zone=material"' in notes(table(columns), split_by=tuple(columns))
    assert read(table(columns), split_by=("dpa",), columns={"Zone": "material"}).faults == []


def test_an_empty_dose_that_nothing_confirms_is_pointed_out():
    assert "an empty cell was taken for unirradiated" in notes(table({"dpa": ["1", ""]}), split_by=("dpa",))
