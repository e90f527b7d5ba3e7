"""Any mix of changes leaves the results of a clean recomputation, and can be taken back step by step."""

import os
from collections import Counter

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.operations.changes.archive_machine import Archive

# For a long run, set both. A failure prints its steps, and is not shrunk: that would take hours.
RUNS = int(os.environ.get("CHANGES_RUNS", "1"))
SEED = int(os.environ.get("CHANGES_SEED", "1"))


@pytest.mark.timeout(60 * RUNS)
def test_results_equal_a_clean_recomputation_and_all_can_be_undone(server, template):
    accepted = Counter()
    run_state_machine_as_test(
        seed(SEED)(lambda: Archive(server, template, accepted, SEED)),
        settings=settings(
            max_examples=RUNS,
            stateful_step_count=20,
            derandomize=False,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        ),
    )
    print(accepted)
    assert accepted.keys() == {"ingest", "edit", "withdraw", "rename", "merge", "move", "undo"}
