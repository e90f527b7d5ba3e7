"""Ingest, recomputation and queries at the size of a national archive: python -m benchmarks.archive [TESTS]"""

import sys
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from psycopg import sql

from benchmarks.bench import Bench, bench, report, seconds
from benchmarks.names import renames
from benchmarks.synthetic import TESTS_PER_SET, material_name, toughness_file, toughness_tests
from benchmarks.web import pages
from toughdb.db.connection import scalar
from toughdb.db.session import Session
from toughdb.demo import A508
from toughdb.operations.changes.load import load
from toughdb.readers import ReadOptions
from toughdb.recompute.analyses import cleavage_stress, t0
from toughdb.recompute.analysis import Analysis
from toughdb.recompute.drain import drain, outstanding
from toughdb.recompute.queue import load_targets

SIMULATED_SETS = 30_000
_SPECIMEN_NUMBERS = count()


def bare_copy(session: Session, path: Path) -> float:
    connection = session.connection
    connection.execute("""
        CREATE TABLE public.bare (
            material text, specimen text, geometry text, thickness_mm float8, width_mm float8, a_over_w float8,
            temperature_c float8, jc_kj_m2 float8, yield_mpa float8, modulus_gpa float8,
            PRIMARY KEY (material, specimen)
        )
    """)

    def copy() -> None:
        connection.execute("TRUNCATE public.bare")
        with connection.cursor().copy("COPY public.bare FROM STDIN (FORMAT csv, HEADER)") as out:
            out.write(path.read_bytes())

    elapsed = seconds(copy, 3)
    connection.execute("DROP TABLE public.bare")
    return elapsed


def simulated_confidence(temperature_c: np.ndarray, t0_c: float, rng: np.random.Generator) -> float:
    """The baseline: draw 30,000 sets, and solve them all at once by Newton's method, to 0.01 °C."""
    shape = SIMULATED_SETS, len(temperature_c)
    powers = (11 + 77 * np.exp(0.019 * (temperature_c - t0_c))) ** 4 * rng.standard_exponential(shape)
    estimates = np.full(SIMULATED_SETS, t0_c)
    for _ in range(50):
        e = np.exp(0.019 * (temperature_c - estimates[:, None]))
        scale = 11 + 77 * e
        weight, ratio = e / scale, powers / np.square(np.square(scale))
        residual = (weight * (1 - ratio)).sum(axis=1)
        slope = 0.019 * (weight * (77 * weight - 1 - ratio * (385 * weight - 1))).sum(axis=1)
        step = np.clip(residual / slope, -10, 10)
        estimates -= step
        if np.abs(step).max() < 0.01:
            break
    return float((np.abs(estimates - t0_c) <= 10).mean())


def ingest_beside_copy(on: Bench, tests: int) -> None:
    """The three take turns, so that a busy spell of the machine slows them alike."""
    path, rounds = toughness_file(on.folder, tests), []
    for _ in range(5):
        with on.database() as one, on.database() as other:
            inside = seconds(lambda: load(one, [path], ReadOptions()))
            rounds.append((bare_copy(one, path), inside, *on.command(other, "ingest", path)))
    copied, inside, whole, peak = np.median(rounds, axis=0)
    baseline = f"bare COPY {copied:.2f} s"
    report(
        f"Ingest {tests:,} tests, in a running process",
        f"{inside:.1f} s, {inside / copied:.0f}× the baseline",
        baseline,
    )
    report(
        "The same as a command, with its start-up",
        f"{whole:.1f} s, {whole / copied:.0f}×; {peak:.0f} MB",
        baseline,
    )


def drain_beside_numpy(session: Session, analyses: Sequence[Analysis[Any]]) -> tuple[float, float]:
    """Seconds to work off the queue, and for one data set by the baseline, which is run between the turns."""
    rng, temperatures = np.random.default_rng(1), toughness_tests(TESTS_PER_SET).temperature_c.to_numpy()
    done, turns, baselines = [1], [], []
    while done[-1]:
        turns.append(
            seconds(
                lambda: done.append(drain(session.connection, session.settings, analyses=analyses, seconds=2))
            )
        )
        baselines.append(seconds(lambda: simulated_confidence(temperatures, temperatures.max(), rng), 5))
    return sum(turns), float(np.mean(baselines))


