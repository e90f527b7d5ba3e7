"""A column that shows different materials in one data set is refused, and a sound one is not."""

import pytest

from tests.readers.pooling.samples import PART, rows, table
from tests.readers.samples import notes, only_fault, read, saved, xlsx_book
from toughdb.ingest.inputs import Upload, gather
from toughdb.readers import ReadOptions

SCATTER = ["2.7e19", "2.85e19", "2.9e19", "3.05e19", "3.1e19", "3.3e19"]

MIXED = [
    ("Irradiated Specimen", "No", "Yes"),
    ("Irradiated? (Y/N)", "N", "Y"),
    ("is_irradiated", "0", "1"),
    ("IrradiationFlag", "FALSE", "TRUE"),
    ("Irr.", "U", "I"),
    ("Irradiated", "No", "Yes (annealed)"),
    ("Irradiated", "No", "twice"),
    ("Baseline", "x", ""),
    ("Source", "As received", "Irradiated"),
    ("Irradiation environment", "", "helium"),
    ("Irradiation Status", "Unirradiated", "Irradiated"),
    ("Unirradiated", "yes", "no"),
    ("Probe bestrahlt", "nein", "ja"),
    ("Éprouvette irradiée", "non", "oui"),
    ("Irradiado", "", "sim"),
    ("Group", "Unirradiated", "Neutron irradiated"),
    ("Remarks", "", "irradiated in HFIR"),
    ("Serie", "unbestrahlt", "bestrahlt"),
    ("Irradiation Dose (dpa)", "0", "2.5"),
    ("Schädigungsdosis", "-", "0,15"),
    ("Neutron exposure", "none", "high"),
    ("Fast fluence E>0.1 MeV (10^19 n/cm2)", "N/A", "4.1"),
    ("Φ", "0", "3.1E+23"),
    ("Level", "0", "3 dpa"),
    ("Capsule ID", "UNIRR", "U"),
    ("Irradiation facility", "", "BR2"),
    ("Irradiation Temperature (C)", "", "290"),
    ("Specimen Location", "Base Metal", "Seam Weld Metal"),
    ("Xyz", "BM", "HAZ"),
    ("Product form", "P", "W"),
    ("Product form", "Plate", "Forging"),
    ("Note", "Base metal", "Weld"),
    ("Comments", "", "HAZ"),
    ("Kerblage", "Grundwerkstoff", "Schweißgut"),
    ("Bereich", "GW", "WEZ"),
    ("Prélèvement", "Métal de base", "Zone affectée thermiquement"),
    ("Região", "Metal de base", "Metal de solda"),
    ("Notch position", "Weld centreline", "FL+2"),
    ("Weld?", "no", "yes"),
    ("Sampled from", "Plate B-7 near surface", "Girth weld 72W root"),
    ("Specimen Type", "", "Pre-Cracked"),
    ("Specimen Type", "CVN", "PCVN"),
    ("Precracked", "N", "Y"),
    ("Notch", "V", "U"),
    ("Pre-crack length (mm)", "", "3.1"),
    ("Remarks", "", "Specimen was precracked"),
    ("Notes", "Base metal, 1/4T", "Weld metal, as welded"),
    ("Weld/Base", "B", "W"),
    ("Probenform", "ISO-V", "angerissen"),
    ("Type", "entaillée", "préfissurée"),
    ("Entalhe", "Entalhe em V", "pré-trincado"),
    ("Cu, wt.%", "0.05", "0.22"),
    ("wt% Ni", "0.2", "0.9"),
    ("Chemical composition: Copper", "0.04", "0.12"),
    ("P (ppm)", "40", "190"),
    ("Kupfergehalt (%)", "0,05", "0,22"),
]


@pytest.mark.parametrize(("header", "one", "other"), MIXED)
def test_a_mixture_is_refused_and_both_remedies_settle_it(header, one, other):
    content = table({header: [one, other]})
    fault = only_fault(content)
    assert (fault.code, fault.column) == ("pooled-tests", header)
    assert f'--split-by "{header}"' in fault.remedy
    parted, pooled = read(content, split_by=(header,)), read(content, columns={header: "extra"})
    assert parted.faults == pooled.faults == []
    conditions = parted.tables[0].values["condition"]
    assert conditions == [conditions[0]] * PART + [conditions[-1]] * PART
    assert conditions[-1] not in (conditions[0], "unirradiated")
    assert "condition" not in pooled.tables[0].values


