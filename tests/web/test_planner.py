import pytest

from tests.samples import toughness


@pytest.mark.parametrize(
    ("query", "status", "field"),
    [
        ("t0_c=", 400, "“Expected T0 (°C)”"),
        ("material=M", 400, "“Condition” and “Orientation”"),
        ("t0_c=-60&geometry=senb", 200, "“Yield at test (MPa)”"),
    ],
)
def test_the_page_asks_for_its_own_fields_and_for_no_flag(db, web, query, status, field):
    db.ingest([toughness(condition="new"), toughness(condition="aged", temperature_c=0.0)])
    answer = web.get(f"/plan?{query}")
    assert (answer.status_code, field in answer.text) == (status, True)
    assert "--" not in answer.text.partition("</form>")[2]