def fill(on: Bench, tests: int) -> tuple[Session, float, float]:
    """A database with that many tests. Returns it, and the seconds to ingest and to compute."""
    session, path, sets = on.database(), toughness_file(on.folder, tests), tests // TESTS_PER_SET
    ingested, peak = on.command(session, "ingest", path)
    report(f"Ingest {tests:,} tests as a command, once", f"{ingested:.1f} s; {peak:,.0f} MB")
    first, simulated = drain_beside_numpy(session, [t0.ANALYSIS])
    report(
        f"T0 and confidence, {sets:,} data sets",
        f"{first:.1f} s, {sets / first:,.0f} a second, {simulated * sets / first:.0f}× the baseline",
        f"NumPy {1 / simulated:.0f} a second",
    )
    rest = seconds(lambda: drain(session.connection, session.settings))
    report("The other analyses of those", f"{rest:.1f} s")
    return session, ingested, first + rest


def one_new_test(on: Bench, session: Session) -> tuple[float, float]:
    """Seconds until its T0 is in the view: from Python, and from the command line with its start-up."""

    def new_test() -> pd.DataFrame:
        number = next(_SPECIMEN_NUMBERS)
        stored = toughness_tests(TESTS_PER_SET)[:1]
        return stored.assign(specimen=f"new-{number}", jc_kj_m2=40 + number / 10)

    def from_python() -> None:
        assert not load(session, [next(frames)], ReadOptions(), wait=True).t0[0].stale

    def from_command() -> float:
        new_test().to_csv(on.folder / "one.csv", index=False)
        return on.command(session, "ingest", "--wait", on.folder / "one.csv")[0]

    frames = iter([new_test() for _ in range(16)])
    with on.workers(session, 2):
        from_python()
        return seconds(from_python, 15), float(np.median([from_command() for _ in range(5)]))


def slowest_view(session: Session, material: str) -> tuple[float, str]:
    query = """
        SELECT ARRAY(SELECT table_name::text FROM information_schema.columns
                     WHERE table_schema = 'reports' AND column_name = 'material')
    """

    def timed(view: str) -> float:
        select = sql.SQL("SELECT * FROM {} WHERE material = %s").format(sql.Identifier("reports", view))
        return seconds(lambda: session.select(select.as_string(), [material]), 11)

    return max((timed(view), view) for view in scalar(session.connection, query))


def cleavage_stress_of_the_a508(on: Bench) -> None:
    with on.database() as session:
        load(session, [A508], ReadOptions())
        ids = scalar(session.connection, "SELECT array_agg(id) FROM derived.targets WHERE analysis = 't0'")
        targets = load_targets(session.connection, ids)
        both = [
            seconds(lambda a=analysis: a.compute(a.load(session.connection, targets)[0]), 11)
            for analysis in (cleavage_stress.ANALYSIS, t0.ANALYSIS)
        ]
    report(
        "σc of the A508 by all methods, with loading",
        f"{both[0] * 1e3:.0f} ms",
        f"its T0 {both[1] * 1e3:.0f} ms",
    )


def shared_backlog(on: Bench, tests: int, workers: int) -> float:
    with on.database() as session, on.workers(session, workers):
        load(session, [toughness_file(on.folder, tests)], ReadOptions())
        return seconds(lambda: wait_for_queue(session))


def wait_for_queue(session: Session) -> None:
    while outstanding(session.connection):
        session.connection.execute("SELECT pg_sleep(0.2)")


def main(largest: int) -> None:
    with bench() as on:
        cleavage_stress_of_the_a508(on)
        sizes = [largest // 100, largest // 10, largest]
        ingest_beside_copy(on, sizes[1])
        sessions, ingests, computes = zip(*(fill(on, tests) for tests in sizes), strict=True)
        for i in (1, 2):
            growth = (
                f"ingest {ingests[i] / ingests[i - 1]:.1f}×, computing {computes[i] / computes[i - 1]:.1f}×"
            )
            report(f"Ten times the data, to {sizes[i]:,}", growth)
        small, large = (one_new_test(on, sessions[i]) for i in (0, 2))
        for how, few, many in zip(("Python", "the command line"), small, large, strict=True):
            report(
                f"One new test to its T0, {largest:,} stored, from {how}",
                f"{many * 1e3:.0f} ms, {many / few:.2f}× the baseline",
                f"{sizes[0]:,} stored {few * 1e3:.0f} ms",
            )
        (few, _), (many, view) = (slowest_view(sessions[i], material_name(7)) for i in (0, 2))
        report(
            f"One material from the slowest view ({view}), {largest:,} stored",
            f"{many * 1e3:.1f} ms",
            f"{sizes[0]:,} stored {few * 1e3:.1f} ms",
        )
        pages(on, (sizes[0], sessions[0]), (largest, sessions[2]))
        renames(sessions[2], largest)
        one, two = (shared_backlog(on, sizes[1], workers) for workers in (1, 2))
        report(
            f"Two workers, {sizes[1]:,} tests", f"{two:.1f} s, {one / two:.2f}× the rate", f"one {one:.1f} s"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)
