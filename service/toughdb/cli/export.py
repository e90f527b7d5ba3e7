"""`toughdb export`."""

from pathlib import Path
from typing import Annotated

import typer

from toughdb.cli.app import opened
from toughdb.cli.output import print_out, warn
from toughdb.errors import ToughdbError
from toughdb.formatting import first_lines


def export(
    context: typer.Context,
    path: Annotated[Path, typer.Argument(help="An .xlsx file, or a folder for CSV files.")],
    materials: Annotated[
        list[str] | None, typer.Option("--material", metavar="NAME", help="Only this one. May be repeated.")
    ] = None,
    source: Annotated[
        str | None, typer.Option(metavar="NAME|SHA256", help="Give back this source file, byte for byte.")
    ] = None,
    attachment: Annotated[
        int | None,
        typer.Option(
            metavar="ID", min=1, max=2**63 - 1, help="Give back this attachment. `show` lists them."
        ),
    ] = None,
    blank: Annotated[bool, typer.Option("--templates", help="Write a blank table of each kind.")] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Overwrite files, and replace an earlier export.")
    ] = False,
) -> None:
    """Write the data as tables that load again, or a source file, or templates."""
    if sum(map(bool, (materials, source, attachment, blank))) > 1:
        raise typer.BadParameter("--material, --source, --attachment and --templates exclude each other")
    from toughdb.db.connection import snapshot
    from toughdb.db.queries.lookup import find_material, has_materials
    from toughdb.export.files import other_files, write_attachment, write_sheets, write_source
    from toughdb.export.tables import exported_materials, sheets, templates

    if blank:
        names = write_sheets(templates(), path, overwrite=force)
    else:
        with opened(context) as session, snapshot(connection := session.connection):
            if source:
                print_out(f"Wrote {write_source(connection, source, path, overwrite=force)}")
                return
            if attachment:
                print_out(f"Wrote {write_attachment(connection, attachment, path, overwrite=force)}")
                return
            if not has_materials(connection):
                raise ToughdbError("The database is empty. For blank tables, give --templates.")
            ids = [find_material(connection, name)["id"] for name in materials] if materials else None
            if not exported_materials(connection, ids):
                raise ToughdbError(
                    "There is nothing to export: no measurement stands. `toughdb history MATERIAL` says why."
                )
            names = write_sheets(sheets(connection, ids), path, overwrite=force)
    print_out(f"Wrote {path}: {', '.join(first_lines(names))}")
    if not blank and (others := other_files(path, names)):
        warn([f"{path} also holds {', '.join(first_lines(others, 5))}, which this export did not write."])
