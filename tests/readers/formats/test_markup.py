"""Web pages and Excel 2003 XML. All data are synthetic."""

import quopri
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.readers.samples import SAMPLES, as_text, notes, only_fault, only_table, read, values
from toughdb.faults import FaultCode

CHARPY = "<tr><th>Material<th>T (°C)<th>KV (J)"


def page(rows):
    cells = (
        "".join(f"<td>{'&nbsp;' if c is None else str(c).replace('<', '&lt;')}</td>" for c in r) for r in rows
    )
    return "<html><body><table>" + "".join(f"<tr>{row}</tr>\n" for row in cells) + "</table></body></html>"


def cell(value, attributes=""):
    sort = "DateTime" if isinstance(value, date) else "String" if isinstance(value, str) else "Number"
    data = "" if value is None else f'<Data ss:Type="{sort}">{str(value).replace("<0", "&lt;0")}</Data>'
    return f"<Cell {attributes}>{data}</Cell>"


def workbook(*rows, before="", after=""):
    body = "".join(row if isinstance(row, str) else f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
    return (
        '<?xml version="1.0"?>\n<Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">'
        f'{before}<Worksheet ss:Name="Data"><Table>{body}</Table>{after}</Worksheet></Workbook>'
    )


def archived(rows):
    head = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="x"\n\n--x\n'
    head += "Content-Transfer-Encoding: quoted-printable\nContent-Type: text/html; charset=windows-1252\n\n"
    return head.encode() + quopri.encodestring(page(rows).encode("cp1252")) + b"\n--x--\n"


@pytest.mark.parametrize(
    "save", [page, archived, lambda rows: workbook(*rows), lambda r: page(r).encode("utf-16")]
)
@pytest.mark.parametrize("kind", SAMPLES)
def test_markup_reads_like_text(kind, save):
    assert values(save(SAMPLES[kind])) == values(as_text(SAMPLES[kind]))


def test_spans_keep_cells_under_their_headers():
    found = values(
        "<h2>Material: A508</h2><table><tr><th rowspan=2>Specimen<th colspan=2>Results<th rowspan=2>Shear (%)"
        "<tr><th>T (<sup>o</sup>C)<th>KV<sub>2</sub><br>(J)"
        "<tr><td>007<td rowspan=2>-50<td x:num='12.46'>12<td>5<tr><td>008<td>14<td>10</table>"
    )
    assert found == {
        "material": ["A508"] * 2,
        "specimen": ["007", "008"],
        "temperature_c": [-50, -50],
        "energy_j": [12.46, 14],
        "shear_pct": [5, 10],
    }


@pytest.mark.parametrize("raised", ["<sup>19</sup>", "<sup><b>1</b>9</sup>", "<font class=up>19</font>"])
def test_raised_digits_are_an_exponent(raised):
    rows = f"<tr><td>Material<td>Capsule<td>Fluence (10{raised} n/cm<sup>2</sup>)<tr><td>A<td>X<td>2.5"
    content = f"<style>.up {{vertical-align:super}}</style><table>{rows}</table>"
    assert values(content)["fluence_n_cm2"] == [2.5e19]


@pytest.mark.parametrize("energy", ["10<sup>2</sup>", "45<sub>1</sub>", "4<br>500", "<p>4</p><p>5</p>"])
def test_marks_and_lines_never_join_a_number(energy):
    assert (
        only_fault(f"<table>{CHARPY}<tr><td>A<td>20<td>{energy}</table>").code == FaultCode.UNREADABLE_VALUE
    )


def test_declared_encoding_is_used():
    content = f'<meta charset="windows-1251"><table>{CHARPY}<tr><td>Шов<td>20<td>45</table>'.encode("cp1251")
    assert values(content)["material"] == ["Шов"]


def test_table_inside_a_table_of_layout():
    inner = f"<table>{CHARPY}<tr><td>A<td>20<td>45</table>"
    assert values(f"<table><tr><td>Report<script>x<1</script>{inner}</td></tr></table>")["energy_j"] == [45]


def test_page_that_is_cut_off_gets_a_note_or_within_a_number_a_fault():
    assert "cut off" in notes(f"<table>{CHARPY}<tr><td>A<td>20<td>4</td>")
    assert "cut off" in only_fault(f"<table>{CHARPY}<tr><td>A<td>20<td>4").problem


@pytest.mark.parametrize(
    "energy",
    [
        "<del>1</del>60",
        "6<s>5</s>",
        "<span style='text-decoration: line-through'>4</span>5",
        "<span style='display:none'>1</span>50",
    ],
)
def test_struck_or_hidden_digits_join_no_number(energy):
    assert (
        only_fault(f"<table>{CHARPY}<tr><td>A<td>20<td>{energy}</table>").code is FaultCode.UNREADABLE_VALUE
    )


def test_a_span_over_too_many_cells_is_refused():
    content = f"<table>{CHARPY}<tr><td rowspan=0 colspan=2000>A{'<tr><td>1' * 30_000}</table>"
    assert only_fault(content).code is FaultCode.TOO_LARGE


def test_a_certificates_required_values_are_no_test():
    rows = [
        ["Specimen", "Required", "a", "b"],
        ["Material", *"AAA"],
        ["T (°C)", 0, 0, 0],
        ["KV (J)", 27, 40, 50],
    ]
    for arranged in (rows, zip(*rows, strict=True)):
        assert values(page(arranged))["energy_j"] == [40, 50]


def test_workbook_places_merges_and_formats_its_cells():
    styles = '<Styles><Style ss:ID="z"><NumberFormat ss:Format="000"/></Style></Styles>'
    first = (
        cell("A", 'ss:MergeDown="1"') + cell(7, 'ss:StyleID="z"') + cell("X") + cell("2 × 10<Sup>19</Sup>")
    )
    second = (
        cell("B", 'ss:Index="2"')
        + cell("Y")
        + cell(3e19).replace("</Cell>", "<Comment><Data>9</Data></Comment></Cell>")
    )
    header = ["Material", "Plant", "Capsule", "Fluence (n/cm2)"]
    table = only_table(workbook(header, f'<Row ss:Index="4">{first}</Row><Row>{second}</Row>', before=styles))
    assert (table.sheet, table.rows) == ("Data", [4, 5])
    assert [table.values[name] for name in ("material", "plant", "fluence_n_cm2")] == [
        ["A", "A"],
        ["007", "B"],
        [2e19, 3e19],
    ]


def test_hidden_sheet_is_read_when_named():
    content = workbook(
        *SAMPLES["materials"], after="<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>"
    )
    assert only_fault(content).wants[0].choices == ("Data",)
    assert only_table(content, sheets=("data",)).kind == "materials"


def test_entities_are_refused():
    content = workbook(["material"], ["&a;"]).replace("\n", '<!DOCTYPE Workbook [<!ENTITY a "steel">]>')
    assert "document type" in only_fault(content).problem


@pytest.mark.parametrize(
    "content",
    [
        "<table><tr><td colspan=999999999>1</table>",
        "<table>" + "<tr>" * 30_000 + "<td colspan=2000>1",
        workbook(f'<Row ss:Index="900000000">{cell(1)}</Row>'),
        workbook("<Row>" + cell(1, 'ss:Index="90000"') + "</Row>"),
    ],
    ids=["wide", "deep", "far row", "far column"],
)
def test_limits_hold(content):
    assert only_fault(content).code == FaultCode.TOO_LARGE


PIECES = "<table>|</table>|<tr>|</tr>|<td>|<td rowspan=2 colspan=x>|</td>"
PIECES += "|<sup>|<![|<p>|material|1|&#0;|<Workbook>|<Row>|<Cell/>"


@given(st.lists(st.sampled_from(PIECES.split("|"))))
def test_any_markup_gives_tables_or_faults(pieces):
    reading = read("<!-- -->" + "".join(pieces))
    assert reading.tables or reading.faults
