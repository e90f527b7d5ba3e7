"""Every warning that a result can carry."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Self


class WarningCode(StrEnum):
    """A code for programs, with a `sentence` for people."""

    sentence: str

    def __new__(cls, code: str, sentence: str = "") -> Self:
        member = str.__new__(cls, code)
        member._value_ = code
        member.sentence = sentence
        return member

    NOT_COMPUTED = "not-computed", "The result has not been computed yet; see `toughdb status`."
    NO_YIELD = "no-yield", "No yield strength is known, so there is no censoring limit and T0 is not valid."


def ordered(codes: Iterable[WarningCode]) -> tuple[WarningCode, ...]:
    """The codes without repeats, in a fixed order."""
    return tuple(sorted(set(codes)))
