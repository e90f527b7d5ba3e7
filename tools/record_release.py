"""Record this release for the tests of later ones: a backup of sample data, and the public names."""

import json
import os
import tempfile

from tools.public_names import RECORDS, load_samples, public_names
from toughdb.db.backup import write_backup
from toughdb.db.session import Session
from toughdb.db.tokens import create_token, revoke_token
from toughdb.operations.changes.correct import Selection, withdraw
from toughdb.settings import Settings
from toughdb_migrations import revisions


def main() -> None:
    for name in [name for name in os.environ if name.startswith("TOUGHDB_")]:
        del os.environ[name]
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(TOUGHDB_HOME=home, TOUGHDB_USER="release")
        with Session(Settings()) as session:
            load_samples(session)
            names = json.dumps(public_names(session), indent=0, ensure_ascii=False)
            withdraw(session, Selection("SYNTHETIC-weld", ["W0-K1"]), "a sample withdrawal")
            create_token(session.connection, "sample", "reader")
            revoke_token(session.connection, "sample")
            write_backup(session.connection, RECORDS / f"{revisions()[-1]}.zip")
    (RECORDS / f"{revisions()[-1]}.json").write_text(names + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
