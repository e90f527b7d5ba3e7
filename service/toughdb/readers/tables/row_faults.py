"""The faults of a table's single rows."""

from collections import Counter

from toughdb.faults import FaultCode
from toughdb.readers.findings import Findings, Refusal
from toughdb.readers.limits import MAX_FAULTS_PER_COLUMN
from toughdb.readers.reading import TableReading

_OF_A_VALUE = (
    FaultCode.MISSING_VALUE,
    FaultCode.UNREADABLE_VALUE,
    FaultCode.IMPOSSIBLE_VALUE,
    FaultCode.CONTRADICTION,
)


def is_of_one_row(header: str | None, refusal: Refusal) -> bool:
    """Whether a fault leaves the other rows beyond doubt. An unsettled decimal mark, say, does not."""
    # A row of the wrong length is wrong alone. A malformed cell holds further rows, or ends a file that is cut off.
    return refusal.code in _OF_A_VALUE or (refusal.code is FaultCode.MALFORMED_TABLE and header is None)


class RowFaults:
    """Records the faults of a table's rows."""

    def __init__(self, table: TableReading, findings: Findings) -> None:
        self._table = table
        self._findings = findings
        self._counts = Counter[str | None]()
        self.refused: dict[str, set[int]] = {}
        """By column, the rows whose value is None because it was refused, and so is not also missing."""

    def add(self, position: int, header: str | None, refusal: Refusal) -> None:
        self._table.faulty.add(position)
        self._table.row_faults.append((position, header, refusal))
        self._counts[header] += 1
        if self._counts[header] <= MAX_FAULTS_PER_COLUMN:
            alone = is_of_one_row(header, refusal)
            self._findings.refuse(refusal, self._table.rows[position], header, row_only=alone)

    def contradict(self, position: int, column: str, problem: str, remedy: str) -> None:
        """The value of one of our columns disagrees with another of its row."""
        self.add(position, self._table.header(column), Refusal(FaultCode.CONTRADICTION, problem, remedy))

    def close(self) -> None:
        """Say how many faults were left unlisted."""
        for header, count in self._counts.items():
            if count > MAX_FAULTS_PER_COLUMN:
                problem = f"{count - MAX_FAULTS_PER_COLUMN:,} more rows have faults"
                more = Refusal(FaultCode.MORE_FAULTS, problem, "Correct those listed, and load again")
                self._findings.refuse(more, column=header, row_only=True)
