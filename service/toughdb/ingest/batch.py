"""The state of one ingest call, inside its transaction."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from psycopg import sql
from psycopg.types.json import Jsonb

from toughdb.db.bulk import column_list, copy_rows, new_ids
from toughdb.db.connection import Connection, scalar
from toughdb.db.models.materials import conditions, materials
from toughdb.db.name_lock import hold_names
from toughdb.db.names import UNIRRADIATED, name_key
from toughdb.db.queries.kept_tables import vacant
from toughdb.db.queries.loads import open_load
from toughdb.errors import Fault, place_of
from toughdb.faults import FaultCode
from toughdb.ingest.aliases import follow_conditions, follow_materials
from toughdb.ingest.inputs import Gathered, Source
from toughdb.ingest.leftovers import respell, take_over
from toughdb.readers.reading import TableReading

_MATERIAL_COLUMNS = column_list(c.name for c in materials.c if c.name not in ("id", "load_id"))
_FILE_LOCKS = 1024
"""Files share this many locks, since a server has room for only a few thousand."""


@dataclass(eq=False)
class Incoming:
    """A table on its way in, and what became of its rows."""

    table: TableReading
    source: Source
    good: list[int] = field(init=False)
    """The positions of the rows that have no fault so far."""
    added: set[int] = field(default_factory=set)
    changed: set[int] = field(default_factory=set)
    source_id: int | None = None
    renamed: dict[str, Sequence[Any]] = field(default_factory=dict)
    """The columns in which the file uses a former name, with the present ones."""
    aliases: set[tuple[int, int]] = field(default_factory=set)
    """The former names that it uses: the load that wrote each, and its id."""

    def __post_init__(self) -> None:
        self._blank = [None] * len(self.table.rows)
        self.good = [i for i in range(len(self.table.rows)) if i not in self.table.faulty]

    def column(self, name: str) -> Sequence[Any]:
        """A column's values; all None where the file lacks it."""
        return self.renamed.get(name) or self.table.values.get(name) or self._blank

    def place(self, position: int) -> str:
        return place_of(self.table.file, self.table.sheet, self.table.rows[position])


