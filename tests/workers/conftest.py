"""Tests that harm a process get a service of their own."""

from functools import partial

import pytest

from tests.workers.comparison import assert_as_if_computed_afresh
from tests.workers.processes import Service


@pytest.fixture
def service(url, monkeypatch):
    """Commands that run in this process use its Redis too."""
    with Service(url) as started:
        monkeypatch.setenv("TOUGHDB_BROKER_URL", started.redis.url)
        yield started


@pytest.fixture
def assert_right(server, template):
    """Wait for a database's queue to empty, and compare its views with a clean recomputation."""
    return partial(assert_as_if_computed_afresh, server=server, template=template)
