"""Turn a request into the ETM's inputs, and record where each came from."""

from toughdb.mechanics.etm.displacement import uncracked_compliance
from toughdb.mechanics.etm.formulas import plane_stress_j
from toughdb.mechanics.etm.limits import check
from toughdb.mechanics.etm.model import EtmMaterial, EtmModel, Measure
from toughdb.mechanics.etm.solutions import (
    PointSolution,
    Solution,
    SolutionRow,
    SpecimenSolution,
    TableSolution,
)
from toughdb.mechanics.etm.tearing import PowerRCurve, RCurve
from toughdb.mechanics.flaws.errors import FlawError
from toughdb.mechanics.flaws.geometries import SPECIMENS
from toughdb.mechanics.flaws.inputs import GIVEN, Input, MaterialInputs, UnassessableError
from toughdb.mechanics.warnings import WarningCode
from toughdb.operations.calculations.choices import geometry_spelt, unread_sizes
from toughdb.operations.calculations.etm.request import EtmRequest

# How far a power law is followed unless the user says, as a share of the ligament.
DEFAULT_GROWTH_SHARE = 0.1

_OWN = ("k_mpa_sqrt_m", "k_force_n", "yield_load_n")
_K_AND_YIELD_LOAD = ("k_mpa_sqrt_m", "yield_load_n")


def _named(request: EtmRequest, *names: str) -> list[str]:
    return [name for name in names if getattr(request, name) is not None]


