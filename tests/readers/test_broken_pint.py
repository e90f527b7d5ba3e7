"""A broken installation is not the file's fault."""

import sys

from toughdb.readers.values import units


def test_a_pint_that_cannot_be_imported_is_not_an_unknown_unit(url, cli, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "pint", None)
    units._pint.cache_clear()
    outcome = cli("ingest", write("material,temperature (°C),yield strength (hectobar)\nM,20,50"))
    assert (outcome.code, outcome.err.startswith("The package pint")) == (1, True)
