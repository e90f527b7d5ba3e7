"""What a tensile curve gives, and when to doubt it."""

from dataclasses import dataclass
from typing import Literal

from toughdb.mechanics.warnings import WarningCode

StrainSource = Literal["extensometer", "crosshead"]


@dataclass(frozen=True, slots=True)
class TensileResult:
    """A value that the curve cannot give is None. Strains are fractions, except `ag_pct`.

    `fit_from_strain` and `fit_to_strain` are true strains; the ETM range and the trace are engineering
    strains. The trace is the material's own curve only where `strain_source` is "extensometer".
    """

    modulus_gpa: float | None = None
    rp02_mpa: float | None = None
    reh_mpa: float | None = None
    rel_mpa: float | None = None
    rm_mpa: float | None = None
    ag_pct: float | None = None
    hollomon_k_mpa: float | None = None
    hollomon_n: float | None = None
    hollomon_rms_mpa: float | None = None
    ramberg_osgood_alpha: float | None = None
    ramberg_osgood_n: float | None = None
    ramberg_osgood_rms_mpa: float | None = None
    swift_a_mpa: float | None = None
    swift_epsilon0: float | None = None
    swift_n: float | None = None
    swift_rms_mpa: float | None = None
    fit_from_strain: float | None = None
    fit_to_strain: float | None = None
    etm_n: float | None = None
    etm_rms_mpa: float | None = None
    etm_from_strain: float | None = None
    etm_to_strain: float | None = None
    elastic_from_mpa: float | None = None
    elastic_to_mpa: float | None = None
    plateau: bool | None = None
    strain_source: StrainSource | None = None
    trace_strain: tuple[float, ...] = ()
    trace_stress_mpa: tuple[float, ...] = ()
    warnings: tuple[WarningCode, ...] = ()


# A modulus that is wrong for steel may come from a wrong cross-section, which spoils every stress.
_DOUBTS_OF_BOTH = frozenset(
    {
        WarningCode.TENSILE_CROSSHEAD,
        WarningCode.TENSILE_MODULUS_IMPLAUSIBLE,
        WarningCode.TENSILE_NOISY,
        WarningCode.TENSILE_STRESS_IMPLAUSIBLE,
    }
)

# The warnings under which a value must not feed the material's properties.
DOUBTS: dict[str, frozenset[WarningCode]] = {
    "modulus_gpa": _DOUBTS_OF_BOTH
    | {WarningCode.TENSILE_ELASTIC_NOT_STRAIGHT, WarningCode.TENSILE_MODULUS_UNUSUAL},
    "rp02_mpa": _DOUBTS_OF_BOTH | {WarningCode.TENSILE_PROOF_UNCERTAIN},
}
