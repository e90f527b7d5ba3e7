"""The J–Q model of cleavage: the relation between J, the cleavage stress and the weakest link.

Its methods broadcast over arrays and give NaN where there is no answer. `prediction` offers the same
on plain numbers, with the reason for each missing answer.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from toughdb.mechanics.jq.constraint import QCurve, ThesisQCurve
from toughdb.mechanics.jq.field import Floats, StressField, ThesisField
from toughdb.mechanics.jq.roots import first_crossing

UM_PER_MM = 1000.0


@dataclass(frozen=True, slots=True)
class JqModel:
    """The J–Q model of cleavage, made of a `stress_field` and a `q_curve`; by default those of Miranda (1999).

    In every method J is in kJ/m², the cleavage stress σc and the reference stress σ0 (`jq_stress_mpa`) in
    MPa, and the ligament b0 and the distance rwl in mm. Arguments broadcast, and NaN means no answer.
    """

    stress_field: StressField = field(default_factory=ThesisField)
    q_curve: QCurve = field(default_factory=ThesisQCurve)

    def q(self, jc_kj_m2: ArrayLike, jq_stress_mpa: ArrayLike, ligament_mm: ArrayLike) -> Floats:
        """The constraint Q, which has no unit, from the model's curve at the load ratio J/(b0·σ0).

        >>> float(JqModel().q(50, 500, 10))
        -0.0625
        """
        return self.q_curve.q(np.divide(jc_kj_m2, np.multiply(ligament_mm, jq_stress_mpa)))

    def needed_stress_ratio(
        self, jc_kj_m2: ArrayLike, sigma_c_mpa: ArrayLike, jq_stress_mpa: ArrayLike, ligament_mm: ArrayLike
    ) -> Floats:
        """The stress ratio that the small-scale yielding field must reach for cleavage.

            x = σc/σ0 − Q

        Source: Miranda (1999), equation A.3.

        >>> float(JqModel().needed_stress_ratio(50, 2000, 500, 10))
        4.0625
        """
        q = self.q(jc_kj_m2, jq_stress_mpa, ligament_mm)
        return np.asarray(np.divide(sigma_c_mpa, jq_stress_mpa) - q)

    def rwl_mm(
        self, jc_kj_m2: ArrayLike, sigma_c_mpa: ArrayLike, jq_stress_mpa: ArrayLike, ligament_mm: ArrayLike
    ) -> Floats:
        """The distance from the crack tip to the weakest link, where the opening stress equals σc.

            rwl = f(x)·J/σ0

        Source: Miranda (1999), equation A.4.

        >>> round(float(JqModel().rwl_mm(50, 2000, 500, 10)), 3)
        0.198
        """
        x = self.needed_stress_ratio(jc_kj_m2, sigma_c_mpa, jq_stress_mpa, ligament_mm)
        return np.asarray(self.stress_field.distance_ratio(x) * np.divide(jc_kj_m2, jq_stress_mpa))

    def opening_stress_mpa(
        self, jc_kj_m2: ArrayLike, rwl_mm: ArrayLike, jq_stress_mpa: ArrayLike, ligament_mm: ArrayLike
    ) -> Floats:
        """The opening stress at a distance from the tip. At the weakest link, at fracture, it is σc.

            σθθ = σ0·(g(rwl·σ0/J) + Q)

        Source: Miranda (1999), equation A.3 and table A.2.

        >>> round(float(JqModel().opening_stress_mpa(50, 0.2, 500, 10)))
        1997
        """
        ratio = self.stress_field.stress_ratio(np.multiply(rwl_mm, jq_stress_mpa) / np.asarray(jc_kj_m2))
        return np.asarray(np.multiply(jq_stress_mpa, ratio + self.q(jc_kj_m2, jq_stress_mpa, ligament_mm)))

    def jc_kj_m2(
        self, rwl_mm: ArrayLike, sigma_c_mpa: ArrayLike, jq_stress_mpa: ArrayLike, ligament_mm: ArrayLike
    ) -> Floats:
        """The smallest J that raises the stress at the weakest link to σc.

            f(σc/σ0 − Q(J))·J/σ0 = rwl

        Source: Miranda (1999), §2.7, with its iteration on Q carried to convergence.

        >>> round(float(JqModel().jc_kj_m2(0.198, 2000, 500, 10)))
        50
        """
        reach, ratio = np.broadcast_arrays(
            np.divide(rwl_mm, ligament_mm), np.divide(sigma_c_mpa, jq_stress_mpa)
        )
        load = self._load_ratio(reach.ravel(), ratio.ravel()).reshape(reach.shape)
        return np.asarray(load * np.multiply(ligament_mm, jq_stress_mpa))

    def _load_ratio(self, reach: Floats, sigma_c_ratio: Floats) -> Floats:
        """The smallest J/(b0·σ0) at which the stress is σc at the distance `reach`·b0."""

        def reach_at(load: Floats, ratio: Floats) -> Floats:
            return self.stress_field.distance_ratio(ratio - self.q_curve.q(load)) * load

        lowest, highest = self.q_curve.load_ratio_range
        # Q does not vary below the curve's range, so there the reach is proportional to the load.
        load = lowest * reach / reach_at(np.asarray(lowest), sigma_c_ratio)
        search = ~(load <= lowest) & np.isfinite(reach)
        load[search] = first_crossing(reach_at, sigma_c_ratio[search], reach[search], lowest, highest)
        return np.where(np.isfinite(self.q_curve.q(load)), load, np.nan)


THESIS_MODEL = JqModel()