@pytest.mark.parametrize("kind", ["toughness", "tensile"])
@pytest.mark.parametrize(
    "columns", [{"dpa": ["0", "1"]}, {"Zone": ["Base", "Weld"]}, {"Cu (%)": ["0.05", "0.3"]}]
)
def test_toughness_and_tensile_tests_are_kept_apart_too(kind, columns):
    assert only_fault(table(columns, kind)).code == "pooled-tests"


@pytest.mark.parametrize(
    "columns",
    [
        {"Irradiated": ["yes", "yes"]},
        {"Dose (dpa)": ["3", "3"]},
        {"Condition": ["irr", "irr"], "Fluence": ["2e19", "3e19"]},
        {"Condition": ["irr", "irr"], "Dose": ["low", "high"]},
        {"Condition": ["annealed", "annealed"], "Fluence": ["", "3e19"]},
        {"Condition": ["unirradiated", "W"], "Fluence": ["1e19", "1e19"]},
    ],
)
def test_irradiation_that_the_condition_does_not_show_is_refused(columns):
    assert only_fault(table(columns)).column == [*columns][-1]


@pytest.mark.parametrize(
    "columns",
    [
        {"Irradiated": ["No", "No"], "Dose (dpa)": ["0", ""]},
        {"Material": ["A", "B"], "Zone": ["Base", "Weld"], "Cu (%)": ["0.05", "0.3"], "Lot": ["1", "2"]},
        {"Orientation": ["T-L", "L-T"], "Notch": ["V", "U"]},
        {"Condition": ["baseline", "W"], "Fluence": ["0", SCATTER], "Irradiated": ["no", "yes"]},
        {"Condition": ["W"], "Fluence": [["3e19", "", "", "", "", ""]]},
        {"Condition": ["baseline", "W"], "Capsule": ["W", "W"]},
        {"Fluence": ["0", "0"], "Capsule": ["W", "W"], "Irradiation temperature (°C)": ["290", "290"]},
        {"Cu (%)": [["0.22", "0.25", "0.31", "0.27", "0.24", "0.29"]], "Ni (%)": [["0.6", "0.7"] * 3]},
        {"Remarks": ["weld defect on the fracture surface", "crack ran into base metal"]},
        {"Remarks": ["", "to be irradiated"]},
        {"Remarks": ["", "reference for irradiated set"]},
        {
            "Reference": ["Irradiated steels, a review", "Toughness of irradiated plate"],
            "Dose unit": ["dpa", "dpa"],
        },
        {"Condition": ["W", "W"], "Fluence": ["3e19", ""]},
        {"Surface": ["smooth", "rough"], "Notch side": ["H", "B"]},
        {"Operator": ["BM", "MS"], "Shift": ["B", "W"]},
        {"Influence of striker": ["2", "2"]},
        {"Zone": [["Weld", "", "", "", "", ""]]},
        {"Material": ["Weld 72W", "Weld 72W"], "Note": ["weld", ""]},
        {"Product form": ["Plate", "Base metal"]},
        {"Specimen type": ["CVN", ""]},
        {"Fracture location": ["Base metal", "Weld"]},
        {"Welding flux": ["80", "124"], "Code": ["1E17", "1E2"]},
        {"EOL fluence": ["3e19", "3e19"]},
        {"P (kN)": ["0.01", "0.2"], "V": ["0.1", "1.5"]},
        {"Pre-irradiation hardness": ["200", "210"], "Irradiation": ["none", "none"]},
    ],
    ids=lambda columns: "+".join(columns),
)
def test_sound_tables_load_with_no_word_of_pooling(columns):
    assert "--split-by" not in notes(table(columns))


def test_irradiated_strengths_do_not_pass_for_unirradiated_ones():
    content = "Material,Temperature (°C),Yield (MPa),Dose (dpa)\nA,20,500,0\nA,100,600,2\n"
    assert only_fault(content).column == "Dose (dpa)"
    assert read(content, split_by=("Dose (dpa)",)).tables[0].values["condition"] == ["unirradiated", "2 dpa"]


