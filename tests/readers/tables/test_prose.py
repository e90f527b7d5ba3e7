"""Text that is no table, and rows that hold no test. All data are synthetic."""

import pytest

from tests.paths import CASES
from tests.readers.samples import notes, only_table, read, saved, values, xlsx_book

TESTS = [["Specimen", "Material", "T (°C)", "KV (J)"], [1, "A", -50, 12], [2, "A", 0, 45]]
PROSE = {
    "dictionary": "Column|Description|Unit\nMaterial|Steel name\nTemperature|Test temperature|°C\n"
    "Energy|Absorbed energy|J\nCu|Copper|%\nHeat|Heat number",
    "German": "Werkstoff|Bezeichnung des Stahls\nSchmelze|Nummer der Schmelze\nCu|Kupfergehalt\nNi|Nickelgehalt",
    "examples": "Material|Nome do aço|A508\nCu|Cobre|0.05\nNi|Níquel|0.7\nMn|Manganês|1.4",
    "across": "Material|Specimen|T (°C)|KV (J)\nname of the steel|its stamp|that of the bath|read from the dial",
    "ranges": "Column|Min|Max\nMaterial\nTemperature (°C)|-196|300\nEnergy (J)|0|300",
    "changes": "Version|Date|Material|Heat|Change\n1|2020|A|123|Corrected the energies",
    "corrections": "Date|Specimen|Old T|Energy (J)|Material|Modification\n2020|7|20|45|A|typing error",
    "references": "No|Material|Grade|Authors|Title\n1|A|A508|Anonymous|On steel",
    "form": "Material:||Heat:\nOperator:||Date:",
    "labels": "Matériau\nEchantillon\nType d'éprouvette",
    "parameters": "Material|A508\nSpecimen|7\nTemperature|20|°C\nEnergy|45|J",
}


@pytest.mark.parametrize("options", [{}, {"values": {"material": "X"}}])
@pytest.mark.parametrize("sheet", PROSE)
def test_sheet_of_prose_is_skipped_with_a_note(sheet, options):
    content = saved(xlsx_book(Data=TESTS, About=[line.split("|") for line in PROSE[sheet].split("\n")]))
    assert only_table(content, **options).kind == "charpy"
    assert "sheet About: skipped" in notes(content, **options)


def test_case_of_a_glossary():
    assert len(only_table((CASES / "tables" / "glossary_sheet.xlsx").read_bytes()).rows) == 10


def test_case_of_unfilled_labels_beside_a_curve():
    content = (CASES / "tensile" / "unfilled_parameters.xlsx").read_bytes()
    assert only_table(content, values={"material": "X", "temperature_c": "20"}).kind == "tensile_curve"


@pytest.mark.parametrize(
    "content",
    [
        "material\nJRQ\nSteel\nW\n",
        "material,grade,reference\nA,A508,A report on the steel of the upper shell\n",
        "material,form,note\nB,plate,It was cut from the middle of the ingot\nC,weld,\n",
        "material,cu_pct,version\nA,0.1,2\n",
    ],
)
def test_wordy_table_of_materials_is_read(content):
    assert len(values(content)["material"]) == content.count("\n") - 1


def test_legend_under_a_table_adds_no_rows():
    assert only_table(
        "Material: A\nT (°C),KV (J)\n0,45\n\nT,test temperature\nKV,absorbed energy\n"
    ).rows == [3]


@pytest.mark.parametrize("count", [3, 500])
@pytest.mark.parametrize(
    "filler", [["A", None, None], ["A", 0, 0], [None, -17.78, 0], [0, "#N/A", "#DIV/0!"]]
)
def test_unused_rows_of_a_template_are_skipped(filler, count):
    content = saved(xlsx_book(S=[*TESTS, *([number, *filler] for number in range(3, 3 + count))]))
    assert values(content)["energy_j"] == [12, 45]
    assert "unused rows" in notes(content)


@pytest.mark.parametrize("last", [[[3, "A", 0, None]], [[n, "A", 20, "#REF!"] for n in (3, 4, 5)]])
def test_tests_that_lack_their_result_are_still_refused(last):
    assert len(read(saved(xlsx_book(S=[*TESTS, *last]))).faults) == len(last)
