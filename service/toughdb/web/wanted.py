"""The upload form's names for the options, and the fields that faults and remarks call for."""

from collections.abc import Iterable

from toughdb.faults import Mention, Want, as_flag

Field = tuple[str, str, str]
"""An option, and the name and value for its two boxes. One is left empty, so nothing counts unasked."""

LABELS = {
    "set": "A value for every row",
    "map": "The meaning of a header",
    "unit": "The unit of a column",
    "decimal": "Decimal mark",
    "dates": "Dates",
    "encoding": "Encoding",
    "sheet": "Only these sheets",
    "split_by": "Part the tests by a column",
    "skip_faulty": "Skip faulty rows",
    "profile": "Profile",
    "no_profile": "Use no profile",
    "save_profile": "Save as a profile",
    "keep_set": "Values that the profile keeps too",
    "amend": "Reason to replace stored values",
}
CHOICES = {
    "decimal": {"point": "Point", "comma": "Comma"},
    "dates": {"dmy": "Day first", "mdy": "Month first"},
}
_RESTORED_ON_A_PAGE = ("toughness_tests", "charpy_tests", "tensile_tests")


def as_field(part: Want | Mention) -> str:
    """The wording of the upload page: a field's label, and what to put in it."""
    if part.option == "undo":
        return "“Restore”, beside the test," if part.name in _RESTORED_ON_A_PAGE else as_flag(part)
    entry = part.name
    if isinstance(part, Want) and (part.name or part.value):
        name, value = part.shown()
        entry = f"{name}: {value}" if name else CHOICES.get(part.option, {}).get(value, value)
    return f"“{LABELS[part.option]}”" + (f" ({entry})" if entry else "")


def wanted_fields(wants: Iterable[Want]) -> list[Field]:
    """Each field once, in the order of asking."""
    every = (w for want in wants for w in (want, *want.also) if w.name or w.value)
    return list(dict.fromkeys((w.option, w.name or "", "" if w.name else w.value or "") for w in every))


def wanted_ticks(option: str, given: Iterable[str], wants: Iterable[Want]) -> dict[str, bool]:
    """The boxes of an option that lists names, and whether each is ticked. Only what was given is."""
    every = (w for want in wants for w in (want, *want.also) if w.option == option)
    ticked = dict.fromkeys(given, True)
    offered = (value for w in every for value in (w.value, *w.choices) if value and value not in ticked)
    return ticked | dict.fromkeys(offered, False)