def test_all_columns_are_reported_at_once_with_splits_that_settle_them_all():
    content = table(
        {
            "Irradiated": ["no", "yes", "yes", "yes"],
            "dpa": ["", "0.02", "0.06", "0.06"],
            "Dose (n/cm2)": ["", "1e19", "4e19", "4e19"],
            "Zone": ["base", "base", "base", "weld"],
        }
    )
    faults = read(content).faults
    assert {fault.column for fault in faults} == {"Irradiated", "dpa", "Dose (n/cm2)", "Zone"}
    (offer,) = {fault.wants[0] for fault in faults}
    splits = tuple(want.value for want in (offer, *offer.also))
    assert splits == ("Irradiated", "Dose (n/cm2)", "Zone")
    assert len(set(read(content, split_by=splits).tables[0].values["condition"])) == 4
    assert read(content, split_by=splits).faults == []


def test_to_pass_over_one_sign_of_irradiation_is_to_pool_the_tests():
    content = table({"Irradiated": ["no", "yes"], "Irradiation dose (dpa)": ["", "2"]})
    assert read(content, columns={"Irradiated": "extra"}).faults == []
    assert read(content, columns={"Irradiated": "condition"}).faults == []


def test_what_only_may_matter_gets_one_note_where_it_varies():
    found = notes(table({"Depth": ["1/4T", "3/4T"], "Lot": ["7", "8"], "Heat treatment": ["QT", "QT"]}))
    assert "Depth, Lot vary within a data set" in found
    assert "treatment" not in found
    assert "it varies" in notes(table({"Lab": ["X", "Y"]}, "toughness"))


def test_parts_in_different_files_are_compared():
    files = [Upload(f"{zone}.csv", table({"Zone": [zone]}).encode()) for zone in ("Base", "Weld")]
    (fault,) = gather(files, ReadOptions()).faults
    assert (fault.file, fault.code) == ("Weld.csv", "pooled-tests")
    assert "Base.csv" in fault.problem
    assert gather(files, ReadOptions(split_by=("Zone",))).faults == []
    assert gather(files, ReadOptions(columns={"Zone": "extra"})).faults == []


@pytest.mark.parametrize("names", [("Unirradiated", "Irradiated"), ("Base metal", "Weld metal")])
def test_the_name_of_a_sheet_counts_as_a_column(names):
    book = [Upload("f.xlsx", saved(xlsx_book(**{name: rows({"Material": ["A"]}) for name in names})))]
    (fault,) = gather(book, ReadOptions()).faults
    assert (fault.sheet, fault.wants[0].value) == (names[1], "sheet")
    parted = gather(book, ReadOptions(split_by=("sheet",)))
    assert parted.faults == []
    assert [t.values["condition"][0].lower() for t in parted.sources[0].reading.tables] == [
        n.lower() for n in names
    ]


def test_a_column_of_doses_goes_before_the_name_of_its_sheet():
    book = [Upload("f.xlsx", saved(xlsx_book(Irradiated=rows({"dpa": ["", "2"]}))))]
    assert gather(book, ReadOptions(split_by=("dpa",))).faults == []


def stacked(*titles):
    tables = (
        f"{title}\nMaterial,T (°C),KV (J)\nA,-20,{10 + i}\nA,20,{80 + i}\n" for i, title in enumerate(titles)
    )
    return [Upload("f.csv", "\n".join(tables).encode())]


@pytest.mark.parametrize(
    "titles",
    [("Base metal", "Weld metal"), ("Grundwerkstoff", "WEZ"), ("Table 1: base metal", "Table 2: weld metal")],
)
def test_the_title_over_a_table_counts_as_a_column(titles):
    (fault,) = gather(stacked(*titles), ReadOptions()).faults
    assert fault.wants[0].value == "table title"
    parted = gather(stacked(*titles), ReadOptions(split_by=("table title",)))
    assert (parted.faults, parted.warnings) == ([], [])
    assert [t.values["condition"][0] for t in parted.sources[0].reading.tables] == list(titles)
    assert gather(stacked(*titles), ReadOptions(columns={"table title": "extra"})).faults == []


@pytest.mark.parametrize("titles", [("Table 1", "Table 2"), ("Weld metal", "Weld metal (continued)")])
def test_other_titles_part_nothing(titles):
    assert gather(stacked(*titles), ReadOptions()).faults == []
