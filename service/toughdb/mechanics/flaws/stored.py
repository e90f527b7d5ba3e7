"""What is on record about the steel around a flaw, and which of its data sets governs."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from toughdb.mechanics.flaws.true_curve import TrueCurve
from toughdb.mechanics.properties import MaterialProperties
from toughdb.mechanics.warnings import WarningCode


@dataclass(frozen=True, slots=True)
class StoredT0:
    """The T0 of a data set that has toughness tests."""

    data_set_id: int
    condition: str
    orientation: str | None
    t0_c: float | None
    t0_screened_c: float | None = None
    valid: bool = True
    homogeneous: bool | None = True

    @property
    def safe_t0_c(self) -> float | None:
        """The screened T0 where the data fail the homogeneity screen."""
        return self.t0_screened_c if self.homogeneous is False else self.t0_c


@dataclass(frozen=True, slots=True)
class StoredHardening:
    """What one extensometer curve says about hardening."""

    specimen: str
    temperature_c: float
    plateau: bool | None = None
    etm_n: float | None = None
    swift_n: float | None = None
    swift_epsilon0: float | None = None
    true_curve: TrueCurve | None = None


@dataclass(frozen=True, slots=True)
class StoredSteel:
    """One material in one condition."""

    condition: str
    properties: MaterialProperties = field(default_factory=MaterialProperties)
    hardening: tuple[StoredHardening, ...] = ()
    """The nearest to the service temperature first."""
    t0: StoredT0 | None = None
    rivals: int = 0
    """How many other data sets `t0` was chosen over."""
    t0_warnings: tuple[WarningCode, ...] = ()


def most_embrittled(data_sets: Iterable[StoredT0]) -> StoredT0 | None:
    """The data set with the highest T0, valid or not: passing over a doubtful one would hide the worst news.

    >>> most_embrittled([StoredT0(1, "new", None, -80), StoredT0(2, "aged", None, -20, valid=False)]).condition
    'aged'
    """
    ranked = [(t0_c, data_set) for data_set in data_sets if (t0_c := data_set.safe_t0_c) is not None]
    return max(ranked, key=lambda pair: (pair[0], pair[1].valid))[1] if ranked else None
