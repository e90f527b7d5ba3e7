"""Choose a table's kind, from how its headers and their cells fit each."""

from collections.abc import Sequence

from toughdb.readers.headers.column_names import DESCRIBED, WEAK
from toughdb.readers.headers.header_rows import Header, Match, Statement, match_kind
from toughdb.readers.headers.sorts import Body
from toughdb.readers.kinds import TABLE_KINDS
from toughdb.readers.options import CheckedOptions
from toughdb.readers.vocabulary import COUNTERS, fold

_TESTS_PER_STRENGTH = 3


def _rivals(matches: list[Match]) -> list[Match]:
    """The kinds left once it is settled whether strengths are those of single tests or of a material."""
    by_kind = {match.kind.name: match for match in matches}
    tests, toughness = by_kind["tensile_values"], by_kind["toughness"]
    named = any(
        claim.column.name == "specimen"
        and (claim.rank < WEAK or fold(tests.headers[i].label) not in COUNTERS)
        for i, claim in tests.claims.items()
    )
    own = tests.columns & tests.kind.marks
    silver = own == {"ag_pct"} and by_kind["materials"].marks > 1
    if not named or not own or tests.foreign or silver:
        return [match for match in matches if match is not tests]
    beaten = [by_kind["properties"]]
    # A tensile specimen has an a0, an A and a mode of failure too, but a toughness table seldom has an Rm.
    marks = [claim for claim in toughness.claims.values() if claim.column.name in toughness.kind.marks]
    if all(claim.column.name in ("crack_length_mm", "outcome") for claim in marks) and (
        own - {"rp02_mpa", "modulus_gpa"} or all(claim.rank >= WEAK for claim in marks)
    ):
        beaten.append(toughness)
    return [match for match in matches if not any(match is other for other in beaten)]


def _may_be_data_sheet(charpy: Match, properties: Match, body: Body) -> bool:
    """An energy beside strengths, with no specimen, is as likely a data sheet's mean as a test.

    But tests repeat their material's strength while their energies differ.
    """
    if not properties.marks or "specimen" in charpy.columns:
        return False
    energy = charpy.positions.get("energy_j")
    strengths = [i for name, i in properties.positions.items() if name in properties.kind.marks]
    return energy is None or _TESTS_PER_STRENGTH * max(
        1, *map(body.count_distinct, strengths)
    ) > body.count_distinct(energy)


def _holds_shifts(irradiations: Match, properties: Match, specific: list[Match]) -> bool:
    """A table of fluences and shifts is one of irradiations, whatever else it says of each material."""
    if not irradiations.describes_rows or irradiations.foreign:
        return False
    # A temperature that cannot be the irradiation's shows strengths that were measured at it.
    tested = properties.complete and properties.positions.get("temperature_c") not in irradiations.claims
    sure = any(
        claim.column.name in match.kind.marks and claim.rank < WEAK and not claim.doubtful
        for match in specific
        for claim in match.claims.values()
        if match.close
    )
    return not tested and not sure


def best_match(
    headers: list[Header], above: Sequence[Statement], options: CheckedOptions, body: Body | None = None
) -> tuple[Match, list[Match]]:
    """The kind that the headers and the cells under them are nearest to, and the fit of the others."""
    body = body or Body()
    matches = [match_kind(headers, kind, above, options, body) for kind in TABLE_KINDS]
    sure = {
        c.column.name: headers[i].label
        for m in matches
        for i, c in m.claims.items()
        if c.rank < DESCRIBED and not c.doubtful
    }
    for match in matches:
        match.foreign = [sure[name] for name in match.kind.excludes if name in sure]
    by_kind = {match.kind.name: match for match in matches}
    if _may_be_data_sheet(by_kind["charpy"], by_kind["properties"], body):
        by_kind["charpy"].missing.append(("specimen",))
    rivals = _rivals(matches)
    # A toughness table that lacks a column must not pass for the properties that it also holds.
    specific = [m for m in rivals if m.marks and not m.kind.general]
    if _holds_shifts(by_kind["irradiations"], by_kind["properties"], specific):
        specific = [by_kind["irradiations"]]

    def merit(match: Match) -> tuple[int, ...]:
        own = all(
            not match.columns.isdisjoint(group) for group in match.kind.required if group != ("material",)
        )
        fits = match.marks > 0 and not match.foreign
        whole = len(match.kind.required) if fits and own else 0
        return (
            whole * (whole > 1),
            bool(specific) and match.complete,
            fits * match.marks,
            # Out of place in a table of materials, a bare "Y" or "N" is no sign of an element.
            sum(not match.foreign or len(headers[i].label) > 1 for i in match.positions.values()),
            0 if match.marks else -len(match.missing),
            not match.marks and not match.kind.general,
        )

    best = max(specific or rivals, key=merit)
    return best, [match for match in matches if match is not best]
