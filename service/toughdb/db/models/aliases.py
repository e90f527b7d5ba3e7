"""Former names of materials and conditions."""

import sqlalchemy as sa

from toughdb.db.models.base import identity, label, measured, refers

aliases = measured(
    "aliases",
    identity(),
    refers("material_id", "lab.materials.id"),
    refers("condition_id", "lab.conditions.id", optional=True),
    label("name", required=True),
    # As an alias, it would send later unirradiated tests to an irradiated condition.
    sa.CheckConstraint("condition_id IS NULL OR lab.name_key(name) <> 'unirradiated'", name="baseline"),
    sa.Index(
        "uq_aliases_of_materials",
        sa.text("lab.name_key(name)"),
        unique=True,
        postgresql_where=sa.text("condition_id IS NULL AND withdrawn_reason IS NULL"),
    ),
    sa.Index(
        "uq_aliases_of_conditions",
        "material_id",
        sa.text("lab.name_key(name)"),
        unique=True,
        postgresql_where=sa.text("condition_id IS NOT NULL AND withdrawn_reason IS NULL"),
    ),
)
