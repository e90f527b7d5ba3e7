"""A material's shifts, chemistry factors and vessel projections."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from toughdb.db.connection import Connection
from toughdb.db.models.surveillance import factor_results, projection_results, shift_results
from toughdb.mechanics.surveillance.projection import (
    CapsuleShift,
    ChemistryFactors,
    Component,
    chemistry_factors,
    project,
)
from toughdb.mechanics.surveillance.shifts import Irradiation, Measured, pair_up, shift_of
from toughdb.mechanics.surveillance.steel import Steel
from toughdb.mechanics.warnings import WarningCode, ordered
from toughdb.recompute.analysis import Analysis, Rows, Target, row
from toughdb.recompute.inputs import Row, grouped

_MATERIALS = """
    SELECT id, lab.name_key(product_form), rt_ndt_c, rt_ndt_sd_c FROM lab.materials
    WHERE id = ANY(%s) AND withdrawn_reason IS NULL
"""
_CHEMISTRY = """
    SELECT material_id, lower(element COLLATE "C") || '_pct' AS name, weight_pct, less_than FROM lab.chemistry
    WHERE material_id = ANY(%s) AND element IN ('Cu', 'Ni', 'Mn', 'P') AND withdrawn_reason IS NULL ORDER BY name
"""
_IRRADIATIONS = """
    SELECT c.material_id, c.id, lab.orientation_key(i.orientation), i.orientation, i.plant, i.capsule,
        i.fluence_n_cm2, i.irradiation_temperature_c, i.reported_t41j_shift_c
    FROM lab.conditions c JOIN lab.irradiations i ON i.condition_id = c.id
    WHERE c.material_id = ANY(%s) AND c.name <> 'unirradiated' AND i.withdrawn_reason IS NULL ORDER BY i.id
"""
_MEASURED = """
    SELECT c.material_id, nullif(c.id, CASE c.name WHEN 'unirradiated' THEN c.id END),
        lab.orientation_key(d.orientation), d.orientation,
        coalesce(t.n_tested > 0, false), t.t0_c, t.t0_sd_c, coalesce(t.valid, false), t.homogeneous,
        coalesce(v.n_tested > 0, false), v.t41j_c, v.t41j_sd_c, v.upper_shelf_j
    FROM lab.conditions c JOIN lab.data_sets d ON d.condition_id = c.id
    LEFT JOIN derived.targets a ON a.subject_id = d.id AND a.analysis = 't0'
    LEFT JOIN derived.t0_results t ON t.result_id = a.result_id
    LEFT JOIN derived.targets b ON b.subject_id = d.id AND b.analysis = 'charpy'
    LEFT JOIN derived.charpy_results v ON v.result_id = b.result_id
    WHERE c.material_id = ANY(%s) AND (t.n_tested > 0 OR v.n_tested > 0) ORDER BY d.id
"""
_DOUBTED = """
    SELECT c.material_id, nullif(c.id, CASE c.name WHEN 'unirradiated' THEN c.id END),
        lab.orientation_key(d.orientation)
    FROM lab.conditions c JOIN lab.data_sets d ON d.condition_id = c.id
    JOIN derived.targets a ON a.subject_id = d.id AND a.analysis IN ('t0', 'charpy')
    LEFT JOIN derived.t0_results t ON t.result_id = a.result_id
    LEFT JOIN derived.charpy_results v ON v.result_id = a.result_id
    WHERE c.material_id = ANY(%s) AND 'unread-irradiation' = ANY(coalesce(t.warnings, v.warnings)) ORDER BY d.id
"""
_COMPONENTS = """
    SELECT material_id, id, fluence_n_cm2, wall_thickness_mm, weld_direction, coalesce(credible = 'yes', false),
        irradiation_temperature_c, vessel_cu_pct, vessel_ni_pct, rt_ndt_c, rt_ndt_sd_c
    FROM lab.components WHERE material_id = ANY(%s) AND withdrawn_reason IS NULL ORDER BY id
