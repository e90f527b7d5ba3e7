"""An option that took effect on no table of the call is reported. All data is synthetic."""

import pytest

from tests.ingest.test_profiles import CURVE, book, curve, file, text
from toughdb.errors import ToughdbError
from toughdb.ingest.inputs import gather
from toughdb.readers import ReadOptions

TABLE = text("material;specimen;Temperature (°C);energy_j;Remark 7", more=";x")


def warnings(*files, **options):
    return gather(files, ReadOptions(**options)).warnings


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"columns": {"Remark 8": "note"}}, '--map "Remark 8=note" had no effect'),
        ({"columns": {"Remark 8": "extra"}}, 'the nearest is "Remark 7"'),
        ({"columns": {"Remark 7": "gauge_length_mm"}}, "a table of charpy has no column gauge_length_mm"),
        ({"units": {"Temprature": "°F"}}, 'the nearest is "Temperature (°C)"'),
        ({"units": {"Remark 7": "mm"}}, "kept unread"),
        ({"units": {"yield_mpa": "ksi"}}, '--unit "yield_mpa=ksi"'),
        ({"values": {"gauge_length_mm": "50"}}, "--set gauge_length_mm=50"),
        ({"decimal": "comma"}, "--decimal comma"),
        ({"dates": "dmy"}, "--dates dmy"),
    ],
)
def test_an_idle_option_is_named_and_the_table_still_loads(options, said):
    found = gather([file(TABLE)], ReadOptions(**options))
    (warning,) = found.warnings
    assert (said in warning, found.faults) == (True, [])


def test_an_encoding_is_idle_without_a_text_file(tmp_path):
    workbook = book(tmp_path, A=TABLE)
    assert "--encoding cp850" in warnings(workbook, encoding="cp850")[0]
    assert warnings(workbook, file(TABLE), encoding="cp850") == []


def test_an_option_that_served_one_file_is_not_reported():
    dated = text(
        "material;specimen;temperature_c;kjc_mpa_sqrt_m;thickness_mm;tested_on", more=",5;25;03/04/2021"
    )
    options = {
        "columns": CURVE["columns"] | {"Remark 7": "extra", "Messbasis": "gauge_length_mm"},
        "units": CURVE["units"] | {"temperature_c": "°C", "Messbasis": "mm"},
        "values": {"material": "M", "area_mm2": "20", "geometry": "C(T)", "width_mm": "50"},
    }
    files = file(TABLE), file(dated), file(curve(above="Messbasis\t50\n").replace(".", ","))
    assert warnings(*files, decimal="comma", dates="dmy", **options) == []


def test_a_curve_reports_it_too():
    (warning,) = warnings(file(curve()), **CURVE | {"columns": CURVE["columns"] | {"Kanal3": "extra"}})
    assert '--map "Kanal3=extra" had no effect' in warning


def test_a_split_by_nothing_is_refused():
    (fault,) = gather([file(TABLE)], ReadOptions(split_by=("Remak 7",))).faults
    assert (fault.code, 'nearest is "Remark 7"' in fault.problem) == ("unmatched-option", True)


def test_a_refusal_names_the_option_that_caused_it(url, cli, write):
    refused = cli("ingest", write(text("material;specimen;Grad;energy_j")), "--map", "Gard=temperature_c")
    assert refused.code == 1
    assert 'Warning: --map "Gard=temperature_c" had no effect' in refused.err
    assert 'the nearest is "Grad"' in refused.err


def test_a_folder_that_gives_nothing_names_the_option_too(write):
    with pytest.raises(ToughdbError, match='the nearest is "Stoff"'):
        gather([write(text()).parent], ReadOptions(columns={"Stof": "material"}))


def test_a_sheets_name_counts_as_a_header(tmp_path):
    assert warnings(book(tmp_path, A=TABLE), columns={"sheet": "extra"}) == []
