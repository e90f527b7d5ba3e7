"""Tables shaped like published data sets, with many columns and long headers. All values are synthetic."""

import pytest

from tests.paths import CASES
from tests.readers.samples import as_text, notes, read, values
from toughdb.readers.headers.column_names import match_header
from toughdb.readers.kinds import KINDS

SHIFTS = "material;Irradiation temperature (C);Fluence (n/cm2);DT41J (C)\n"


def claimed(columns, **options):
    """Check which headers are read as what. Each column is a header, our name or None, and its cells."""
    count = max(len(column) - 2 for column in columns)
    rows = zip(*([header, *(cells * count)[:count]] for header, _, *cells in columns), strict=True)
    reading = read(as_text(list(rows)), **options)
    assert reading.faults == []
    headers = {header for header, *_ in columns}
    found = {
        r.header: r.column for t in reading.tables for r in t.readings if r.column and r.header in headers
    }
    assert found == {header: name for header, name, *_ in columns if name}
    return reading.tables


def test_a_charpy_data_set():
    columns = [
        ("Reference", None, "Report 12 (1998)"),
        ("DOI", None, "10.0000/x"),
        ("Material", "material", "Steel 1"),
        ("Material grade", None, "A533B"),
        ("Material type", None, "Low alloy steel"),
        ("Product form", "product_form", "SRM"),
        ("C (wt.%)", "c_pct", 0.2),
        ("Chemical composition Cu (wt%)", "cu_pct", 0.14),
        ("Ni content [mass %]", "ni_pct", 0.8),
        ("Cu (at.%)", None, 0.12),
        ("Heat treatment", None, "Quenched and tempered"),
        ("Austenitizing temperature (°C)", None, 880),
        ("Tempering temperature (°C)", None, 650),
        ("Tempering time (h)", None, 12),
        ("Grain size (µm)", None, 20),
        ("Yield strength (MPa)", None, 480),
        ("Ultimate tensile strength (MPa)", None, 620),
        ("Total elongation (%)", None, 25),
        ("Specimen type", None, "CVN"),
        ("Specimen orientation", "orientation", "T-L"),
        ("Specimen length (mm)", None, 55),
        ("Specimen width (mm)", None, 10),
        ("Specimen width (in)", None, 0.394),
        ("Specimen thickness (mm)", None, 10),
        ("Notch depth (mm)", None, 2),
        ("Notch angle (deg)", None, 45),
        ("Impact velocity (m/s)", None, 5.5),
        ("Pendulum energy (J)", None, 300),
        ("Charpy impact test temperature (°C)", "temperature_c", -60, -20, 20, 100),
        ("Test temperature uncertainty (°C)", None, 1),
        ("Charpy V-notch absorbed energy, KV (J)", "energy_j", 8, 35, 90, 150),
        ("Absorbed energy ± (J)", None, 1),
        ("Absorbed energy (predicted) (J)", None, 9, 33, 95, 148),
        ("Normalized impact energy (J/cm2)", None, 10, 44, 112, 188),
        ("Upper shelf energy (J)", None, 150),
        ("Transition temperature (°C)", None, -5),
        ("T41J (°C)", None, -15),
        ("Charpy lateral expansion (mils)", "lateral_expansion_mm", 4, 20, 55, 80),
        ("Shear fracture surface area (%)", "shear_pct", "<5", 20, 60, 100),
        ("Instrumented?", None, "No"),
    ]
    assert [table.kind for table in claimed(columns)] == ["charpy", "materials"]


def test_a_surveillance_data_set():
    columns = [
        ("Country", None, "X"),
        ("Plant", "plant", "P1"),
        ("Reactor type", None, "PWR"),
        ("Status", None, "operating"),
        ("Heat ID", "material", "H1"),
        ("Product Form", "product_form", "F"),
        ("Cu [wt%]", "cu_pct", 0.05),
        ("wt_percent_Ni", "ni_pct", 0.7),
        ("at_percent_Ni", None, 0.66),
        ("EFPY", None, 2, 9, 20),
        ("Average neutron fluence, E > 1 MeV (10^19 n/cm2)", "fluence_n_cm2", 0.5, 2, 4),
        ("Fluence (E>0.1 MeV) (n/cm2)", None, 1.2e19, 5e19, 9e19),
        ("log(fluence)", None, 18.7, 19.3, 19.6),
        ("Fluence uncertainty (%)", None, 13),
        ("Fluence factor", None, 0.81, 1.19, 1.36),
        ("Average neutron flux (n/cm2/s)", "flux_n_cm2_s", 8e10),
        ("Temperature [C]", "irradiation_temperature_c", 288),
        ("YS(u) [MPa]", None, 450),
        ("YS(i) [MPa]", None, 470, 490, 510),
        ("Yield strength (MPa)", None, 470, 490, 510),
        ("UTS(u) Known?", None, "YES"),
        ("CVN (upper shelf) [J]", None, 180, 170, 165),
        ("Unirradiated T41J [C]", None, -40),
        ("Irradiated T41J [C]", None, -25, -10, 0),
        ("Measured Charpy transition temperature shift ΔT41J [°C]", "reported_t41j_shift_c", 15, 30, 40),
        ("Predicted ΔT41J [°C]", None, 14, 28, 39),
        ("ΔT41J (E900) [°C]", None, 14, 28, 39),
        ("ΔT41J residual [°C]", None, 1, 2, 1),
        ("ΔT68J [°C]", None, 17, 33, 45),
        ("ΔT0 [°C]", None, 17, 33, 45),
        ("Chemistry factor (°F)", None, 31),
    ]
    assert [table.kind for table in claimed(columns)] == ["irradiations", "materials"]


