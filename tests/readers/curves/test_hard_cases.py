"""The tensile files of tests/data/cases, and others of their kinds."""

import numpy as np
import pytest
from pytest import approx

from tests.paths import CASES
from tests.readers.curves.exports import FORCE, GAUGE, STRAIN, STRESS, TIME, TRAVEL
from tests.readers.curves.samples import assert_close, curve, first, record, samples
from tests.readers.samples import as_text, notes, only_fault, read, saved, xlsx_book
from toughdb.faults import FaultCode
from toughdb.mechanics.tensile import evaluate_curve
from toughdb.mechanics.warnings import WarningCode
from toughdb.readers import ReadOptions, read_file
from toughdb.readers.curves.nameless import name_channels
from toughdb.readers.formats.grid import Grid

NAMED = {"material": "X"}
SIZED = NAMED | {"area_mm2": "50", "gauge_length_mm": "50"}
PLAIN = {"Force (N)": FORCE, "Strain (%)": 100 * STRAIN}
TRUE_STRESS, TRUE_STRAIN = STRESS * (1 + STRAIN), np.log1p(STRAIN)


def case(name, values=(), **options):
    content = (CASES / "tensile" / name).read_bytes()
    return read_file(name, content, ReadOptions(values=NAMED | dict(values), **options))


def evaluated(reading):
    assert reading.faults == []
    (found,) = map(first, reading.tables)
    stress = found["stress_mpa"] if "stress_mpa" in found else found["force_n"] / found["area_mm2"]
    return evaluate_curve(stress, found.get("strain"), displacement_mm=found.get("displacement_mm"))


@pytest.mark.parametrize(
    ("name", "options", "note"),
    [
        ("true_columns.csv", {}, "converted from true"),
        (
            "true_columns.csv",
            {"columns": {"e_true": "strain", "Sigma_true": "stress_mpa"}},
            "converted from true",
        ),
        ("unfilled_parameters.xlsx", {}, "not filled in"),
        ("negative_force.csv", {"values": SIZED}, "read as tension"),
        ("header_point_samples_comma.txt", {}, ""),
        ("strain_in_thousandths_of_pct.csv", {"units": {"Strain (%)": "10^-3 %"}}, ""),
        ("extension_with_steel_slope.csv", {"values": {"gauge_length_mm": "25"}}, "an extensometer's"),
        ("map_matches_nothing.csv", {"columns": {"x": "strain", "Curve1": "stress_mpa"}}, ""),
        ("specimen_number_a.csv", {}, ""),
        ("specimen_number_b.csv", {}, ""),
    ],
)
def test_the_case_gives_its_right_result(name, options, note):
    reading = case(name, **options)
    result = evaluated(reading)
    assert result.modulus_gpa == approx(205, abs=2)
    assert result.rp02_mpa == approx(404.7, abs=3)
    assert result.rm_mpa == approx(560, abs=1)
    assert result.ag_pct == approx(13.7, abs=0.4)
    assert reading.tables[0].values["specimen"][0].startswith(name.partition(".")[0])
    assert not note or any(note in said for said in reading.notes)
    assert (WarningCode.TENSILE_SIGN_REVERSED in result.warnings) == (name == "negative_force.csv")


def test_a_position_without_a_unit_is_named_and_its_unit_reads_it():
    size = {"diameter_mm": "12.7"}
    assert any('--unit "POSIT=' in note for note in case("posit_column.csv", size, units={"EXT": "%"}).notes)
    result = evaluated(case("posit_column.csv", size, units={"EXT": "%", "POSIT": "in"}))
    assert (result.rm_mpa, result.rp02_mpa) == approx((848.5, 564), abs=1)


def test_an_unknown_channel_that_stretches_is_named_and_no_other():
    others = {"No": np.arange(len(TIME)), "CH1": FORCE / 7, "CH2": np.cos(TIME * 50), "CH3": 5 * TIME}
    content = record({"Time (s)": TIME, "Force (N)": FORCE, "Stroke (mm)": TRAVEL, "CH4": STRAIN} | others)
    (note,) = read(content, values=SIZED).notes
    assert '--map "CH4=COLUMN"' in note
    assert_close(curve(content, SIZED, columns={"CH4": "strain"}), strain=STRAIN)


def test_engineering_columns_are_preferred_to_true_ones():
    true = {"True stress (MPa)": 1.1 * TRUE_STRESS, "True strain": 1.1 * TRUE_STRAIN}
    found = curve(record(true | {"Stress (MPa)": STRESS, "Strain": STRAIN}), NAMED)
    assert_close(found, stress_mpa=STRESS, strain=STRAIN)


