"""Reading the views with filters, an order and paging. Names from outside are checked against the catalog."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import psycopg
from psycopg import sql

from toughdb.db.connection import Connection, records, scalar
from toughdb.db.names import name_key
from toughdb.errors import NotFoundError, ToughdbError

_CATALOG = """
    SELECT c.relname::text, obj_description(c.oid, 'pg_class'), a.attname::text, format_type(a.atttypid, NULL),
        col_description(c.oid, a.attnum)
    FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0
    WHERE c.relnamespace = 'reports'::regnamespace AND c.relkind = 'v' ORDER BY c.relname, a.attnum
"""
_COMPARISONS = {"eq": "=", "ne": "IS DISTINCT FROM", "lt": "<", "lte": "<=", "gt": ">", "gte": ">="}
OPERATORS = (*_COMPARISONS, "contains", "null")


@dataclass(frozen=True)
class ViewColumn:
    name: str
    type: str
    description: str | None


@dataclass(frozen=True)
class View:
    name: str
    description: str | None
    columns: list[ViewColumn]

    def column(self, name: str) -> ViewColumn:
        for column in self.columns:
            if column.name == name:
                return column
        raise ToughdbError(
            f"{self.name} has no column {name}. It has: {', '.join(c.name for c in self.columns)}."
        )


def catalog(connection: Connection) -> dict[str, View]:
    """The views of schema `reports`, by name."""
    views: dict[str, View] = {}
    for name, description, *column in connection.execute(_CATALOG):
        views.setdefault(name, View(name, description, [])).columns.append(ViewColumn(*column))
    return views


def find_view(connection: Connection, name: str) -> View:
    """A view by its name. The error lists those that there are."""
    views = catalog(connection)
    if name not in views:
        raise NotFoundError(f"There is no view {name}. There are: {', '.join(views)}.")
    return views[name]


def _condition(view: View, key: str, value: str) -> sql.Composable:
    name, _, operator = key.partition(".")
    column, operator = view.column(name), operator or "eq"
    if operator == "null" and value in ("true", "false"):
        template = "{column} IS NULL" if value == "true" else "{column} IS NOT NULL"
    elif operator == "contains" and column.type == "text":
        template = "strpos(lab.name_key({column}), lab.name_key({value})) > 0"
    elif operator == "contains" and column.type == "text[]":
        template = "{value} = ANY({column})"
    elif operator == "eq" and name == "material":  # so that the index finds it
        template = (
            "{column} = (SELECT name FROM lab.materials WHERE id = (SELECT lab.material_named({value})))"
        )
    elif operator in ("eq", "ne") and column.type == "text":
        template = f"lab.name_key({{column}}) {_COMPARISONS[operator]} lab.name_key({{value}})"
    elif operator in _COMPARISONS:
        template = f"{{column}} {_COMPARISONS[operator]} {{value}}"
    else:
        raise ToughdbError(
            f"Cannot filter by {key}={value}. The operators are {', '.join(OPERATORS)};"
            " contains is for text and lists of codes, and null takes true or false."
        )
    return sql.SQL(template).format(column=sql.Identifier(name), value=sql.Literal(value))


def _checked(connection: Connection, view: View, key: str, value: str) -> sql.Composable:
    """Only PostgreSQL knows what each type takes, and its own message would quote our SQL."""
    condition = _condition(view, key, value)
    try:
        with connection.transaction():
            name = sql.Identifier("reports", view.name)
            connection.execute(sql.SQL("SELECT FROM {} WHERE false AND {}").format(name, condition))
    except psycopg.DataError:
        kind = view.column(key.partition(".")[0]).type
        raise ToughdbError(f"{key} cannot be compared with {value!r}. Give a value of type {kind}.") from None
    return condition


def view_query(
    connection: Connection,
    view: View,
    filters: Sequence[tuple[str, str]],
    sort: str,
    limit: int | None,
    offset: int,
) -> sql.Composed:
    """`sort` lists columns with commas, and a minus for descending. Ties have a fixed order, so pages never overlap."""
    asked = [(view.column(key.lstrip("-")).name, key.startswith("-")) for key in sort.split(",") if key]
    plain = [c.name for c in view.columns if c.type != "jsonb" and not c.type.endswith("[]")]
    order = [
        sql.SQL("{} DESC NULLS LAST" if descending else "{}").format(sql.Identifier(name))
        for name, descending in (*asked, *((name, False) for name in plain))
    ]
    where = [sql.SQL("true"), *(_checked(connection, view, key, value) for key, value in filters)]
    return sql.SQL("SELECT * FROM {} WHERE {} ORDER BY {} LIMIT {} OFFSET {}").format(
        sql.Identifier("reports", view.name),
        sql.SQL(" AND ").join(where),
        sql.SQL(", ").join(order),
        limit,
        offset,
    )


def view_rows(connection: Connection, query: sql.Composed) -> list[dict[str, Any]]:
    """The rows of a `view_query`, all at once."""
    return records(connection, query)


def streamed(connection: Connection, query: sql.Composed) -> Iterator[tuple[Any, ...]]:
    """Call inside a transaction."""
    with connection.cursor("streamed") as cursor:
        cursor.itersize = 5_000
        yield from cursor.execute(query)


DATA_SET_ORDERS: Mapping[str, str] = {
    "material": "m.name {0}, c.name {0}, d.orientation {0}",
    "n_tested": "r.n_tested {0} NULLS LAST",
    "t0_c": "r.t0_c {0} NULLS LAST",
    "valid": "r.valid {0} NULLS LAST",
    "confidence": "r.confidence {0} NULLS LAST",
    "stale": "q.target_id IS NOT NULL {0}",
}

_NAMES = "JOIN lab.conditions c ON c.id = d.condition_id JOIN lab.materials m ON m.id = c.material_id"
# The planner drops each of these that the order does not need.
_RESULTS = """
    LEFT JOIN derived.targets t ON t.subject_id = d.id AND t.analysis = 't0'
    LEFT JOIN derived.t0_results r ON r.result_id = t.result_id AND r.position = 0
    LEFT JOIN derived.queue q ON q.target_id = t.id
