from toughdb.presentation.caveats import CONFIDENCE_CAVEAT


def test_an_expected_t0_needs_no_database(cli, tmp_path):
    result = cli("plan", "--t0-c", -60, "--temperature-c", -60, "--format", "json").json()
    assert (result["n_specimens"], result["caveat"]) == (10, CONFIDENCE_CAVEAT)
    assert not (tmp_path / "home").exists()


def test_a_finished_set_needs_no_more_and_is_never_certain(cli, a508):
    out = cli("plan", "A508-CAJM").out
    assert "Break no more" in out and CONFIDENCE_CAVEAT in out
    assert "100 %" not in out and "100.0 %" not in out


def test_an_unreachable_goal_is_said_and_drawn(cli, tmp_path):
    outcome = cli("plan", "--t0-c", -60, "--band-c", 0.5, "--plot", tmp_path / "plan.svg")
    assert "cannot be reached" in outcome.out
    assert "out of reach" in (tmp_path / "plan.svg").read_text(encoding="utf-8")


def test_a_refusal_names_the_option_that_it_wants(cli):
    assert "give an expected T0 (--t0-c)." in cli("plan").err
