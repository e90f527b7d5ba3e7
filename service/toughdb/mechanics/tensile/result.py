"""What a tensile curve gives, and when to doubt it."""

from dataclasses import dataclass
from typing import Literal

from toughdb.mechanics.warnings import WarningCode

StrainSource = Literal["extensometer", "crosshead"]


@dataclass(frozen=True, slots=True)
class TensileResult:
    """What `evaluate_curve` finds. A value that the curve cannot give is None, and `warnings` say why.

    Stresses are in MPa and the modulus in GPa. Strains are fractions, except `ag_pct`.

    `rp02_mpa` is the proof strength, `reh_mpa` and `rel_mpa` the upper and lower yield strengths, and
    `rm_mpa` the tensile strength. `ag_pct` is the plastic extension at maximum force. The modulus was fitted
    from `elastic_from_mpa` to `elastic_to_mpa`. `plateau` says whether yielding is discontinuous.

    The `hollomon_`, `ramberg_osgood_` and `swift_` values are the parameters of the functions of those names,
    and `etm_n` is the `etm_exponent`. Each `_rms_mpa` is that law's root mean square misfit.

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


# A wrong cross-section spoils every stress.
_WRONG_STRESS = frozenset({WarningCode.TENSILE_STRESS_IMPLAUSIBLE, WarningCode.TENSILE_AREA_DOUBTED})
# Yield strengths are found by the shape of the curve, so they need a credible extension and a quiet force.
_WRONG_SHAPE = _WRONG_STRESS | {WarningCode.TENSILE_MODULUS_IMPLAUSIBLE, WarningCode.TENSILE_NOISY}
_WRONG_STRAIN = _WRONG_SHAPE | {WarningCode.TENSILE_CROSSHEAD}

# The warnings under which a value must not feed the material's properties.
DOUBTS: dict[str, frozenset[WarningCode]] = {
    "modulus_gpa": _WRONG_STRAIN
    | {WarningCode.TENSILE_ELASTIC_NOT_STRAIGHT, WarningCode.TENSILE_MODULUS_UNUSUAL},
    "rp02_mpa": _WRONG_STRAIN | {WarningCode.TENSILE_PROOF_UNCERTAIN},
    "reh_mpa": _WRONG_SHAPE | {WarningCode.TENSILE_SPARSE_YIELD},
    "rel_mpa": _WRONG_SHAPE,
    "rm_mpa": _WRONG_STRESS,
    "ag_pct": frozenset({WarningCode.TENSILE_AG_UNCERTAIN}),
}