class EtmInputs:
    """Each method adds what it takes to `used`, and what the user should know to `remarks`."""

    def __init__(self, request: EtmRequest, material: MaterialInputs) -> None:
        self._request, self._material = request, material
        self.used: list[Input[float | str]] = []
        self.remarks: list[str] = []

    def model(self) -> EtmModel:
        source = self._material
        yield_mpa, modulus_gpa = source.yield_mpa(), source.modulus_gpa()
        n, uts = source.etm_n(), source.uts_mpa()
        steel = EtmMaterial(yield_mpa.value, modulus_gpa.value, n.value, uts.value if uts else None)
        solution = self._solution(steel.yield_mpa)
        if source.given.temperature_c is not None:
            self.used.append(Input("temperature_c", source.given.temperature_c, GIVEN))
        self.used += filter(None, (yield_mpa, uts, modulus_gpa, n))
        if uts is None:
            self.remarks += (code.sentence for code in source.why_missing("uts_mpa"))
        if (plateau := source.plateau()) and plateau.value:
            self.remarks.append(
                "The steel has a yield plateau, which the power law leaves out. Just above the yield load, the"
                " true J and δ5 can be much higher."
            )
        return EtmModel(solution, steel)

    def load_ratio(self, model: EtmModel) -> float | None:
        """F/FY of the force or strain that was asked for."""
        force_n, strain = self.given("force_n"), self.given("strain")
        if force_n is not None and strain is not None:
            raise FlawError(
                "Both force_n and a strain are given, and one fixes the other",
                "Leave one out",
                blames=["force_n"],
            )
        if strain is not None:
            return model.load_ratio_at(strain)
        return None if force_n is None else force_n / model.yield_load_n

    def toughnesses(self, model: EtmModel) -> dict[Measure, float]:
        found: dict[Measure, float | None] = {
            "j_kj_m2": self._jc(model),
            "delta5_mm": self.given("critical_delta5_mm"),
        }
        return {measure: value for measure, value in found.items() if value is not None}

    def compliances(self, model: EtmModel) -> tuple[float, float] | None:
        cracked, uncracked = self.given("compliance_mm_n"), self.given("uncracked_compliance_mm_n")
        if cracked is None:
            if uncracked is not None:
                raise FlawError(
                    "uncracked_compliance_mm_n alone has no effect",
                    "Give compliance_mm_n too",
                    blames=["uncracked_compliance_mm_n"],
                    wants=["compliance_mm_n"],
                )
            return None
        if uncracked is None:
            uncracked = uncracked_compliance(model, cracked)
            origin = (
                "The compliance, less the crack's part as K gives it." if uncracked else "All is the crack's."
            )
            self.used.append(Input("uncracked_compliance_mm_n", uncracked, origin))
        return cracked, uncracked

    def r_curve(self, model: EtmModel) -> RCurve | None:
        request = self._request
        if len(_named(request, "r_curve", "j_r_curve", "delta5_r_curve")) > 1:
            raise FlawError("More than one R-curve is given", "Give one")
        if law := request.j_r_curve or request.delta5_r_curve:
            measure: Measure = "j_kj_m2" if request.j_r_curve else "delta5_mm"
            curve = PowerRCurve(measure, *law, self._max_growth_mm(model))
            text = f"{'J in kJ/m²' if request.j_r_curve else 'δ5 in mm'} = {law[0]:g}·(Δa / 1 mm)^{law[1]:g}"
            self.used.append(Input("r_curve", "power law", f"Given: {text}."))
            return curve
        if request.max_growth_mm is not None:
            raise FlawError(
                "max_growth_mm ends a power law, and none is given", "Leave it out", blames=["max_growth_mm"]
            )
        if request.r_curve is None:
            return None
        from toughdb.operations.calculations.etm.tables import read_r_curve

        table = read_r_curve(request.r_curve)
        self.used.append(Input("r_curve", "table", f"{request.r_curve}, {len(table.values)} rows."))
        return table

    def given(self, name: str) -> float | None:
        """A number of the request, checked and recorded."""
        value: float | None = getattr(self._request, name)
        if value is not None:
            check(**{name: value})
            self.used.append(Input(name, value, GIVEN))
        return value

    def _needed(self, name: str, purpose: str) -> float:
        if (value := self.given(name)) is None:
            raise FlawError(f"{purpose} needs {name}", "Give it", wants=[name])
        return value

    def _solution(self, yield_mpa: float) -> Solution:
        request = self._request
        if request.geometry is None:
            return self._own_solution()
        if (geometry := geometry_spelt(request.geometry)) not in SPECIMENS:
            raise FlawError(
                f"The ETM has no geometry {geometry!r}",
                f"Give one of {', '.join(SPECIMENS)}, or your own k_mpa_sqrt_m and yield_load_n",
                code="invalid-value",
                wants=_K_AND_YIELD_LOAD,
            )
        if _named(request, *_OWN, "solution") or request.bending:
            raise FlawError(
                "A geometry brings its own K, yield load and kind of loading", "Give it or your own, not both"
            )
        self.used.append(Input("geometry", geometry, GIVEN))
        self.remarks += unread_sizes(request.geometry)
        sizes = {n: self._needed(n, geometry) for n in ("thickness_mm", "width_mm", "crack_length_mm")}
        return SpecimenSolution(SPECIMENS[geometry](**sizes), yield_mpa)

    def _own_solution(self) -> Solution:
        request, purpose = self._request, "Your own solution"
        if not _named(request, *_OWN, "solution"):
            raise FlawError(
                "No cracked part is given",
                f"Give a geometry, one of {', '.join(SPECIMENS)}, or your own k_mpa_sqrt_m and yield_load_n, or a"
                " table of those",
                wants=_K_AND_YIELD_LOAD,
            )
        if request.width_mm is not None:
            raise FlawError(
                "width_mm has no effect on your own solution",
                "Leave it out, or give a geometry",
                blames=["width_mm"],
            )
        crack_mm, front_mm = self._needed("crack_length_mm", purpose), self._request.thickness_mm
        if front_mm is not None:
            self.used.append(
                Input("thickness_mm", front_mm, "Given, as the length of all crack fronts together.")
            )
        kind = (
            ("bending", GIVEN) if request.bending else ("tension", "The default, which gives the higher J.")
        )
        self.used.append(Input("loading", *kind))
        if request.solution is not None:
            if extra := _named(request, *_OWN):
                raise FlawError(
                    "The table holds K and the yield load", f"Leave out {', '.join(extra)}", blames=extra
                )
            from toughdb.operations.calculations.etm.tables import read_solution

            rows = read_solution(request.solution)
            self.used.append(Input("solution", "table", f"{request.solution}, {len(rows)} rows."))
            return TableSolution(rows, crack_mm, bending=request.bending, thickness_mm=front_mm)
        k, yield_load_n = self._needed("k_mpa_sqrt_m", purpose), self._needed("yield_load_n", purpose)
        if request.k_force_n is None and request.force_n is not None:
            check(force_n=request.force_n)
            k_force_n = request.force_n
            self.used.append(Input("k_force_n", k_force_n, "The applied force."))
        else:
            k_force_n = self._needed("k_force_n", "With no applied force, your own K")
        self.remarks.append(
            "K is known for one crack length, and is taken to grow as √a over the plastic zone. Where it grows"
            " faster, as for a deep crack, J and δ5 come out too low: give a table of K instead."
        )
        row = SolutionRow(crack_mm, k, k_force_n, yield_load_n)
        return PointSolution(row, bending=request.bending, thickness_mm=front_mm)

    def _jc(self, model: EtmModel) -> float | None:
        source, own = self._material, self._material.given
        asked = (own.toughness_mpa_sqrt_m, own.t0_c, own.probability) != (None, None, None)
        if self._request.jc_kj_m2 is not None:
            if asked:
                raise FlawError(
                    "A given Jc replaces a toughness as K, a T0 and a percentile",
                    "Give one of them",
                    blames=["jc_kj_m2"],
                )
            return self.given("jc_kj_m2")
        if not asked and source.stored is None:
            return None
        try:
            t0 = source.t0_c()
        except UnassessableError as error:
            if asked or error.code is not WarningCode.FLAW_NO_T0:
                raise
            self.remarks.append("The material has no T0, so the Master Curve gives no critical load.")
            return None
        front_mm = model.solution.crack_front_mm
        if t0 is not None and front_mm is None:
            raise FlawError(
                "The Master Curve needs the length of the crack front",
                "Give it as thickness_mm",
                wants=["thickness_mm"],
            )
        toughness = source.toughness_mpa_sqrt_m(front_mm or 0.0)
        jc = plane_stress_j(toughness.value, model.material.modulus_gpa)
        origin = "K²/E from the toughness, so that an elastic crack fails where K reaches it."
        self.used += filter(None, (t0, toughness, Input("jc_kj_m2", jc, origin)))
        return jc

    def _max_growth_mm(self, model: EtmModel) -> float:
        if self._request.max_growth_mm is not None or not isinstance(model.solution, SpecimenSolution):
            return self._needed("max_growth_mm", "With your own solution, a power law")
        growth_mm = DEFAULT_GROWTH_SHARE * model.solution.specimen.ligament_mm
        origin = f"Assumed: {100 * DEFAULT_GROWTH_SHARE:g} % of the ligament."
        self.used.append(Input("max_growth_mm", growth_mm, origin))
        return growth_mm
