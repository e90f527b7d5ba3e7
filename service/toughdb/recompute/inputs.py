"""Loading what several analyses read."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from toughdb.db.connection import Connection
from toughdb.mechanics.properties import MaterialProperties, PropertyPoint, repr_with_doubts
from toughdb.mechanics.specimen import ToughnessTest
from toughdb.recompute.analysis import Target

Row = tuple[Any, ...]

TESTS_OF_DATA_SETS = """
    lab.data_sets d
    JOIN lab.specimens s ON s.condition_id = d.condition_id
    JOIN lab.toughness_tests t
      ON t.specimen_id = s.id AND lab.orientation_key(t.orientation) = lab.orientation_key(d.orientation)
"""

_TESTS = f"""
    SELECT d.id, s.id, s.geometry, t.thickness_mm, t.width_mm, coalesce(t.a_over_w, t.crack_length_mm / t.width_mm),
        t.temperature_c, t.jc_kj_m2, t.kjc_mpa_sqrt_m, t.crack_growth_mm, t.outcome, t.loading_rate_mpa_sqrt_m_s,
        t.yield_mpa, t.modulus_gpa, t.withdrawn_reason IS NOT NULL
    FROM {TESTS_OF_DATA_SETS} WHERE d.id = ANY(%s) ORDER BY s.id
"""
_TEST_FIELDS = [field.name for field in fields(ToughnessTest)]
_POINT_FIELDS = [field.name for field in fields(PropertyPoint)]

_BASELINES = (
    "SELECT material_id, id FROM lab.conditions WHERE material_id = ANY(%s) AND name = 'unirradiated'"
)

_DECLARED = """
    SELECT condition_id, temperature_c, yield_mpa, uts_mpa, jq_stress_mpa, modulus_gpa, poisson
    FROM lab.properties WHERE condition_id = ANY(%s) AND withdrawn_reason IS NULL ORDER BY temperature_c
"""

_TENSILE = """
    SELECT condition_id, temperature_c, used_yield_mpa, used_uts_mpa, NULL::float8, used_modulus_gpa, doubted
    FROM reports.tensile
    WHERE condition_id = ANY(%s)
      AND (num_nonnulls(used_yield_mpa, used_uts_mpa, used_modulus_gpa) > 0 OR doubted <> '{}')
    ORDER BY temperature_c, used_yield_mpa, used_uts_mpa, used_modulus_gpa
"""


def grouped(connection: Connection, query: str, ids: Iterable[int | None]) -> defaultdict[int, list[Row]]:
    """Run a query on a list of ids, and gather the rest of each row under its first value."""
    groups = defaultdict(list)
    for found in connection.execute(query, [list(set(ids))], binary=True).fetchall():
        groups[found[0]].append(found[1:])
    return groups


@dataclass(frozen=True, repr=False)
class PropertyRows:
    """One condition's properties. Rows follow the fields of `PropertyPoint`."""

    declared: Sequence[Row]
    tensile: Sequence[Row]
    unirradiated: "PropertyRows | None" = None
    doubted: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return repr_with_doubts(self)

    def has_yield(self) -> bool:
        return any(point[1] is not None for point in (*self.declared, *self.tensile))

    def resolve(self) -> MaterialProperties:
        return MaterialProperties(
            declared=[PropertyPoint(*point) for point in self.declared],
            tensile=[PropertyPoint(*point) for point in self.tensile],
            unirradiated=self.unirradiated.resolve() if self.unirradiated else None,
            doubted=self.doubted,
        )


def _own_rows(declared: list[Row], tests: list[Row]) -> PropertyRows:
    """A doubted curve is an input only for the properties that nothing else gives."""
    tensile = [test[:-1] for test in tests if any(value is not None for value in test[1:-1])]
    doubted = {name for test in tests for name in test[-1]}
    for point in (*declared, *tensile) if doubted else ():
        doubted -= {name for name, value in zip(_POINT_FIELDS, point, strict=False) if value is not None}
    return PropertyRows(declared, tensile, doubted=tuple(sorted(doubted)))


def properties_of(connection: Connection, places: Sequence[tuple[int, int | None]]) -> list[PropertyRows]:
    """For each pair of a material's id and a condition's."""
    baselines: dict[int, int] = dict(
        connection.execute(_BASELINES, [[material for material, _ in places]]).fetchall()
    )
    conditions = [*(condition for _, condition in places), *baselines.values()]
    declared, tensile = (grouped(connection, query, conditions) for query in (_DECLARED, _TENSILE))

    def of(condition: int | None, baseline: int | None = None) -> PropertyRows:
        own = _own_rows(declared[condition or 0], tensile[condition or 0])
        # The baseline is an input only where it is needed, so that a change to it leaves the rest alone.
        if own.has_yield() or baseline in (None, condition):
            return own
        fallback = of(baseline)
        known = fallback.declared or fallback.tensile or fallback.doubted
        return replace(own, unirradiated=fallback) if known else own

    return [of(condition, baselines.get(material)) for material, condition in places]


@dataclass(frozen=True)
class DataSetRows:
    """A data set's toughness tests, each after its specimen's id, and its material's properties.

    A test's values follow the fields of `ToughnessTest`.
    """

    rows: Sequence[Row]
    properties: PropertyRows

    def specimen_ids(self) -> list[int]:
        return [found[0] for found in self.rows]

    def tests(self) -> list[ToughnessTest]:
        return [ToughnessTest(**dict(zip(_TEST_FIELDS, found[1:], strict=True))) for found in self.rows]


def load_data_sets(connection: Connection, targets: Sequence[Target]) -> list[DataSetRows]:
    tests = grouped(connection, _TESTS, (t.subject_id for t in targets))
    properties = properties_of(connection, [(t.material_id, t.condition_id) for t in targets])
    return [DataSetRows(tests[t.subject_id], p) for t, p in zip(targets, properties, strict=True)]