@pytest.mark.parametrize(
    "headers",
    [
        "Prüftemperatur T in °C;Verbrauchte Schlagenergie KV2 in J",
        "Température de l'essai (°C);Énergie absorbée par l'éprouvette (J)",
        "Temperatura do ensaio Charpy (°C);Energia absorvida no impacto (J)",
    ],
)
def test_long_headers_in_other_languages(headers):
    found = values(f"Material;{headers}\nA;-20;45,5\n")
    assert (found["temperature_c"], found["energy_j"]) == ([-20], [45.5])


def test_the_impact_tests_temperature_is_not_that_of_a_strength():
    found = values("Material;Yield (MPa);Impact test temperature (°C);Cu (%)\nA;450;-20;0.1\n")
    assert found.keys() == {"material", "cu_pct", "cu_pct_less_than"}


def test_a_temperature_under_the_title_of_a_heat_treatment_is_not_the_tests():
    content = "Material,Tempering,Test,KV\n,Temperature,Temperature,\n,°C,°C,J\nA,650,20,100\n"
    assert values(content)["temperature_c"] == [20]


@pytest.mark.parametrize(
    "header",
    [
        *("wt_percent_Cu", "wt% Cu", "Cu_wt_pct", "WtPctCu", "pct_Cu", "Weight percent copper", "w(Cu) / %"),
        *(
            "Mass fraction of Cu (%)",
            "Gew.-% Cu",
            "Kupfergehalt in %",
            "Cu-Gehalt [Masse-%]",
            "Cu concentration",
        ),
        *("Teneur en cuivre (% massique)", "Teor de Cu (% em peso)", "Copper, Cu (wt. %)", "Bulk Cu (wt%)"),
    ],
)
def test_an_elements_content_in_any_order_of_words(header):
    assert values(f"material;{header}\nA;0.2\n")["cu_pct"] == [0.2]


@pytest.mark.parametrize(
    "header",
    [
        "at_percent_Cu",
        "Cu at%",
        "Cu+Ni (wt%)",
        "Effective Cu (wt%)",
        "Mass (g)",
        "Weight (N)",
        "Mass fraction Cu",
    ],
)
def test_what_is_no_content_by_mass(header):
    claim = match_header(header, KINDS["materials"])
    assert claim is None or claim.doubtful


def test_chemistry_and_product_form_beside_shifts():
    shifts, materials = read((CASES / "tables/wt_percent_prefix.csv").read_bytes()).tables
    assert shifts.values["irradiation_temperature_c"] == [288] * 4
    assert materials.values["product_form"] == ["weld", "plate"]
    assert [materials.values[f"{e}_pct"][0] for e in ("cu", "ni", "mn", "p")] == [0.2, 0.6, 1.4, 0.012]


def test_a_condition_is_named_after_its_fluence():
    content = (CASES / "tables/shifts_without_capsule.csv").read_bytes()
    assert values(content)["condition"] == ["1e+19 n/cm², 288 °C", "3e+19 n/cm², 288 °C"] * 2
    assert "named after its fluence" in notes(content)


def test_such_a_name_does_not_depend_on_the_other_rows():
    rows = ["A;288;1e19;60\n", "A;270;1e19;80\n", "A;288;1.00004e19;62\n"]
    together = values(SHIFTS + "".join(rows))["condition"]
    assert together == [values(SHIFTS + row)["condition"][0] for row in rows]
    assert len(set(together)) == 3


def test_irradiations_that_differ_in_their_shift_alone_stay_apart():
    found = values(SHIFTS + "A;288;0;0\nA;288;1e19;60\nA;288;1e19;66\n")
    assert found["condition"] == ["1e+19 n/cm², 288 °C", "1e+19 n/cm², 288 °C #2"]


def test_only_the_rows_without_a_capsule_are_so_named():
    content = "material;capsule;Fluence (n/cm2);DT41J (C)\nA;X;1e19;60\nA;;2e19;70\n"
    assert values(content)["condition"] == ["X", "2e+19 n/cm²"]
