"""Judge the evaluation on generated tests. `python -m tests.mechanics.tensile.sweep` prints the rates."""

import sys
from collections import Counter

from tests.mechanics.tensile.generated import generate
from toughdb.mechanics.tensile import DOUBTS, evaluate_curve
from toughdb.mechanics.warnings import WarningCode as W

TOLERANCES = {
    "modulus_gpa": 0.03,
    "rp02_mpa": 0.015,
    "reh_mpa": 0.02,
    "rel_mpa": 0.015,
    "rm_mpa": 0.005,
    "ag_pct": 0.15,
}
_NO_STRAIN = {W.TENSILE_NO_STRAIN, W.TENSILE_CROSSHEAD}
_NO_YIELD_POINTS = _NO_STRAIN | {W.TENSILE_INTERRUPTED, W.TENSILE_PROOF_UNCERTAIN, W.TENSILE_SPARSE_YIELD}
# The warnings that say why a value is absent.
REASONS = {
    "modulus_gpa": _NO_STRAIN,
    "rp02_mpa": _NO_STRAIN | {W.TENSILE_NO_PROOF_STRENGTH},
    "reh_mpa": _NO_YIELD_POINTS,
    "rel_mpa": _NO_YIELD_POINTS,
    "rm_mpa": {W.TENSILE_INTERRUPTED},
    "ag_pct": _NO_STRAIN | {W.TENSILE_INTERRUPTED, W.TENSILE_STRAIN_ENDS_EARLY},
}
VERDICTS = ("right", "warned", "missed", "wrong")


def verdicts(test):
    """For each value that the test has or is given: right, absent or doubted with a warning, missed or wrong."""
    result = evaluate_curve(**test.channels)
    warnings, found = set(result.warnings), {}
    for name, truth in test.truth.items():
        value = getattr(result, name)
        if value is None:
            if truth is not None:
                found[name] = "warned" if warnings & REASONS[name] else "missed"
        elif warnings & DOUBTS.get(name, set()):
            found[name] = "warned"
        else:
            # The first tooth of a serrated plateau is an upper yield point, though none was put there.
            if truth is None and name == "reh_mpa" and test.options["plateau"] == "serrated":
                truth = test.truth["rp02_mpa"]
            found[name] = "right" if truth and abs(value / truth - 1) <= TOLERANCES[name] else "wrong"
    return found


def is_ordinary(options):
    """Sampled by time, with little noise, and with an extensometer that stays on through a neck."""
    return (
        options["end"].endswith("neck")
        and options["sampling"] in ("time", "rate change")
        and options["noise"] != "strong"
        and options["extensometer"] == "stays"
    )


def main(start=100_000, count=2000):
    counts, sizes = Counter(), Counter()
    for seed in range(start, start + count):
        test = generate(seed)
        stopped = test.truth["rm_mpa"] is None
        group = "interrupted" if stopped else "ordinary" if is_ordinary(test.options) else "hard"
        sizes[group] += 1
        counts.update((group, name, verdict) for name, verdict in verdicts(test).items())
    print("| Tests | Value |", " | ".join(VERDICTS), "|")
    for group, size in sorted(sizes.items()):
        for name in TOLERANCES:
            print(
                f"| {size} {group} | {name} |", " | ".join(str(counts[group, name, v]) for v in VERDICTS), "|"
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
