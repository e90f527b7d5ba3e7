"""Synthetic tensile tests with known answers: a steel, what is done to it, and how a machine records that."""

from dataclasses import dataclass

import numpy as np

GAUGE_MM = 50.0
# The ranges of the first yield in MPa, of Rm over that, and of Ag.
STEELS = {
    "ferritic": ((250, 700), (1.12, 1.6), (0.07, 0.2)),
    "high-strength": ((800, 1600), (1.04, 1.2), (0.025, 0.07)),
    "austenitic": ((200, 400), (1.8, 2.7), (0.35, 0.6)),
}
# An option that stands twice is drawn twice as often.
OPTIONS = {
    "steel": ("ferritic", "ferritic", "high-strength", "austenitic"),
    "plateau": ("none", "none", "flat", "rising", "serrated"),
    "upper_yield": (False, True),
    "end": ("long neck", "long neck", "short neck", "abrupt", "stopped hardening", "stopped on plateau"),
    "after_fracture": ("cut", "drop", "tail"),
    "after_stop": ("cut", "relaxation", "unloading", "relaxation and unloading"),
    "noise": ("none", "slight", "slight", "strong", "quantised"),
    "sampling": ("time", "time", "rate change", "force steps", "digitised"),
    "slack": (False, True),
    "loop": (False, False, False, True),
    "extensometer": ("stays", "stays", "stays", "neck outside", "frozen", "zeroed", "continued", "none"),
    "travel": (False, True),
}
# As a share of Rm, and as a strain.
NOISES = {"none": (0, 0), "slight": (2e-4, 1e-6), "strong": (2e-3, 5e-6), "quantised": (1e-4, 1e-6)}


@dataclass(frozen=True)
class Generated:
    """`channels` are the arguments of `evaluate_curve`. In `truth`, None is a value that the test has not."""

    options: dict
    channels: dict
    truth: dict


def generate(seed, **fixed):
    """One test. Options that are not fixed are drawn from `OPTIONS`."""
    rng = np.random.default_rng(seed)
    options = {name: values[rng.integers(len(values))] for name, values in OPTIONS.items()} | fixed
    if options["steel"] == "austenitic":
        options["plateau"] = "none"
    if options["plateau"] == "none":
        options["upper_yield"] = False
        options["end"] = options["end"].replace("on plateau", "hardening")
    if options["sampling"] == "digitised":
        options |= {"loop": False, "extensometer": "stays", "travel": False}
        options |= {"after_fracture": "cut", "after_stop": "cut"}
    test = _Test(rng, options)
    return Generated(options, test.recorded(), test.truth)