"""
_LIVE = "NOT EXISTS (SELECT FROM derived.dormant_data_sets WHERE data_set_id = d.id)"
_COUNT = "(SELECT count(*) FROM lab.data_sets) - (SELECT count(*) FROM derived.dormant_data_sets)"
_STATES = """
    SELECT ARRAY(SELECT DISTINCT name FROM lab.conditions), ARRAY(SELECT DISTINCT orientation FROM lab.data_sets)
"""
_LISTED = """
    SELECT d.id AS data_set_id, d.material, d.condition, d.orientation, t.n_tested, t.t0_c, t.valid, t.confidence,
        t.homogeneous, coalesce(t.stale, false) AS stale
    FROM unnest(%s::bigint[]) WITH ORDINALITY page (id, position) JOIN derived.named_data_sets d USING (id)
    LEFT JOIN LATERAL (SELECT * FROM reports.t0 WHERE data_set_id = d.id OFFSET 0) t ON true ORDER BY position
"""


def _holding(search: str, conditions: Sequence[str] = (), orientations: Sequence[str] = ()) -> sql.Composable:
    """Every word is in the name, grade or heat of the material `m`, or else in its condition or orientation.

    A word that is in none of the given `conditions` and `orientations` is left to the materials, before any join.
    """
    wholes: list[sql.Composable] = [sql.SQL("true")]
    for word in name_key(search).split():
        places = [
            sql.SQL(f"strpos(lab.name_key(m.{c}), {{}}) > 0").format(word) for c in ("name", "grade", "heat")
        ]
        for column, names in (("c.name", conditions), ("d.orientation", orientations)):
            if found := [name for name in names if name and word in name_key(name)]:
                places.insert(0, sql.SQL(f"{column} = ANY({{}})").format(found))
        wholes.append(sql.SQL("({})").format(sql.SQL(" OR ").join(places)))
    return sql.SQL(" AND ").join(wholes)


def list_data_sets(
    connection: Connection, search: str, sort: str, limit: int | None, offset: int = 0
) -> tuple[list[dict[str, Any]], int]:
    """One page of the live data sets whose names hold every word of `search`, and how many there are in all."""
    key = sort.removeprefix("-")
    if key not in DATA_SET_ORDERS:
        raise ToughdbError(f"Cannot sort by {key}. Choose from {', '.join(DATA_SET_ORDERS)}.")
    order = DATA_SET_ORDERS[key].format("DESC" if sort.startswith("-") else "ASC")
    # The ids come first, from as few tables as will do; the view is then read for those alone.
    if search.split():
        (states,) = connection.execute(_STATES)
        count, joins, where = "count(*) OVER ()", _NAMES + _RESULTS, _holding(search, *states)
    else:
        count, where = _COUNT, sql.SQL("true")
        joins = _NAMES if key == "material" else _RESULTS
    query = f"""
        SELECT d.id, {count} FROM lab.data_sets d {joins}
        WHERE {_LIVE} AND {{}} ORDER BY {order}, d.id LIMIT {{}} OFFSET {{}}
    """
    page = connection.execute(sql.SQL(query).format(where, limit, offset)).fetchall()
    return records(connection, _LISTED, [[found[0] for found in page]]), page[0][1] if page else 0


def materials_without_data_sets(connection: Connection, search: str, limit: int) -> list[dict[str, Any]]:
    """The first of the live ones whose names hold every word of `search`."""
    query = """
        SELECT name AS material FROM (
            SELECT id, name FROM lab.materials m
            WHERE NOT EXISTS (SELECT FROM derived.live_data_sets WHERE material_id = m.id) AND {} ORDER BY name OFFSET 0
        ) m
        WHERE EXISTS (SELECT FROM derived.live_materials WHERE id = m.id OFFSET 0) ORDER BY name LIMIT {}
    """
    return records(connection, sql.SQL(query).format(_holding(search), limit))


def material_ids_of(connection: Connection, data_set_ids: Sequence[int]) -> list[int]:
    """The materials that these data sets belong to."""
    query = "SELECT ARRAY(SELECT material_id FROM derived.named_data_sets WHERE id = ANY(%s))"
    return list(scalar(connection, query, [list(data_set_ids)]))


def list_t0(connection: Connection, limit: int) -> list[dict[str, Any]]:
    """The first rows of `reports.t0`, by name."""
    return records(
        connection, "SELECT * FROM reports.t0 ORDER BY material, condition, orientation LIMIT %s", [limit]
    )


def t0_of(connection: Connection, data_set_ids: Iterable[int]) -> list[dict[str, Any]]:
    """The rows of `reports.t0` for these data sets."""
    query = "SELECT * FROM reports.t0 WHERE data_set_id = ANY(%s) ORDER BY material, condition, orientation"
    return records(connection, query, [list(data_set_ids)])


def materials_named(connection: Connection, names: Iterable[str]) -> list[dict[str, Any]]:
    """The `id` and `material` of those that are stored under exactly these names."""
    query = "SELECT id, name AS material FROM lab.materials WHERE name = ANY(%s) ORDER BY name"
    return records(connection, query, [list(names)])
