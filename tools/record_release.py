"""Record this release for the tests of later ones: a backup of sample data, and the public names."""

import json
import tempfile
from pathlib import Path
from typing import Any

import typer

import toughdb
from tests.samples import tensile_curve
from toughdb import mechanics
from toughdb.cli import app
from toughdb.db.backup import write_backup
from toughdb.db.browse import catalog
from toughdb.db.session import Session
from toughdb.db.tokens import create_token, revoke_token
from toughdb.demo import A508, SYNTHETIC
from toughdb.operations.correct import Selection, withdraw
from toughdb.operations.load import load
from toughdb.readers import KINDS, ReadOptions
from toughdb.settings import Settings
from toughdb_migrations import revisions

FOLDER = Path(__file__).parent.parent / "tests/data/releases"


def _flags(command: Any, path: str) -> list[str]:
    own = [
        f"{path} {flag}" for parameter in command.params for flag in parameter.opts if flag.startswith("-")
    ]
    below = getattr(command, "commands", {})
    return [path, *own, *(flag for name, other in below.items() for flag in _flags(other, f"{path} {name}"))]


def public_names(session: Session) -> list[str]:
    views = catalog(session.connection).values()
    return sorted(
        [
            *_flags(typer.main.get_command(app), "toughdb"),
            *(f"{module.__name__}.{name}" for module in (toughdb, mechanics) for name in module.__all__),
            *(
                f"reports.{view.name}.{column.name} {column.type}"
                for view in views
                for column in view.columns
            ),
            *(f"input {kind.name}.{column}" for kind in KINDS.values() for column in kind.template),
            *(f"warning {code}" for code in mechanics.WarningCode),
        ]
    )


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        settings = Settings(database_url=None, broker_url=None, home=Path(home), user="release")
        with Session(settings) as session:
            load(session, [A508, SYNTHETIC, tensile_curve("SYNTHETIC-tensile", points=400)], ReadOptions())
            withdraw(session, Selection("SYNTHETIC-weld", ["W0-K1"]), "a sample withdrawal")
            create_token(session.connection, "sample", "reader")
            revoke_token(session.connection, "sample")
            write_backup(session.connection, FOLDER / f"{revisions()[-1]}.zip")
            names = json.dumps(public_names(session), indent=0, ensure_ascii=False)
    (FOLDER / f"{revisions()[-1]}.json").write_text(names + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