class _Test:
    def __init__(self, rng, options):
        self.rng, self.options = rng, options
        self.modulus = rng.uniform(185e3, 215e3)
        # The crosshead sees the whole parallel length, and the stretch of the machine.
        self.length = GAUGE_MM * rng.uniform(1.1, 2.4)
        self.give = self.length / self.modulus * rng.uniform(1.5, 6)
        self.stopped = options["end"].startswith("stopped")
        self.plastic, self.stress = self._steel()

    def _steel(self):
        """Plastic strain and engineering stress, from no load to the end of straining."""
        rng, options = self.rng, self.options
        first, ratio, self.ag = (rng.uniform(*limits) for limits in STEELS[options["steel"]])
        rm = first * ratio
        plastic, stress = self._plateau(first, rm)
        self.luders = plastic[-1]
        upper = stress[plastic < 0.001].max() if options["upper_yield"] else None
        lower = stress[plastic >= 0.002].min() if self.luders else None

        x = np.linspace(0, 1, 3000)[1:] ** 2
        power, offset = rng.uniform(0.4, 1), 0.05 if self.luders else 0
        rise = ((x + offset) ** power - offset**power) / ((1 + offset) ** power - offset**power)
        plastic = np.r_[plastic, self.luders + (self.ag - self.luders) * x]
        stress = np.r_[stress, rm - (rm - stress[-1]) * (1 - rise) ** 2]
        if options["end"].endswith("neck"):
            long = options["end"] == "long neck"
            depth = rng.uniform(0.13, 0.45) if long else rng.uniform(0.02, 0.12)
            length = rng.uniform(0.05, 0.14) if long else rng.uniform(0.015, 0.04)
            y = np.linspace(0, 1, 1000)[1:]
            plastic = np.r_[plastic, self.ag + length * y]
            stress = np.r_[stress, rm * (1 - depth * y ** rng.uniform(1.6, 3))]
        if options["sampling"] == "rate change":
            # A faster crosshead raises the flow stress.
            self.faster_at = self.luders + rng.uniform(0.05, 0.25) * (self.ag - self.luders) + 0.003
            stress = stress * (1 + rng.uniform(0, 0.015) * np.clip((plastic - self.faster_at) / 5e-4, 0, 1))
        end = {
            "abrupt": self.ag * rng.uniform(0.8, 1),
            "stopped hardening": self.luders + 0.003 + (self.ag - self.luders) * rng.uniform(0.1, 0.7),
            "stopped on plateau": max(0.004, self.luders * rng.uniform(0.5, 0.95)),
        }.get(options["end"], np.inf)
        plastic, stress = plastic[plastic <= end], stress[plastic <= end]
        self.truth = {
            "modulus_gpa": self.modulus / 1000,
            "rp02_mpa": np.interp(0.002, plastic, stress),
            "reh_mpa": upper,
            "rel_mpa": lower,
            "rm_mpa": None if self.stopped else stress[plastic > self.luders].max(),
            "ag_pct": None if self.stopped else 100 * min(self.ag, end),
        }
        return plastic, stress

    def _plateau(self, first, rm):
        rng, kind = self.rng, self.options["plateau"]
        upper = first * (1 + self.options["upper_yield"] * rng.uniform(0.02, 0.12))
        elastic = np.linspace(0, upper, 400)
        if kind == "none":
            return 0 * elastic, elastic
        plastic = np.linspace(0, rng.uniform(0.006, min(0.03, self.ag / 3)), 1500)[1:]
        # The crosshead never goes back, so the specimen takes up what the machine gives as the load drops.
        drop = rng.uniform(2e-4, 8e-4) + (upper - first) * self.give / self.length
        stress = first + (upper - first) * np.clip(1 - plastic / drop, 0, 1)
        if kind == "rising":
            # At most a quarter as steep as the hardening that follows.
            most = min(0.035 * first, (rm - first) * plastic[-1] / self.ag / 2)
            stress += rng.uniform(0.4, 1) * most * plastic / plastic[-1]
        if kind == "serrated":
            knots = np.arange(0.001, plastic[-1], rng.uniform(4e-4, 1.5e-3))
            teeth = rng.uniform(-1, 1, len(knots)) * rng.uniform(0.003, 0.01) * first
            stress += np.interp(plastic, np.r_[0, knots, plastic[-1]], np.r_[0, teeth, 0])
        return np.r_[0 * elastic, plastic], np.r_[elastic, stress]

    def _history(self):
        """Rows of plastic strain, stress, and the time that the step to them takes, in mm of travel."""
        rng, options, plastic, stress = self.rng, self.options, self.plastic, self.stress
        if options["loop"]:
            at = np.searchsorted(plastic, rng.uniform(0.3, 0.8) * min(plastic[-1], self.ag / 2))
            relief = 1 - rng.uniform(0.3, 0.9) * (1 - np.abs(np.linspace(-1, 1, 400)))
            stress = np.insert(stress, at, stress[at] * relief)
            plastic = np.insert(plastic, at, np.full(400, plastic[at]))
        time = np.r_[0, self.length * np.diff(plastic) + self.give * np.abs(np.diff(stress))]
        if options["sampling"] == "rate change":
            time[plastic > self.faster_at] /= rng.uniform(3, 12)
        parts, duration = [np.array([plastic, stress, time])], time.sum()
        if self.stopped and "relaxation" in options["after_stop"]:
            fall = stress[-1] * rng.uniform(0.01, 0.07) * np.log1p(np.linspace(0, 50, 300)) / np.log(51)
            hold = np.full(300, duration * rng.uniform(0.05, 0.5) / 300)
            parts.append(np.array([plastic[-1] + self.give * fall / self.length, stress[-1] - fall, hold]))
        if self.stopped and "unloading" in options["after_stop"]:
            strained, left, _ = parts[-1][:, -1]
            step = self.give * left / 300 * rng.uniform(0.5, 2)
            parts.append(np.array([np.full(300, strained), np.linspace(left, 0, 300), np.full(300, step)]))
        return np.hstack(parts)

    def _samples(self, plastic, stress, time):
        """The places in the history at which the machine takes a reading."""
        rng, sampling = self.rng, self.options["sampling"]
        if sampling == "digitised":
            along = np.hypot(np.diff(stress) / stress.max(), np.diff(plastic) / plastic.max())
            along, count = np.r_[0, along.cumsum()], 30
        elif sampling == "force steps":
            along, count = np.r_[0, np.abs(np.diff(stress)).cumsum()], int(rng.uniform(80, 600))
        else:
            along, count = time.cumsum(), int(10 ** rng.uniform(3, 4.2))
        return np.interp(np.linspace(0, along[-1], count), along, np.arange(len(along)))

    def _strain(self, plastic, stress, travel):
        rng, kind = self.rng, self.options["extensometer"]
        if kind == "neck outside":
            plastic = np.minimum(plastic, self.ag * rng.uniform(1, 1.05))
        strain = plastic + stress / self.modulus
        off = plastic > self.luders + 0.005 + rng.uniform(0.15, 0.4) * (self.ag - self.luders)
        if kind in ("frozen", "zeroed", "continued") and off.any():
            last = off.argmax() - 1
            continued = strain[last] + (travel - travel[last]) / GAUGE_MM
            strain = np.where(
                off, {"frozen": strain[last], "zeroed": 0, "continued": continued}[kind], strain
            )
        return strain

    def recorded(self):
        rng, options = self.rng, self.options
        history = self._history()
        at = self._samples(*history)
        plastic, stress = (np.interp(at, np.arange(len(row)), row) for row in history[:2])
        top = stress.max()
        travel = self.length * plastic + self.give * stress
        strain = self._strain(plastic, stress, travel)
        if options["slack"]:
            travel += rng.uniform(0.1, 1) * -np.expm1(-np.maximum.accumulate(stress) / (0.05 * top))
            strain += rng.uniform(0, 2e-4) * -np.expm1(-np.maximum.accumulate(stress) / (0.02 * top))
            idle = np.zeros(len(stress) // 20)
            stress, strain = np.r_[idle, stress], np.r_[idle, strain]
            travel = np.r_[np.linspace(-0.5, 0, len(idle)), travel]
        if not self.stopped and options["after_fracture"] != "cut":
            count = 2 if options["after_fracture"] == "drop" else len(stress) // 10
            stress = np.r_[stress, stress[-1] * rng.uniform(0, 0.6), np.zeros(count - 1)]
            strain = np.r_[strain, np.full(count, strain[-1] + rng.choice([0, 0.02, -strain[-1]]))]
            travel = np.r_[travel, travel[-1] + (travel[-1] - travel[-2]) * np.arange(1, count + 1)]
        of_stress, of_strain = NOISES[options["noise"]]
        stress = stress + rng.normal(0, of_stress * top, len(stress))
        strain = strain + rng.normal(0, of_strain, len(stress))
        travel = travel + rng.normal(0, of_strain * GAUGE_MM, len(stress))
        if options["noise"] == "quantised":
            stress, strain, travel = stress.round(), strain.round(5), travel.round(3)
        return {
            "stress_mpa": stress,
            "strain": None if options["extensometer"] == "none" else strain,
            "displacement_mm": travel if options["travel"] else None,
            "gauge_length_mm": GAUGE_MM,
        }
