"""Where the test data lies."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
A508 = ROOT / "service/toughdb/demo/a508"
DATA = ROOT / "tests/data"
CASES = DATA / "cases"
MESSY = DATA / "messy"


def shared(name):
    """A path among the data that the project may not ship. Where it is absent, skips the test, or fails it in CI."""
    path = ROOT.parent / "shared/data" / name
    if not path.exists():
        # A contributor may lack these files. But they are the only laboratory exports and outside results that
        # we test against, and nobody reads the skips of a green CI run: losing them there must be loud.
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop(f"../shared/data/{name} is not beside this checkout")
    return path
