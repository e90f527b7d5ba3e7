"""What a user asks of the Engineering Treatment Model."""

from dataclasses import dataclass, field
from pathlib import Path

from toughdb.mechanics.flaws.inputs import Given


@dataclass(frozen=True, kw_only=True)
class EtmRequest:
    """The part is a `geometry`, or a K with a yield load, or a table of those. All else is optional."""

    material: str | None = None
    condition: str | None = None
    orientation: str | None = None
    given: Given = field(default_factory=Given)

    geometry: str | None = None
    thickness_mm: float | None = None
    """With a user's own K, the length of all crack fronts together."""
    width_mm: float | None = None
    crack_length_mm: float | None = None
    k_mpa_sqrt_m: float | None = None
    k_force_n: float | None = None
    """The force to which a user's own K belongs, where it is not `force_n`."""
    yield_load_n: float | None = None
    solution: Path | None = None
    bending: bool = False

    force_n: float | None = None
    strain: float | None = None

    jc_kj_m2: float | None = None
    critical_delta5_mm: float | None = None
    r_curve: Path | None = None
    j_r_curve: tuple[float, float] | None = None
    """C and m of J = C·(Δa / 1 mm)^m."""
    delta5_r_curve: tuple[float, float] | None = None
    max_growth_mm: float | None = None

    compliance_mm_n: float | None = None
    uncracked_compliance_mm_n: float | None = None
    epri_factor: float | None = None