def test_channels_can_be_named_as_true():
    columns = {"x": "true_strain", "y": "true_stress_mpa"}
    found = curve(record({"x": TRUE_STRAIN, "y": TRUE_STRESS}), NAMED, columns=columns)
    assert_close(found, stress_mpa=STRESS, strain=STRAIN)
    fault = only_fault(record({"Strain": TRUE_STRAIN, "True stress (MPa)": TRUE_STRESS}), values=NAMED)
    assert '"Strain=true_strain"' in fault.remedy


def test_a_negative_load_without_a_neck_needs_the_users_word():
    content = record({name: -values[:80] for name, values in PLAIN.items()})
    assert "may be a compression test" in only_fault(content, values=SIZED).problem
    assert_close(curve(content, SIZED, columns={"Force (N)": "force_n"}), strain=STRAIN[:80])


@pytest.mark.parametrize("columns", [{}, {"Force (N)": "force_n"}])
def test_a_compression_test_is_refused(columns):
    strain = np.concatenate([np.linspace(0, 0.002, 20), np.linspace(0.003, 0.5, 80)])
    force = 50 * np.minimum(200e3 * strain, 400 * (-np.log1p(-strain) / 0.002) ** 0.1) / (1 - strain)
    content = record({"Force (N)": -force, "Strain (%)": -100 * strain})
    assert "is a compression test" in only_fault(content, values=SIZED, columns=columns).problem


def with_commas(*above):
    return "".join(f"{line}\n" for line in above) + record(PLAIN, separator="\t").replace(".", ",")


@pytest.mark.parametrize("decimal", [None, "comma"])
@pytest.mark.parametrize(
    ("above", "area"),
    [
        (["Area\t50.000\tmm2"], 50),
        (["Area\t50,000\tmm2"], 50),
        (["Thickness\t2.5\tmm", "Width\t20.000\tmm"], 50),
        (["Thickness: 2,500 mm", "Width: 20.000 mm"], 50),
        (["Area\t1.250\tmm2", "Speed\t0,5\tmm/min"], 1250),
    ],
)
def test_a_header_number_has_its_own_decimal_mark(above, area, decimal):
    content = with_commas(*above).replace("Force (N)", "Force (N)" if area == 50 else "Force (daN)")
    assert curve(content, NAMED, decimal=decimal)["area_mm2"] == area


def test_a_header_number_that_nothing_settles_is_a_fault():
    fault = only_fault(with_commas("Area\t1.250\tmm2"), values=NAMED)
    assert (fault.code, fault.row) == (FaultCode.DECIMAL_MARK, 1)


def test_the_scale_of_the_case_is_suggested():
    (fault,) = case("strain_in_thousandths_of_pct.csv").faults
    assert '--unit "Strain (%)=10^-3 %"' in fault.remedy


@pytest.mark.parametrize(
    ("header", "factor", "unit"),
    [("Strain (%)", 1, "mm/mm"), ("Strain (mm/mm)", 100, "%"), ("Strain (%)", 1e6, "µm/m")],
)
def test_a_strain_that_belies_its_unit_is_a_fault_with_the_right_one(header, factor, unit):
    content = record({header: factor * STRAIN, "Stress (MPa)": STRESS})
    assert f'"{header}={unit}"' in only_fault(content, values=NAMED).remedy
    assert_close(curve(content, NAMED, units={header: unit}), strain=STRAIN)


@pytest.mark.parametrize("header", ["Extension (mm)", "Displacement (mm)", "Weg (mm)", "Déplacement (mm)"])
def test_a_length_is_the_extensometers_only_with_a_steels_slope(header):
    stiff, soft = (record({"Force (N)": FORCE, header: length}) for length in (GAUGE * STRAIN, TRAVEL))
    assert_close(curve(stiff, SIZED), strain=STRAIN)
    assert "--set gauge_length_mm" in notes(stiff, values=NAMED | {"area_mm2": "50"})
    assert "strain" not in curve(stiff, SIZED, columns={header: "displacement_mm"})
    assert "strain" not in curve(soft, SIZED)
    assert notes(soft, values=NAMED | {"area_mm2": "50"}) == ""


@pytest.mark.parametrize(
    ("label", "value", "name"),
    [
        ("Specimen number", 2, "f"),
        ("Proben-Nr.", 12, "f"),
        ("N° éprouvette", 1, "f"),
        ("CP", 3, "f"),
        ("Specimen number", 4711, "4711"),
        ("Specimen ID", 7, "7"),
    ],
)
def test_a_running_number_is_no_name(label, value, name):
    assert curve(record(PLAIN, [[label, value]]), SIZED)["specimen"] == name


