"""What `alembic revision` and `alembic check` compare, and what a draft needs that Alembic does not know of."""

from collections.abc import Iterator, Mapping
from typing import Any

import sqlalchemy as sa
from alembic.operations import ops
from alembic.runtime.migration import MigrationContext

from toughdb.db.models import metadata
from toughdb.db.queries.measurements import PARENTS, parent_of
from toughdb_migrations import SCHEMAS, revisions


def _is_ours(name: str | None, kind: str, parents: Mapping[str, str | None]) -> bool:
    """Users keep tables and indexes of their own in the database, even in our schemas."""
    if kind == "table":
        return parents["schema_qualified_table_name"] in metadata.tables
    return name in SCHEMAS if kind == "schema" else kind == "column" or str(name)[:3] in ("ix_", "uq_", "fk_")


def _complete(context: MigrationContext, _heads: object, scripts: list[ops.MigrationScript]) -> None:
    """Number the draft, and add the checks, the twins' defaults and the triggers."""
    (script,), asked = scripts, context.opts["revision_context"].command_args
    script.rev_id = asked["rev_id"] or f"{int(revisions()[-1]) + 1:04}"
    if asked["autogenerate"] and script.upgrade_ops and context.connection:
        dropped, added = _changed_checks(context.connection)
        # Dropping a column takes its checks along, and a new check may need a new column.
        script.upgrade_ops.ops = [*dropped, *_with_history(script.upgrade_ops), *added]


def _changed_checks(
    connection: sa.Connection,
) -> tuple[list[ops.MigrateOperation], list[ops.MigrateOperation]]:
    """Alembic does not compare conditions. PostgreSQL rewords them, so the model's go through it too."""
    catalog = sa.inspect(connection)
    dropped: list[ops.MigrateOperation] = []
    added: list[ops.MigrateOperation] = []
    for table in metadata.sorted_tables:
        if not catalog.has_table(table.name, table.schema):
            continue
        checks = {str(c.name): c for c in table.constraints if isinstance(c, sa.CheckConstraint)}
        columns = [sa.Column(c.name, c.type) for c in table.columns]
        copies = [sa.CheckConstraint(c.sqltext, name=name) for name, c in checks.items()]
        trial = sa.Table(f"{table.schema}_{table.name}", sa.MetaData(), *columns, *copies, schema="pg_temp")
        trial.create(connection)
        stored, wanted = (
            {(str(c["name"]), c["sqltext"]) for c in catalog.get_check_constraints(*place)}
            for place in ((table.name, table.schema), (trial.name,))
        )
        for name, condition in sorted(stored - wanted):
            if name.startswith("ck_"):
                made = ops.CreateCheckConstraintOp(
                    sa.schema.conv(name), table.name, condition, schema=table.schema
                )
                dropped.append(made.reverse())
        added += (ops.CreateCheckConstraintOp.from_constraint(checks[n]) for n, _ in sorted(wanted - stored))
    return dropped, added


def _with_history(draft: ops.OpContainer) -> Iterator[ops.MigrateOperation]:
    """The draft's steps, and those that keep a measured table's history true."""
    later: list[ops.MigrateOperation] = []
    for step in draft.ops:
        if isinstance(step, ops.OpContainer):
            step.ops = list(_with_history(step))
        elif isinstance(step, ops.CreateTableOp) and step.schema == "audit":
            later += map(ops.ExecuteSQLOp, _triggers(metadata.tables[f"lab.{step.table_name}"]))
        elif isinstance(step, ops.AddColumnOp) and step.schema == "audit":
            column = metadata.tables[f"lab.{step.table_name}"].c[step.column.name]
            if column.server_default:
                # Earlier versions get the value that their rows get, or the history would show a change.
                default = column.server_default.arg  # type: ignore[attr-defined]
                step.column = sa.Column(
                    column.name, column.type, nullable=column.nullable, server_default=default
                )
                later.append(
                    ops.AlterColumnOp(
                        step.table_name, column.name, schema="audit", modify_server_default=None
                    )
                )
        yield step
    yield from later


def _triggers(table: sa.Table) -> Iterator[str]:
    """The calls that keep a new table's history, and queue the results that its rows bear on."""
    key, parent = table.primary_key.columns[0].name, parent_of(table)
    joins, names = PARENTS[parent]
    condition = "c.id" if "condition" in names else "NULL::bigint"
    orientation = "r.orientation" if "orientation" in table.c else "NULL::text"
    if parent == "specimen_id" and "orientation" not in table.c:
        orientation = "(SELECT orientation FROM lab.toughness_tests WHERE specimen_id = s.id)"
    fixed = ", ".join(dict.fromkeys([key, parent]))
    places = f"SELECT m.id, {condition}, {orientation}, r.{key} FROM changed r {joins}"
    yield f"CALL admin.keep_history('{table.name}', '{fixed}')"
    yield f"CALL admin.watch('{table.name}', '{places}')"


OPTIONS: dict[str, Any] = {
    "target_metadata": metadata,
    "include_schemas": True,
    "include_name": _is_ours,
    "compare_server_default": True,
    "process_revision_directives": _complete,
}
