from toughdb.demo import FOLDER
from toughdb.operations.changes.correct import Selection, withdraw
from toughdb.operations.changes.moves import move_lines, result_moves


def flaws(*factors, stale=False):
    return {
        ("reserve_factor", i): {"material": "M", "flaw": f"F{i}", "value": value, "stale": stale}
        for i, value in enumerate(factors)
    }


def test_only_what_moved_is_printed_and_the_largest_first():
    moves = result_moves(flaws(1.5, 1.5, 1.5, 1.5, 1.5, 1.5), flaws(1.5, 1.501, 1.4, 0.9, None))
    assert [move.subject for move in moves] == [f"flaw F{i}" for i in (4, 5, 3, 2, 1)]
    assert move_lines(moves) == [
        "M, flaw F4: no reserve factor (was 1.50)",
        "M, flaw F5: leaves the results (reserve factor was 1.50)",
        "M, flaw F3: reserve factor 0.90 (was 1.50)",
        "M, flaw F2: reserve factor 1.40 (was 1.50)",
    ]


def test_a_stale_value_is_not_shown_as_the_new_one_and_many_lines_fold():
    lines = move_lines(result_moves(flaws(*[1.5] * 30), flaws(*[1.5] * 30, stale=True)))
    assert (lines[0], lines[-1]) == ("M, flaw F0: reserve factor is queued (was 1.50)", "… and 22 more")


def test_a_dry_run_foretells_how_each_headline_result_moves(db, session, sql):
    db.ingest(FOLDER / "synthetic")
    weld, query = "SYNTHETIC-weld", "SELECT rt_pts_c FROM reports.components WHERE material = %s"
    before, moved = {row["rt_pts_c"] for row in sql(query, weld)}, []
    for chosen in (
        Selection(weld, ["W0-5", "W0-K1"]),
        Selection(weld, kind="chemistry", several=True),
        Selection(weld, kind="properties", where={"temperature_c": "20"}, several=True),
    ):
        dry, done = (withdraw(session, chosen, "mixed up", dry_run=dry_run) for dry_run in (True, False))
        assert (dry.t0, dry.results) == (done.t0, done.results)
        moved += done.results
    assert {move.quantity for move in moved} == {"t41j_c", "rt_pts_c", "reserve_factor"}
    component = next(move for move in moved if move.quantity == "rt_pts_c")
    assert component.before in before
    assert component.after in {row["rt_pts_c"] for row in sql(query, weld)} - before