@pytest.mark.parametrize(
    "form",
    [
        [["Material"], ["Specimen ID"], ["Operator"]],
        [["Werkstoff"], ["Probenkennung"], ["Prüfer", "A. B."]],
        [["Material:"], ["Espessura", None, "mm"], ["Largura", None, "mm"]],
    ],
)
def test_an_unfilled_form_is_no_table(form):
    book = xlsx_book(Parameters=form, Data=[list(PLAIN), *samples(*PLAIN.values())])
    assert_close(curve(saved(book), SIZED), strain=STRAIN)


def test_wrong_units_and_missing_values_are_reported_together():
    content = record({"Force (kN)": FORCE, "Strain (mm/mm)": 100 * STRAIN})
    faults = read(content, values={"area_mm2": "50"}).faults
    assert [fault.column for fault in faults] == ["Force (kN)", "Strain (mm/mm)", None]


def test_the_right_unit_of_a_force_is_suggested():
    content = record({"Force (kN)": FORCE, "Strain (%)": 100 * STRAIN})
    assert '"Force (kN)=N"' in only_fault(content, values=SIZED).remedy


@pytest.mark.parametrize(
    ("above", "strain", "stress"),
    [
        ([], "eps_t", "sig_t"),
        ([], "Strain", "Flow stress"),
        ([["True stress-strain curve"]], "Strain", "Stress"),
    ],
)
def test_a_hint_of_true_values_is_asked_about(above, strain, stress):
    content = record({strain: TRUE_STRAIN, stress: TRUE_STRESS}, above)
    assert "may be true" in only_fault(content, values=NAMED).problem
    columns = {strain: "true_strain", stress: "true_stress_mpa"}
    assert_close(curve(content, NAMED, columns=columns), stress_mpa=STRESS, strain=STRAIN)


def test_an_offset_line_beside_a_curve_is_no_test():
    rows = [["Strain (%)", "Stress (MPa)"] * 2, *samples(100 * STRAIN, STRESS)]
    rows[1] += [0.2, 0]
    rows[2] += [0.5, 615]
    assert_close(curve(saved(xlsx_book(Data=rows)), NAMED), stress_mpa=STRESS)


def test_a_sheet_of_parameters_may_have_its_specimens_across():
    data = [list(PLAIN), *samples(*PLAIN.values())]
    sizes = [[None, "A", "B"], ["Width (mm)", 20, 19], ["Thickness (mm)", 2.5, 2.5]]
    reading = read(saved(xlsx_book(Sizes=sizes, B=data, A=data)), values=NAMED)
    assert [(c["specimen"], c["area_mm2"]) for c in map(first, reading.tables)] == [("B", 47.5), ("A", 50)]


def test_a_unit_that_is_not_known_is_asked_for_and_not_guessed():
    content = record({"Stress (tonf/in2)": STRESS / 15.444, "Stroke (mm)": TRAVEL})
    assert "tonf/in2" in only_fault(content, values=NAMED).problem


@pytest.mark.parametrize("header", ["Sensor (mm)", "Gauge length (mm)"])
def test_a_load_beside_one_unknown_length_asks_what_that_is(header):
    content = record({"Force (N)": FORCE, header: TRAVEL})
    assert f'--map "{header}=COLUMN"' in only_fault(content, values=SIZED).remedy


@pytest.mark.parametrize(("head", "x", "y"), [([], "unnamed B", "unnamed A"), ([["y1", "x1"]], "x1", "y1")])
def test_two_nameless_columns_are_told_apart_by_their_shape(head, x, y):
    content = as_text([*head, *samples(STRESS, STRAIN)], "\t")
    assert f'--map "{x}=strain" --map "{y}=stress_mpa"' in only_fault(content, values=NAMED).remedy


def test_two_columns_of_another_shape_are_no_curve():
    assert name_channels(Grid(samples(TIME, STRAIN), range(len(TIME)))) is None


def test_the_gauge_length_is_asked_for_with_the_area():
    (fault,) = case("negative_force.csv").faults
    assert fault.problem == "the curve lacks the cross-section and the gauge length"


def test_a_spreadsheets_error_in_the_clock_costs_no_sample():
    content = record({"Time (s)": TIME} | PLAIN).replace("\n0.0,", "\n#DIV/0!,")
    assert "#DIV/0!" in content
    assert_close(curve(content, SIZED), strain=STRAIN)
