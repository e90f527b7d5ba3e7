"""Where the test data lies."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
A508 = ROOT / "service/toughdb/demo/a508"
DATA = ROOT / "tests/data"
MESSY = DATA / "messy"


def shared(name):
    """A path among the data that the project may not ship. Skips the test where it is absent."""
    path = ROOT.parent / "shared/data" / name
    if not path.exists():
        pytest.skip(f"../shared/data/{name} is not beside this checkout")
    return path
