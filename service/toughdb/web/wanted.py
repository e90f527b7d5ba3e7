"""The fields that an upload's faults and remarks call for, so that they stand ready in the form."""

import re
from collections.abc import Iterator, Sequence

from toughdb.errors import Fault
from toughdb.readers.kinds import COLUMNS

Field = tuple[str, str, str]
"""A flag, and the name and value to put in its two boxes. One is left empty, so nothing counts unasked."""

_PLACEHOLDERS = ("HEADER", "COLUMN")
# One value for every row would pass for a series of identical results.
_MEASURED = (
    "specimen",
    "jc_kj_m2",
    "kjc_mpa_sqrt_m",
    "energy_j",
    "rwl_um",
    "stress_mpa",
    "strain",
    "force_n",
)


def _columns(text: str) -> list[str]:
    return [word for word in re.findall(r"\w+", text) if word in COLUMNS]


def _named_in(advice: str) -> Iterator[Field]:
    for name, others in re.findall(r'--set "?(\w+)=(?:\w+ \(or ([^)]*)\))?', advice):
        yield from (("set", column, "") for column in _columns(f"{name} {others}"))
    for flag, header in re.findall(r'--(map|unit) "(.+?)=[^="]*"', advice):
        if header not in _PLACEHOLDERS:
            yield flag, header, ""


def _of_fault(fault: Fault) -> Iterator[Field]:
    if missing := re.search(r"missing: ([^;]*)", fault.problem):
        for column in _columns(missing[1]):
            yield "map", "", column
            if column not in _MEASURED:
                yield "set", column, ""
    if fault.column and "--unit HEADER" in fault.remedy:
        yield "unit", fault.column, ""
    yield from _named_in(fault.remedy)


def wanted_fields(faults: Sequence[Fault], remarks: Sequence[str]) -> list[Field]:
    fields = [field for fault in faults for field in _of_fault(fault)]
    return list(dict.fromkeys([*fields, *(field for remark in remarks for field in _named_in(remark))]))
