"""Sample data, loaded through the ordinary ingest path."""

from pathlib import Path

FOLDER = Path(__file__).parent
A508 = FOLDER / "a508"
A508_MATERIAL = "A508-CAJM"
A508_CREDIT = "A508 class 3 forging, tested at ORNL, from C. A. J. Miranda's thesis (IPEN/USP, 1999)"
SYNTHETIC = FOLDER / "synthetic"
"""A made-up surveillance program, written by tools/synthetic_program.py."""