"""


@dataclass(frozen=True)
class _Inputs:
    material: Sequence[Row]
    chemistry: Sequence[Row]
    irradiations: Sequence[Row]
    measured: Sequence[Row]
    """The unirradiated ones have no condition."""
    components: Sequence[Row]

    def steel(self) -> Steel:
        form, rt_ndt_c, rt_ndt_sd_c = self.material[0] if self.material else (None, None, None)
        contents = {name: content for name, content, _ in self.chemistry if self.material}
        limits = tuple(name for name, _, less_than in self.chemistry if less_than)
        return Steel(form, rt_ndt_c=rt_ndt_c, rt_ndt_sd_c=rt_ndt_sd_c, detection_limits=limits, **contents)


@dataclass(frozen=True)
class _DoubtedInputs(_Inputs):
    """A class of its own, so that the inputs of all other materials keep their fingerprints."""

    doubted: Sequence[Row]
    """The condition and orientation of each data set whose unread cells show another irradiation."""


def _load(connection: Connection, targets: Sequence[Target]) -> list[_Inputs]:
    ids = [t.material_id for t in targets]
    parts = [
        grouped(connection, q, ids) for q in (_MATERIALS, _CHEMISTRY, _IRRADIATIONS, _MEASURED, _COMPONENTS)
    ]
    doubted = grouped(connection, _DOUBTED, ids)

    def of(material: int) -> _Inputs:
        own = [part[material] for part in parts]
        return _DoubtedInputs(*[*own, doubted[material]]) if doubted[material] else _Inputs(*own)

    return list(map(of, ids))


def _shifts(inputs: _Inputs, steel: Steel) -> tuple[list[list[Any]], ChemistryFactors]:
    """The rows of the irradiated conditions, and the factor that is fitted to their shifts."""
    records: dict[int, dict[str, Irradiation]] = defaultdict(dict)
    tested: dict[int | None, dict[str, Measured]] = defaultdict(dict)
    spelling, origin = {}, {}
    for condition, key, orientation, plant, capsule, *values in inputs.irradiations:
        records[condition][key], origin[condition, key] = Irradiation(*values), (plant, capsule)
        spelling[condition, key] = orientation
    for condition, key, orientation, *values in inputs.measured:
        tested[condition][key], spelling[condition, key] = Measured(*values), orientation
    rows, points, complete = [], [], True
    for condition in sorted(records.keys() | {c for c in tested if c is not None}):
        found = []
        fitted = any(
            None not in (after.t41j_c, tested[None].get(key, Measured()).t41j_c)
            for key, after in tested[condition].items()
        )
        for key, source, owns_report in pair_up(records[condition], tested[condition], fitted=fitted):
            record = None if source is None else records[condition][source]
            if record and not owns_report:
                record = Irradiation(record.fluence_n_cm2, record.irradiation_temperature_c)
            measured = tested[condition].get(key, Measured())
            shift = shift_of(steel, record, tested[None].get(key, Measured()), measured)
            if source and source != key:
                borrowed = WarningCode.FLUENCE_OF_OTHER_ORIENTATION
                shift = replace(shift, warnings=ordered((*shift.warnings, borrowed)))
            if isinstance(inputs, _DoubtedInputs) and {(None, key), (condition, key)} & {*inputs.doubted}:
                shift = replace(shift, warnings=ordered((*shift.warnings, WarningCode.UNREAD_IRRADIATION)))
            plant, capsule = origin.get((condition, source), (None, None))
            known = asdict(record) if record else dict.fromkeys(Irradiation.__slots__)
            place = {"condition_id": condition, "orientation": spelling.get((condition, key))}
            rows.append(row(shift_results, shift, **place, plant=plant, capsule=capsule, **known))
            if record and shift.t41j_shift_c is not None:
                vague = shift.t41j_shift_from == "reported" and source == ""
                found.append((vague, CapsuleShift(str(condition), record, shift.t41j_shift_c)))
            elif measured.has_charpy:
                complete = False
        # A shift reported with no orientation may be one of the others over again.
        points += [point for vague, point in found if not vague or len(found) == 1]
    return rows, chemistry_factors(steel, points, complete=complete)


def _compute(inputs: _Inputs) -> Rows:
    steel = inputs.steel()
    shifts, factors = _shifts(inputs, steel)
    if not shifts and not inputs.components:
        return {}
    return {
        shift_results: shifts,
        factor_results: [row(factor_results, factors, **asdict(steel))],
        projection_results: [
            row(projection_results, project(steel, factors, Component(*values)), component_id=component_id)
            for component_id, *values in inputs.components
        ],
    }


ANALYSIS = Analysis("surveillance", 2, _load, _compute)
