"""The inputs that a calculation rests on, each with where it came from."""

from collections.abc import Iterable

from toughdb.presentation.rounding import rounded
from toughdb.presentation.table import Record, ResultTable

INPUTS = ResultTable("Inputs", "input value source")


def input_row(label: str, shown: str, source: str) -> Record:
    """A row of `INPUTS`."""
    return {"input": label, "value": shown, "source": source}


def input_rows(used: Iterable[Record]) -> list[Record]:
    """The rows of `INPUTS` for the inputs of a plan or a prediction."""
    return [input_row(u["label"], rounded(u["name"], u["value"]), u["source"]) for u in used]
