"""Sources, materials, and the conditions and data sets that hang from them."""

import sqlalchemy as sa

from toughdb.db.models.base import (
    between,
    choice,
    identity,
    label,
    measured,
    modulus,
    moment,
    plain,
    refers,
    skeleton,
    strength,
    table,
    temperature,
)

source_files = table(
    "lab.source_files",
    sa.Column("sha256", sa.Text, primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),
    sa.CheckConstraint("sha256 = encode(sha256(content), 'hex')", name="sha256"),
)

sources = table(
    "lab.sources",
    identity(),
    choice("kind", "file", "dataframe", "sql"),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("sheet", sa.Text),
    sa.Column("sha256", sa.Text, sa.ForeignKey("lab.source_files.sha256")),
    sa.Column("options", sa.Text),
    sa.Column("loaded_by", sa.Text, nullable=False, server_default=sa.text("lab.acting_user()")),
    moment("loaded_at"),
    refers("profile_id", "lab.profiles.id", optional=True),
    refers("load_id", "lab.loads.id", index=True, server_default=sa.text("lab.current_load()")),
    sa.CheckConstraint("(kind = 'sql') = (sha256 IS NULL)", name="content_kept"),
)

materials = measured(
    "materials",
    identity(),
    label("name", required=True),
    *plain(sa.Text, "grade product_form heat"),
    temperature("rt_ndt_c"),
    between("rt_ndt_sd_c", 0),
    sa.Index("uq_materials_name_key", sa.text("lab.name_key(name)"), unique=True),
    sa.Index("ix_materials_name", "name"),
)

chemistry = measured(
    "chemistry",
    identity(),
    refers("material_id", "lab.materials.id"),
    sa.Column("element", sa.Text, nullable=False),
    between("weight_pct", 0, 100, required=True),
    sa.Column("less_than", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.CheckConstraint("element ~ '^[A-Z][a-z]?$'", name="element"),
    sa.UniqueConstraint("material_id", "element"),
)

conditions = skeleton(
    "conditions",
    identity(),
    refers("material_id", "lab.materials.id"),
    label("name", required=True),
    sa.CheckConstraint("lab.name_key(name) <> 'unirradiated' OR name = 'unirradiated'", name="baseline"),
    sa.Index("uq_conditions_name_key", "material_id", sa.text("lab.name_key(name)"), unique=True),
)

data_sets = table(
    "lab.data_sets",
    identity(),
    refers("condition_id", "lab.conditions.id"),
    label("orientation"),
    sa.Index("uq_data_sets_key", "condition_id", sa.text("lab.orientation_key(orientation)"), unique=True),
)

properties = measured(
    "properties",
    identity(),
    refers("condition_id", "lab.conditions.id"),
    temperature(required=True),
    strength("yield_mpa"),
    strength("uts_mpa"),
    strength("jq_stress_mpa"),
    modulus(),
    between("poisson", 0, 0.5),
    sa.CheckConstraint("uts_mpa >= yield_mpa", name="uts_above_yield"),
    sa.UniqueConstraint("condition_id", "temperature_c"),
)
