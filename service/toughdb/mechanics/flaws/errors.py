"""Why a flaw cannot be assessed, as data that each front words in its own terms."""

import re
from collections.abc import Callable, Sequence


class FlawError(ValueError):
    """A flaw cannot be assessed as given. The message has the cause and the remedy.

    `problem` and `remedy` are its two sentences, without their full stops. `blames` lists the quantities at
    fault and `wants` those that would mend it, by the keywords that the sentences use too. Unless it is given,
    `code` is `missing-value` where something is wanted, and else `invalid-value`.

    >>> error = FlawError("No yield strength is known", "Give yield_mpa", wants=["yield_mpa"])
    >>> error.code, str(error)
    ('missing-value', 'No yield strength is known. Give yield_mpa.')
    """

    def __init__(
        self,
        problem: str = "",
        remedy: str = "",
        *,
        code: str = "",
        blames: Sequence[str] = (),
        wants: Sequence[str] = (),
    ) -> None:
        super().__init__(f"{problem}. {remedy}." if remedy else problem)
        self.problem, self.remedy, self.blames, self.wants = problem, remedy, tuple(blames), tuple(wants)
        self.code = code or ("missing-value" if wants else "invalid-value")

    def respelt(self, spell: Callable[[str], str]) -> str:
        """The message, with each quantity that it blames or wants as `spell` calls it.

        >>> FlawError("force_n is 0, so k_force_n is", "Check it", blames=["force_n"]).respelt(str.upper)
        'FORCE_N is 0, so k_force_n is. Check it.'
        """
        names = (*self.blames, *self.wants)
        return re.sub(r"\w+", lambda word: spell(word[0]) if word[0] in names else word[0], str(self))


class CrackRangeError(FlawError):
    """The crack lies outside the range of its solution. The message names the range."""

    def __init__(self, problem: str = "", remedy: str = "", crack: str = "crack_length_mm") -> None:
        super().__init__(problem, remedy, code="crack-out-of-range", blames=[crack])
