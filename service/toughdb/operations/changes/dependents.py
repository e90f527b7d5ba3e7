"""The later loads that build on a load, and so keep it from being undone."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from sqlalchemy import Table

from toughdb.db.connection import Connection
from toughdb.db.models.flaws import flaws
from toughdb.db.models.materials import conditions, materials
from toughdb.db.models.toughness import specimens, toughness_tests
from toughdb.db.queries.kept_tables import SKELETONS, children_of, ids_of, key_of, parents_of, vacant
from toughdb.operations.changes.reversal import Reversal, held_keys

_AMONG = "IN (SELECT unnest(%b::bigint[]))"

# A later load stands unless it is undone. An earlier one counts if it has been undone or brought back since.
_STANDING = """
    SELECT DISTINCT CASE WHEN later THEN o.load_id ELSE o.latest_id END
    FROM audit.load_states s JOIN audit.load_states o ON o.load_id = s.origin_id,
        LATERAL (SELECT o.load_id > %(load)s OR o.load_id = ANY(%(others)s) AS later) place
    WHERE s.load_id = ANY(%(others)s) AND CASE WHEN later THEN NOT o.undone ELSE
        (SELECT count(*) FROM lab.loads WHERE origin_id = o.load_id AND id > %(load)s) %% 2 = 1 END
"""
_FINDERS = f"""
    SELECT f.load_id FROM lab.found_rows f JOIN audit.load_states s USING (load_id)
    WHERE f.table_name = %s AND NOT s.undone AND s.origin_id <> %s
      AND (f.load_id > %s AND s.latest_id > %s OR f.written_in = %s)
      AND EXISTS (SELECT FROM unnest(f.row_ids) id WHERE id {_AMONG})
"""
_RENAMED = f"""
    SELECT r.id FROM audit.{{0}} a JOIN lab.{{0}} r USING (id)
    WHERE change_id {_AMONG} AND lab.name_key(a.name) <> lab.name_key(r.name)
"""
_FLAWS_NAMING = f"""
    SELECT f.id FROM lab.flaws f JOIN lab.conditions c USING (material_id)
    WHERE c.id {_AMONG} AND lab.name_key(f.condition) = lab.name_key(c.name)
