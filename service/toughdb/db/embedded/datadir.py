"""Create PostgreSQL's data directory, or make an existing one fit to start. Data is never removed."""

import os
import pwd
import shutil
from pathlib import Path

from toughdb.errors import ToughdbError

from .account import Account
from .binaries import MAJOR_VERSION
from .cluster import Cluster

# Written to postgresql.conf once, so that ALTER SYSTEM can change them.
_SETTINGS = {
    "max_connections": "100",
    "shared_buffers": "256MB",
    "work_mem": "32MB",
    "maintenance_work_mem": "128MB",
    # Room for a load of a million rows without a forced checkpoint.
    "max_wal_size": "2GB",
    "random_page_cost": "1.1",
    "jit": "off",
    # A container's /dev/shm is too small for parallel joins, and a killed server would litter it.
    "dynamic_shared_memory_type": "mmap",
    "log_checkpoints": "off",
}

# PostgreSQL needs these, and archivers and file synchronisers tend to drop empty folders.
_OFTEN_EMPTY = (
    "pg_commit_ts",
    "pg_dynshmem",
    "pg_logical/mappings",
    "pg_logical/snapshots",
    "pg_notify",
    "pg_replslot",
    "pg_serial",
    "pg_snapshots",
    "pg_stat",
    "pg_stat_tmp",
    "pg_tblspc",
    "pg_twophase",
)


def prepare(cluster: Cluster, account: Account, programs: Path, server_lock: int) -> None:
    """Leave a data directory that `account` can start. The caller holds the server lock."""
    exists = os.path.lexists(cluster.data)
    if exists:
        _check_version(cluster)
    if account.is_borrowed:
        cluster.root.chmod(cluster.root.stat().st_mode | 0o111)
    if exists:
        _mend_after_copying(cluster, account)
    else:
        _create(cluster, account, programs, server_lock)


def _check_version(cluster: Cluster) -> None:
    shown = cluster.path / "data"
    try:
        version = (cluster.data / "PG_VERSION").read_text("ascii", "replace").strip()
    except (FileNotFoundError, NotADirectoryError):
        version = ""
    if not version:
        raise ToughdbError(
            f"{shown} has no PG_VERSION, so it is damaged or is not a database. It was left as it is. "
            "Restore it from a backup, or move it away to begin with an empty database."
        )
    if version != MAJOR_VERSION:
        raise ToughdbError(
            f"{shown} holds a PostgreSQL {version} database, and this toughdb runs PostgreSQL "
            f"{MAJOR_VERSION}. It was left as it is. Back it up with the toughdb that made it, and "
            "restore the backup into a new TOUGHDB_HOME."
        )


def _mend_after_copying(cluster: Cluster, account: Account) -> None:
    data = cluster.data
    if data.stat().st_uid != account.uid:
        if not account.is_borrowed:
            raise ToughdbError(
                f"{cluster.path / 'data'} belongs to user {data.stat().st_uid}. Run toughdb as that user, "
                f"or take over {cluster.path} with chown -R."
            )
        # The top folder goes last, so that an interrupted handover is done again.
        for _, folders, files, parent in os.fwalk(f"{data}/"):
            for name in folders + files:
                os.chown(name, account.uid, account.gid, dir_fd=parent, follow_symlinks=False)
        os.chown(data, account.uid, account.gid)
    if data.stat().st_mode & 0o777 not in (0o700, 0o750):
        data.chmod(0o700)
    if missing := [data / name for name in _OFTEN_EMPTY if not (data / name).exists()]:
        # As the server's account, which has to own them. If this fails, the server will say so.
        account.run(["mkdir", "-p", *missing], pass_fds=[cluster.descriptor])


def _create(cluster: Cluster, account: Account, programs: Path, server_lock: int) -> None:
    try:
        pwd.getpwuid(account.uid)
    except KeyError:
        raise ToughdbError(
            f"PostgreSQL cannot create a database as user {account.uid}, who has no entry in /etc/passwd. "
            "Add one, run as a named user, or set TOUGHDB_DATABASE_URL to a PostgreSQL server."
        ) from None

    # Built aside and renamed, so that `data` is complete or absent. No server ever runs on the draft.
    draft = cluster.root / "data.draft"
    if draft.exists():
        shutil.rmtree(draft)
    draft.mkdir(mode=0o700)
    draft.chmod(0o700)
    if account.is_borrowed:
        os.chown(draft, account.uid, account.gid)

    def run(program: str, *arguments: str, stdin: str = "") -> None:
        done = account.run(
            [programs / program, *arguments], stdin=stdin, pass_fds=[cluster.descriptor, server_lock]
        )
        if done.returncode != 0:
            last_lines = "\n".join(done.stdout.strip().splitlines()[-10:])
            raise ToughdbError(
                f"The database could not be created in {cluster.path}: {program} ended with status "
                f"{done.returncode}.\n{last_lines}\n"
                "Check that the disk has free space and supports Unix permissions, then try again."
            )

    run(
        "initdb",
        f"--pgdata={draft}",
        "--username=toughdb",
        "--auth-local=trust",
        "--auth-host=reject",
        "--encoding=UTF8",
        # The order of text in indexes must not depend on the system's C library, which changes.
        "--locale-provider=builtin",
        "--builtin-locale=C.UTF-8",
        "--locale=C",
        "--data-checksums",
        "--no-sync",
        *(f"--set={name}={value}" for name, value in _SETTINGS.items()),
    )
    single_user = ("--single", "-F", "-D", str(draft), "--exit_on_error=on", "postgres")
    run("postgres", *single_user, stdin="CREATE DATABASE toughdb STRATEGY file_copy\n")
    # One flush for both steps above.
    run("initdb", "--sync-only", f"--pgdata={draft}")
    draft.rename(cluster.data)
    _flush_names(cluster.path)


def _flush_names(folder: Path) -> None:
    """Make the path to the new data survive a power cut. Any folder along it may be new."""
    for each in (folder, *folder.parents):
        if os.access(each, os.R_OK | os.W_OK) and each.stat().st_dev == folder.stat().st_dev:
            descriptor = os.open(each, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
