"""A synthetic Charpy workbook in which every tenth row has a faulty cell: python -m benchmarks.faulty"""

import math
import subprocess
from pathlib import Path

import numpy as np
import openpyxl

from benchmarks.bench import BIN, Bench, bench, report
from toughdb.db.connection import scalar

SHEETS, ROWS = 10, 1_500
WIDTH = 110
_TESTS_PER_SET = 30
_HEADERS = ["Material", "Specimen", "Temperature (°C)", "Energy (J)", "Shear (%)", "Expansion (mm)", "Cu (%)"]
_FAULTS = [(2, -300), (2, "cold"), (3, "see report"), (3, None), (3, -4), (4, 140), (5, "0.2-0.4"), (0, None)]
"""The column of a faulty cell, and what it holds."""


def faulty_workbook(path: Path, rows: int = ROWS) -> Path:
    rng, book = np.random.default_rng(1), openpyxl.Workbook(write_only=True)
    for number in range(SHEETS):
        sheet = book.create_sheet(f"Plant {number + 1}")
        sheet.append(_HEADERS)
        for i in range(rows):
            temperature_c = i % _TESTS_PER_SET * 8 - 100
            share = (1 + math.tanh((temperature_c + rng.normal(0, 5)) / 35)) / 2
            results = round(3 + 150 * share, 1), round(100 * share), round(2 * share, 2)
            row = [f"synthetic-{number}-{i // _TESTS_PER_SET}", f"S{i}", temperature_c, *results, 0.1]
            if i % 10 == 3:
                column, cell = _FAULTS[(i // 10 + number) % len(_FAULTS)]
                row[column] = cell
            sheet.append(row)
    book.save(path)
    return path


def screen_lines(text: str) -> int:
    """The lines that a text takes in a terminal."""
    return sum(max(1, math.ceil(len(line) / WIDTH)) for line in text.splitlines())


def skipping(on: Bench) -> None:
    path = faulty_workbook(on.folder / "book.xlsx")
    with on.database() as session:

        def shown(*flags: str) -> int:
            command = [str(BIN / "toughdb"), "ingest", path.name, *flags]
            environment = on.environment(session)
            done = subprocess.run(command, env=environment, cwd=on.folder, capture_output=True, text=True)
            assert done.returncode == (0 if flags else 1), done.stderr
            return screen_lines(done.stderr + done.stdout)

        work = f"A workbook of {SHEETS * ROWS:,} rows on {SHEETS} sheets, a tenth of them faulty"
        report(work, f"refused in {shown()} lines")
        lines = shown("--skip-faulty", "--dry-run")
        elapsed, peak = on.command(session, "ingest", path, "--skip-faulty")
        counts = (
            "SELECT ARRAY[(SELECT count(*) FROM lab.charpy_tests), (SELECT count(*) FROM lab.skipped_rows)]"
        )
        assert scalar(session.connection, counts) == [SHEETS * ROWS * 9 // 10, SHEETS * ROWS // 10]
    report("The same with `--skip-faulty`", f"{elapsed:.1f} s; {peak:.0f} MB; {lines} lines")


if __name__ == "__main__":
    with bench() as servers:
        skipping(servers)
