"""Print docs/reference/warnings.md from the codes themselves. `make docs` saves it."""

from toughdb.mechanics import WarningCode
from toughdb.mechanics.transition.t0 import EXCLUSION_REASONS


def page() -> str:
    lines = [
        "# Warning codes",
        "",
        "A result's `warnings` column holds these codes. The view `reports.warning_codes` has the same list.",
        "",
        "| Code | Meaning |",
        "|---|---|",
        *(f"| `{code}` | {code.sentence} |" for code in WarningCode),
        "",
        "## Why a test is not used",
        "",
        "These appear in the `reason` column of `reports.specimens`.",
        "",
        "| Reason | Meaning |",
        "|---|---|",
        *(f"| `{code}` | {sentence} |" for code, sentence in EXCLUSION_REASONS.items()),
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(page(), end="")