"""
_PLACING = f"SELECT id FROM lab.loads WHERE id {_AMONG} AND action IN ('ingest', 'sql', 'move', 'merge')"

NAME_IN_USE = "stored rows under a name that it gave"


@dataclass
class Dependents:
    """The search for one load. `load` is the latest of its chain, and `origin` the first."""

    connection: Connection
    load: int
    origin: int
    is_ingest: bool
    plan: list[Reversal]

    def find(self, material_ids: Collection[int], condition_ids: Collection[int]) -> dict[int, str]:
        """Each load in the way, with what it did. The ids are the places of the plan's rows."""
        found: dict[int, str] = {}
        for reversal in self.plan:
            for how, loads in self._of(reversal):
                found = dict.fromkeys(loads, how) | found
        if any(reversal.versions for reversal in self.plan):
            for table, ids in ((materials, material_ids), (conditions, condition_ids)):
                query = (
                    f"SELECT id FROM {table} WHERE id {_AMONG} AND name LIKE '%% (set aside ' || id || ')'"
                )
                gone = self._unplanned(table, ids_of(self.connection, query, list(ids)))
                found = dict.fromkeys(self._since(table, gone), "took the name of its rows' place") | found
        return dict(sorted(found.items()))

    def changers(self, table: Table, keys: Collection[int]) -> list[int]:
        """Of rows that the load touched. Their order in the history counts, since ids need not follow commits."""
        key = key_of(table)
        query = f"""
            WITH own AS (
                SELECT {key} AS id, max(change_id) AS last FROM audit.{table.name}
                WHERE %s IN (load_id, replaced_in) AND {key} {_AMONG} GROUP BY 1
            )
            SELECT unnest(ARRAY[replaced_in, CASE WHEN change_id > last THEN load_id END])
            FROM own JOIN audit.{table.name} a ON a.{key} = own.id AND a.change_id >= last
            UNION SELECT load_id FROM own JOIN {table} r ON r.{key} = own.id
        """
        return self._standing(ids_of(self.connection, query, self.load, list(keys)))

    def holders(self, reversal: Reversal) -> tuple[list[int], list[int]]:
        """The other rows that have a name or key which the plan gives back: those left over, and those in use."""
        table = reversal.table
        held = self._unplanned(
            table, [row for _, row in held_keys(self.connection, table, reversal.versions)]
        )
        left_over = vacant(self.connection, table, held) if table.name in SKELETONS else []
        return left_over, list(set(held) - set(left_over))

    def _of(self, reversal: Reversal) -> Iterator[tuple[str, list[int]]]:
        table = reversal.table
        yield "changed its rows", self.changers(table, reversal.keys)
        # A test is known by its specimen's name and place, so the two are one row to a user.
        if table is toughness_tests:
            yield "moved its specimens", self._since(specimens, self._unplanned(specimens, reversal.keys))
        if table is specimens:
            yield (
                "changed its rows",
                self._since(toughness_tests, self._unplanned(toughness_tests, reversal.keys)),
            )
            for child, rows in self._hanging(toughness_tests, reversal.keys):
                yield f"has {_noun(child)} on its rows", self._since(child, rows)
        if table is not materials:
            for child, rows in self._hanging(table, reversal.leaving):
                yield f"has {_noun(child)} on its rows", self._keepers(child, rows)
        for parent, column in parents_of(table):
            query = f"""
                SELECT {column} FROM audit.{table.name} a WHERE change_id {_AMONG} AND {column} IS NOT NULL
                  AND NOT EXISTS (SELECT FROM {parent} p WHERE p.{key_of(parent)} = a.{column})
            """
            missing = self._unplanned(parent, ids_of(self.connection, query, reversal.versions))
            yield f"removed the {_noun(parent)} that its rows belong to", self._since(parent, missing)
        yield "took a name or key that it must give back", self._keepers(table, self.holders(reversal)[1])
        if table in (materials, conditions) and reversal.reverting:
            yield NAME_IN_USE, self._name_users(reversal)
        is_alias = table.name == "aliases"
        given = [*reversal.leaving, *(reversal.reverting if self.is_ingest or is_alias else ())]
        finders = ids_of(
            self.connection, _FINDERS, table.name, self.origin, self.origin, self.load, self.load, given
        )
        same = "gave some of the same rows, and found them already stored"
        yield "loaded rows by way of a former name that it kept" if is_alias else same, finders

    def _name_users(self, reversal: Reversal) -> list[int]:
        """Their rows would go along to a name that they never had, such as irradiated tests into the baseline."""
        table = reversal.table
        renamed = ids_of(self.connection, _RENAMED.format(table.name), reversal.versions)
        below = list(self._below(table, renamed))
        if table is conditions:
            below.append((flaws, self._unplanned(flaws, ids_of(self.connection, _FLAWS_NAMING, renamed))))
        loads = [load for child, rows in below for load in self._since(child, rows)]
        return ids_of(self.connection, _PLACING, loads)

    def _below(self, table: Table, keys: list[int]) -> Iterator[tuple[Table, list[int]]]:
        for child, rows in self._hanging(table, keys):
            yield child, rows
            yield from self._below(child, rows)

    def _hanging(self, table: Table, keys: list[int]) -> Iterator[tuple[Table, list[int]]]:
        for child, column in children_of(table) if keys else ():
            query = f"SELECT {key_of(child)} FROM {child} WHERE {column} {_AMONG}"
            if rows := self._unplanned(child, ids_of(self.connection, query, keys)):
                yield child, rows

    def _keepers(self, table: Table, keys: list[int]) -> list[int]:
        """The loads to which these rows owe their being where they are."""
        if not keys:
            return []
        loads = self._since(table, keys)
        if table.name in SKELETONS:
            loads += (
                load for child, rows in self._hanging(table, keys) for load in self._keepers(child, rows)
            )
        query = f"SELECT DISTINCT load_id FROM {table} WHERE {key_of(table)} {_AMONG} AND load_id IS NOT NULL"
        return loads or ids_of(self.connection, query, keys)

    def _since(self, table: Table, keys: list[int]) -> list[int]:
        """The loads that have touched these rows since, and stand."""
        query = """
            SELECT DISTINCT load FROM audit.versions, unnest(ARRAY[load_id, replaced_in]) load
            WHERE table_name = %s AND row_id = ANY(%b::bigint[]) AND load > %s
        """
        return self._standing(ids_of(self.connection, query, table.name, keys, self.load)) if keys else []

    def _standing(self, loads: list[int]) -> list[int]:
        others = [load for load in loads if load not in (None, self.load)]
        found = self.connection.execute(_STANDING, {"load": self.load, "others": others}) if others else ()
        return [load for (load,) in found]

    def _unplanned(self, table: Table, keys: Collection[int]) -> list[int]:
        return list(set(keys).difference(*(r.keys for r in self.plan if r.table is table)))


def _noun(table: Table) -> str:
    return table.name.replace("_", " ")
