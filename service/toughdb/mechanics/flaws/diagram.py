"""A steel's failure assessment diagram by one method, and the inputs that went into it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from toughdb.mechanics.flaws import lines
from toughdb.mechanics.flaws.inputs import Input, MaterialInputs, UnassessableError
from toughdb.mechanics.flaws.roots import crossing
from toughdb.mechanics.warnings import WarningCode

_TRACE_POINTS = 81
# Lines turn sharply or drop about Lr = 1, so the trace has more points there.
_KNEE = (*np.linspace(0.96, 1.04, 17).round(3).tolist(), 1 - 1e-6)


@dataclass(frozen=True, slots=True)
class Diagram:
    """A flaw is tolerated below `line` and left of `lr_max`."""

    line: Callable[[float], float]
    lr_max: float
    inputs: tuple[Input[Any], ...] = ()
    warnings: tuple[WarningCode, ...] = ()
    swift_s: float | None = None

    def margin(self, lr: float, kr: float) -> float:
        """min(f(Lr) − Kr, Lr,max − Lr), f being the line: positive inside the diagram, and negative outside."""
        return min(self.line(min(lr, self.lr_max)) - kr, self.lr_max - lr)

    def failure_lr(self, lr: float, kr: float) -> float:
        """The Lr at which the ray from the origin through this point leaves the diagram.

        >>> Diagram(lambda lr: 1.0, 1.2).failure_lr(0.1, 0.2), Diagram(lambda lr: 1.0, 1.2).failure_lr(0.4, 0.2)
        (0.5, 1.2)
        """

        def below_line(at: float) -> float:
            return self.line(at) - at * kr / lr

        return self.lr_max if below_line(self.lr_max) >= 0 else crossing(below_line, 0.0, self.lr_max)

    def trace(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """Lr and Kr along the boundary, down to the foot of the cut-off."""
        even = np.linspace(0, self.lr_max, _TRACE_POINTS).tolist()
        lr = sorted({*even, *(at for at in _KNEE if at < self.lr_max)})
        return (*lr, self.lr_max), (*map(self.line, lr), 0.0)


def _heeding_plateau(diagram: Diagram, steel: MaterialInputs) -> Diagram:
    """For the lines that assume smooth yielding."""
    plateau = steel.plateau()
    if plateau is None or not plateau.value:
        return diagram
    return replace(diagram, inputs=(*diagram.inputs, plateau), warnings=(WarningCode.FLAW_PLATEAU_IGNORED,))


def _r6_option_1(steel: MaterialInputs, yield_mpa: float, uts_mpa: float) -> Diagram:
    return _heeding_plateau(Diagram(lines.r6_option_1, lines.cut_off(yield_mpa, uts_mpa)), steel)


def _r6_option_2(steel: MaterialInputs, yield_mpa: float, uts_mpa: float) -> Diagram:
    curve, modulus = steel.true_curve(), steel.modulus_gpa()
    lr_max, end = lines.cut_off(yield_mpa, uts_mpa), curve.value.stress_ratio[-1]
    return Diagram(
        lambda lr: lines.r6_option_2(lr, curve.value, yield_mpa, modulus.value),
        min(lr_max, end),
        (modulus, curve),
        (WarningCode.FLAW_CURVE_ENDS_EARLY,) if end < lr_max else (),
    )


def _sintap(steel: MaterialInputs, yield_mpa: float, uts_mpa: float) -> Diagram:
    modulus, plateau = steel.modulus_gpa(), steel.plateau()
    if plateau is not None:
        forms = [lines.sintap_plateau if plateau.value else lines.sintap_smooth]
    elif yield_mpa < lines.STRONGEST_PLATEAU_MPA:
        # Each is the lower one on its own side of Lr = 1, so neither alone is a safe guess.
        forms = [lines.sintap_smooth, lines.sintap_plateau]
    else:
        forms = [lines.sintap_smooth]
    return Diagram(
        lambda lr: min(form(lr, yield_mpa, uts_mpa, modulus.value) for form in forms),
        lines.cut_off(yield_mpa, uts_mpa),
        (modulus,) if plateau is None else (modulus, plateau),
        (WarningCode.FLAW_PLATEAU_UNKNOWN,) if len(forms) > 1 else (),
    )


def _swift(steel: MaterialInputs, yield_mpa: float, uts_mpa: float) -> Diagram:
    (n, epsilon0), modulus = steel.swift(), steel.modulus_gpa()
    s = lines.swift_s(n.value, epsilon0.value, yield_mpa, modulus.value)
    lr_max, used = lines.cut_off(yield_mpa, uts_mpa), (modulus, n, epsilon0)
    diagram = Diagram(lambda lr: lines.swift_line(lr, n.value, s), lr_max, used, swift_s=s)
    return _heeding_plateau(diagram, steel)


METHODS = {"r6-1": _r6_option_1, "r6-2": _r6_option_2, "sintap": _sintap, "swift": _swift}
METHOD_TITLES = {
    "r6-1": "R6 option 1",
    "r6-2": "R6 option 2",
    "sintap": "SINTAP option 1",
    "swift": "Swift line",
}
DEFAULT_METHOD = "sintap"


def diagram_of(method: str, steel: MaterialInputs) -> Diagram:
    """A steel's diagram by one of `METHODS`, with a line from `lines`, cut off at Lr,max = (σy + σu)/(2σy).

    A steel with no known tensile strength is taken not to harden.
    """
    strength, uts = steel.yield_mpa(), steel.uts_mpa()
    if uts is not None and uts.value < strength.value:
        uts = None
    try:
        diagram = METHODS[method](steel, strength.value, (uts or strength).value)
        diagram.line(1.0)  # a line that does not hold for this steel says so when it is first used
    except lines.LineError as error:
        raise UnassessableError(WarningCode.FLAW_LINE_REFUSED, error.problem, error.remedy) from None
    if uts is None:
        warnings = (*diagram.warnings, WarningCode.FLAW_NO_UTS, *steel.why_missing("uts_mpa"))
        return replace(diagram, inputs=(strength, *diagram.inputs), warnings=warnings)
    return replace(diagram, inputs=(strength, uts, *diagram.inputs))
