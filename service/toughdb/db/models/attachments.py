"""Fractographs and certificates."""

import sqlalchemy as sa

from toughdb.db.models.base import choice, identity, label, measured, moment, refers

_OWNERS = {
    "material_id": "lab.materials.id",
    "specimen_id": "lab.toughness_tests.specimen_id",
    "charpy_id": "lab.charpy_tests.id",
    "tensile_id": "lab.tensile_tests.id",
}

# A specimen's file names no material, so it follows the specimen wherever that is moved.
attachments = measured(
    "attachments",
    identity(),
    *(refers(name, to, optional=True, index=True) for name, to in _OWNERS.items()),
    label("file_name", required=True),
    choice("media_type", "image/png", "image/jpeg", "image/tiff", "application/pdf"),
    sa.Column("sha256", sa.Text, sa.ForeignKey("lab.source_files.sha256"), nullable=False),
    sa.Column("attached_by", sa.Text, nullable=False, server_default=sa.text("lab.acting_user()")),
    moment("attached_at"),
    sa.CheckConstraint(f"num_nonnulls({', '.join(_OWNERS)}) = 1", name="one_owner"),
    sa.UniqueConstraint("sha256", *_OWNERS, name="uq_attachments_key", postgresql_nulls_not_distinct=True),
)