class Batch:
    """Creating one locks every material that the call names, after creating those that are new."""

    def __init__(self, connection: Connection, gathered: Gathered, reason: str | None) -> None:
        self.connection = connection
        self.reason = reason
        """Given where stored values may be amended."""
        self.incoming = [Incoming(t, source) for source in gathered.sources for t in source.reading.tables]
        self.faults = list(gathered.faults)
        self.warnings = list(gathered.warnings)
        self.amendments: list[str] = []
        self.seen: dict[str, dict[Any, tuple[Incoming, int]]] = defaultdict(dict)
        """For each table of the database, the first row of this call that had each key."""
        self.repeats: dict[tuple[str, Any], list[tuple[Incoming, int]]] = defaultdict(list)
        """By table and key, the further rows of this call."""
        self.refused: list[tuple[Incoming, int, Fault]] = []
        self.new_materials: dict[int, str] = {}
        self.found: dict[tuple[str, int], set[int]] = defaultdict(set)
        """The stored rows that the call gives too, by table and by the load that wrote them."""
        self._flags = gathered.flags
        self._files_kept: set[str] = set()
        hold_names(connection)
        self.notes = follow_materials(connection, self.incoming)
        self._materials = self._lock_materials()
        self.notes += follow_conditions(connection, self.incoming, self.all_material_ids())
        query = "SELECT material_id, name, id FROM lab.conditions WHERE material_id = ANY(%s)"
        stored = connection.execute(query, [self.all_material_ids()]).fetchall()
        self._conditions = {(material, name_key(name)): condition for material, name, condition in stored}
        self._spellings = {condition: name for _, name, condition in stored if name != UNIRRADIATED}

    def all_material_ids(self) -> list[int]:
        return list(self._materials.values())

    def material_ids(self, incoming: Incoming) -> list[int | None]:
        names = incoming.column("material")
        ids = {name: name and self._materials[name_key(name)] for name in set(names)}
        return [ids[name] for name in names]

    def condition_ids(self, incoming: Incoming) -> list[int | None]:
        """Each row's condition, which is created if it is new."""
        pairs = list(zip(self.material_ids(incoming), incoming.column("condition"), strict=True))
        keys = {pair: (pair[0], name_key(pair[1] or UNIRRADIATED)) for pair in dict.fromkeys(pairs)}
        new: dict[tuple[int, str], str] = {}
        for (material, name), (_, key) in keys.items():
            if material and (material, key) not in self._conditions:
                new.setdefault((material, key), UNIRRADIATED if key == UNIRRADIATED else name)
        if new:
            self._conditions |= zip(new, new_ids(self.connection, conditions, len(new)), strict=True)
            rows = ((self._conditions[key], key[0], name) for key, name in new.items())
            copy_rows(self.connection, conditions, ["id", "material_id", "name"], rows)
        ids = {pair: self._conditions.get(key) for pair, key in keys.items()}
        named = {c: name for (_, name), c in ids.items() if c and self._spellings.pop(c, name) != name}
        respell(self.connection, conditions, named)
        return [ids[pair] for pair in pairs]

    def record_found(self) -> None:
        """So that an undo does not take these rows from under this load. A call that stores nothing is no load."""
        if load := open_load(self.connection):
            for by, alias in (alias for incoming in self.incoming for alias in incoming.aliases):
                self.found["aliases", by].add(alias)
            rows = [(load, table, by, sorted(ids)) for (table, by), ids in self.found.items() if by != load]
            self.connection.cursor().executemany("INSERT INTO lab.found_rows VALUES (%s, %s, %s, %b)", rows)

    def refuse(
        self, incoming: Incoming, position: int, column: str, code: FaultCode, problem: str, remedy: str
    ) -> None:
        table = incoming.table
        where = table.sheet, table.rows[position], table.header(column)
        awaits = code is FaultCode.UNKNOWN_SPECIMEN
        self.faults.append(Fault(table.file, problem, remedy, *where, awaits, code, row_only=True))
        self.refused.append((incoming, position, self.faults[-1]))

    def rivals(self) -> Iterator[tuple[Incoming, int, Fault]]:
        """The other versions of each row that was refused as given twice. None of them can be preferred."""
        refused = {(incoming, position): fault for incoming, position, fault in self.refused}
        for (table, key), repeats in self.repeats.items():
            twice = [row for row in repeats if row in refused and refused[row].code is FaultCode.GIVEN_TWICE]
            for incoming, position in [self.seen[table][key], *repeats] if twice else ():
                if (incoming, position) not in refused:
                    problem = f"the row is given again, with other values, in {Incoming.place(*twice[0])}"
                    place = incoming.table.sheet, incoming.table.rows[position], refused[twice[0]].column
                    said = incoming.table.file, problem, refused[twice[0]].remedy, *place
                    refused[incoming, position] = Fault(*said, code=FaultCode.GIVEN_TWICE, row_only=True)
                    yield incoming, position, refused[incoming, position]

    def source_id(self, incoming: Incoming) -> int:
        """Recorded on first use, so that loading the same rows again leaves no trace."""
        if incoming.source_id is None:
            source, table = incoming.source, incoming.table
            profile = table.applied.profile.id if table.applied else None
            self._keep_file(source)
            incoming.source_id = scalar(
                self.connection,
                "INSERT INTO lab.sources (kind, name, sheet, sha256, options, profile_id)"
                " VALUES (%s, %s, %s, %s, %s, %s) RETURNING id",
                [source.kind, source.name, table.sheet, source.sha256, self._flags(table), profile],
            )
        return incoming.source_id

    def _keep_file(self, source: Source) -> None:
        if source.sha256 in self._files_kept:
            return
        self._files_kept.add(source.sha256)
        self.connection.execute(
            "INSERT INTO lab.source_files VALUES (%s, %b) ON CONFLICT DO NOTHING",
            [source.sha256, source.content],
        )

    def _lock_materials(self) -> dict[str, int]:
        first: dict[str, tuple[str, Incoming, int]] = {}
        # A materials table has the first say in spelling, and is the source of the row.
        for incoming in sorted(self.incoming, key=lambda i: i.table.kind != "materials"):
            names = incoming.column("material")
            positions = dict(zip(reversed(names), range(len(names) - 1, -1, -1), strict=True))
            for name, position in sorted(positions.items(), key=lambda item: item[1]):
                if name is not None:
                    first.setdefault(name_key(name), (name, incoming, position))
        # One order of locks for all writers: files, then new materials, then stored ones, each sorted.
        self.connection.execute(
            "SELECT pg_advisory_xact_lock(1, bucket) FROM unnest(%s::int[]) bucket",
            [sorted({int(i.source.sha256[:4], 16) % _FILE_LOCKS for i in self.incoming})],
        )
        stored = self._find_materials(first)
        self._create_materials([first[key] for key in sorted(first.keys() - stored.keys())])
        if len(stored) < len(first):
            stored = self._find_materials(first)
        self.connection.execute("SELECT derived.lock_materials(%s::bigint[])", [list(stored.values())])
        left_over = set(vacant(self.connection, materials, set(stored.values()) - self.new_materials.keys()))
        self._take_over_materials(
            {stored[key]: first[key] for key in sorted(first) if stored[key] in left_over}
        )
        return stored

    def _find_materials(self, keys: Iterable[str]) -> dict[str, int]:
        query = "SELECT lab.name_key(name), id FROM lab.materials WHERE lab.name_key(name) = ANY(%s)"
        return dict(self.connection.execute(query, [list(keys)]).fetchall())

    def _material_rows(self, new: Iterable[tuple[str, Incoming, int]]) -> list[dict[str, Any]]:
        rows = []
        for name, incoming, position in new:
            described = incoming.table.kind == "materials" and position not in incoming.table.faulty
            values = incoming.table.values | {"extra": incoming.table.extra} if described else {}
            row = {column: values[column][position] for column in values if column in materials.c}
            source = {"source_id": self.source_id(incoming), "source_row": incoming.table.rows[position]}
            rows.append(row | source | {"name": name})
        return rows

    def _create_materials(self, new: Sequence[tuple[str, Incoming, int]]) -> None:
        if not new:
            return
        rows = self._material_rows(new)
        statement = sql.SQL(
            "INSERT INTO lab.materials ({0}) SELECT {0} FROM jsonb_populate_recordset(NULL::lab.materials, %s)"
            " ON CONFLICT DO NOTHING RETURNING name, id"
        )
        created: dict[str, int] = dict(
            self.connection.execute(statement.format(_MATERIAL_COLUMNS), [Jsonb(rows)]).fetchall()
        )
        for name, incoming, position in new:
            if name in created:
                self._count_as_new(created[name], name, incoming, position)

    def _take_over_materials(self, left_over: dict[int, tuple[str, Incoming, int]]) -> None:
        if not left_over:
            return
        rows = [
            row | {"id": i} for i, row in zip(left_over, self._material_rows(left_over.values()), strict=True)
        ]
        statement = sql.SQL(
            "UPDATE lab.materials m SET ({0}) = (SELECT {0} FROM (SELECT n.*) given)"
            " FROM jsonb_populate_recordset(NULL::lab.materials, %s) n WHERE n.id = m.id"
        )
        take_over(self.connection, statement.format(_MATERIAL_COLUMNS), [Jsonb(rows)])
        for material, named in left_over.items():
            self._count_as_new(material, *named)

    def _count_as_new(self, material: int, name: str, incoming: Incoming, position: int) -> None:
        self.new_materials[material] = name
        if incoming.table.kind == "materials":
            incoming.added.add(position)
