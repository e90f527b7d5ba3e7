"""Impossible values, broken files and limits."""

import pytest

from tests.readers.samples import HEADER, ROW, TEST, one_test, only_fault, read
from toughdb.readers import MAX_FILE_BYTES, limits


@pytest.mark.parametrize(
    ("header", "cell", "found"),
    [
        *[(name, "", "no value") for name in TEST],
        *[
            ("jc_kj_m2", text, "impossible")
            for text in ("-5", "0", "NaN", "inf", "-Infinity", "1e999", "1e6")
        ],
        *[("jc_kj_m2", text, "not a number") for text in ("abc", "1_0", "47 mm", "10²", "4 7")],
        ("jc_kj_m2", ">300", "lower bound"),
        ("jc_kj_m2", "<30", "bound"),
        ("jc_kj_m2", "30-40", "range"),
        ("temperature_c", "-273.15", "above -273.15"),
        ("temperature_c", "1501", "at most 1500"),
        ("a_over_w", "1", "below 1"),
        ("thickness_mm", "0", "above 0"),
        ("net_thickness_mm", "13", "greater than thickness_mm"),
        ("crack_growth_mm", "-0.1", "at least 0"),
        ("loading_rate_mpa_sqrt_m_s", "0", "above 0"),
        ("yield_mpa", "19", "at least 20"),
        ("E (MPa)", "207", "0.207 GPa"),
        ("geometry", "1T", "not a known geometry"),
        ("outcome", "invalid", "not a known outcome"),
        ("outcome", "cleavage?", "not a known outcome"),
        ("tested_on", "2021-02-30", "not a date"),
        ("specimen", "x" * 201, "201 characters"),
    ],
)
def test_bad_cell(header, cell, found):
    content = one_test({header: cell})
    fault = only_fault(content)
    assert (fault.file, fault.row, fault.column) == ("f", 2, header)
    assert found in fault.problem
    assert read(content).tables[0].faulty == {0}


@pytest.mark.parametrize(
    ("content", "found"),
    [
        (one_test({"crack_length_mm": "25.4"}, without=["a_over_w"]), "not less than width_mm"),
        (one_test({"crack_length_mm": "13.3"}), "is 0.524"),
        (one_test({"outcome": "aborted", "geometry": ""}), "no value for geometry"),
        (one_test({"Yield (stones)": "5"}), "not a known unit"),
        (one_test({"KJc (kJ/m²)": "50"}), "not a known unit"),
        (one_test({"Yield": "200"}), "unit of yield_mpa is not given"),
        (one_test({"KJc": "100"}), "unit of kjc_mpa_sqrt_m is not given"),
        (one_test({"KJc (1T)": "100"}, without=["jc_kj_m2"]), "missing: jc_kj_m2"),
        ("material,T (°C),yield_mpa\n,°F,\nA,20,500", "°F"),
        ("material,temperature_c,yield_mpa,uts_mpa\nA,20,500,499", "greater than uts_mpa"),
        ("material,temperature_c,yield_mpa,poisson\nA,20,,", "no value for yield_mpa or"),
        ("material,temperature_c,poisson\nA,20,0.5", "below 0.5"),
        ("material,cu_pct\nA,101", "at most 100"),
        ("material,cu_pct\nA,>0.1", "bound"),
        ("material,Cu,P\nA,0.1,80", "unit of p_pct"),
        ("material,rt_ndt_sd_c\nA,-1", "at least 0"),
        ("material,specimen,rwl_um,code\nA,1,-1,c", "at least 0"),
        ("material,specimen,rwl_um,code\nA,1,260-226,c", "greater than rwl_max_um"),
        ("material,specimen,rwl_um,rwl_max_um,code\nA,1,226-260,300,c", "range ends at 260"),
        (f"{HEADER}\nA,1,CT,12.7,25.4,0.5,-100,47,2", "9 cells"),
        (f"{HEADER},note\nA,1,CT,12.7,25.4,0.5,-100,47,2,", "10 cells"),
        (f'{HEADER},note\n{ROW},"open\n{ROW},', "quote"),
        (f'{HEADER},note\n{ROW},"\n{ROW},"\n', "further rows"),
        (f"{HEADER}\n{ROW}\0\n{ROW}", "NUL"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "PNG image"),
        (b"\xff\xfea", "not valid utf-16"),
        (b"", "empty"),
        (" \n,,\n", "empty"),
    ],
)
def test_bad_table(content, found):
    assert found in only_fault(content).problem


def test_all_faults_come_at_once_and_good_cells_are_still_given():
    reading = read(f"{HEADER}\nA,1,XX,-1,25.4,0.5,-100,47\n{ROW}\nA,3,CT,12.7,25.4,0.5,,x")
    places = [(2, "geometry"), (2, "thickness_mm"), (4, "jc_kj_m2"), (4, "temperature_c")]
    assert [(fault.row, fault.column) for fault in reading.faults] == places
    assert (reading.tables[0].faulty, reading.tables[0].values["jc_kj_m2"]) == ({0, 2}, [47, 47.2, None])


def test_a_flood_of_faults_is_counted():
    count = limits.MAX_FAULTS_PER_COLUMN + 5
    reading = read(HEADER + f"\n{ROW}x" * count)
    assert (reading.faults[-1].problem, len(reading.tables[0].faulty)) == ("5 more rows have faults", count)


def test_limits_of_text():
    assert "larger than" in only_fault(bytes(MAX_FILE_BYTES + 1)).problem
    assert "rows" in only_fault("a\n" * (limits.MAX_ROWS + 1)).problem
    assert "columns" in only_fault("a," * limits.MAX_COLUMNS).problem
    assert "cells" in only_fault("a," * 2000 + "\nb" * 30_000).problem
