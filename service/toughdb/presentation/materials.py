"""The tables of what was declared of a material, and where it came from."""

from collections.abc import Sequence

from toughdb.presentation.table import Record, ResultTable

MATERIAL = ResultTable(
    "Material", "material grade? product_form? heat? rt_ndt_c? rt_ndt_sd_c? note? withdrawn_reason?"
)
PROPERTIES = ResultTable(
    "Declared properties",
    "condition temperature_c yield_mpa? uts_mpa? jq_stress_mpa? modulus_gpa? poisson? source_file source_row"
    " withdrawn_reason?",
)
EVENTS = ResultTable("Loads and changes", "at load_id undone? by action subject detail reason?")
ATTACHMENTS = ResultTable(
    "Attachments",
    "terminal:attachment_id file_name specimen? kind condition? size_bytes"
    " page:note? page:attached_by withdrawn_reason?",
    labels={
        "attachment_id": "id",
        "file_name": "File",
        "kind": "Of",
        "size_bytes": "Bytes",
        "attached_by": "Attached by",
    },
    terminal_note="`toughdb export PATH --attachment ID` gives one back.",
)
SOURCES = ResultTable(
    "Source files", "source_file source_sheet? load_id undone? loaded_by loaded_at source_sha256"
)


def chemistry_table(elements: Sequence[Record]) -> tuple[ResultTable, list[Record]]:
    """A table with a column for each element that is not withdrawn, and its one row, if there is any."""
    contents = {
        row["element"]: ("< " if row["less_than"] else "") + f"{row['weight_pct']:g}"
        for row in elements
        if not row["withdrawn_reason"]
    }
    table = ResultTable("Chemistry (weight %)", " ".join(contents), labels={e: e for e in contents})
    return table, [contents] if contents else []
