"""A material's properties at a test temperature."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from math import inf
from typing import Any

from toughdb.mechanics.groups import mean
from toughdb.mechanics.warnings import WarningCode

DEFAULT_POISSON = 0.3
# The strength correlation has a pole near absolute zero, so it is held constant below liquid nitrogen.
COLDEST_SHIFT_C = -196.0
# Steel melts about here. Holding the modulus constant above keeps it positive for a mistyped temperature.
WARMEST_SHIFT_C = 1500.0


def thermal_strength_mpa(temperature_c: float) -> float:
    """The part of a ferritic steel's strength that varies with temperature: 10⁵/(491 + 1.8 T) MPa, T in °C.

    Only differences between two temperatures are used. It is held constant below −196 °C.

    Source: common practice, not checked against a text.

    >>> round(thermal_strength_mpa(-100) - thermal_strength_mpa(20), 1)
    131.8
    """
    return 1e5 / (491 + 1.8 * max(temperature_c, COLDEST_SHIFT_C))


def default_modulus_gpa(temperature_c: float) -> float:
    """The elastic modulus of a ferritic steel: 204 − T/16 GPa, T in °C. It is held constant above 1500 °C.

    Source: common practice, not checked against a text.

    >>> default_modulus_gpa(-80)
    209.0
    """
    return 204 - min(temperature_c, WARMEST_SHIFT_C) / 16


@dataclass(frozen=True, slots=True)
class PropertyPoint:
    """What is known at one temperature in °C, from a declaration or a tensile test. None is unknown.

    `yield_mpa` is the yield strength, `uts_mpa` the tensile strength and `jq_stress_mpa` the σ0 of the J–Q
    model, all in MPa. `modulus_gpa` is Young's modulus in GPa, and `poisson` Poisson's ratio.
    """

    temperature_c: float
    yield_mpa: float | None = None
    uts_mpa: float | None = None
    jq_stress_mpa: float | None = None
    modulus_gpa: float | None = None
    poisson: float | None = None


@dataclass(frozen=True, slots=True)
class ResolvedProperties:
    """The properties at one temperature. Each has its own warnings: report those of the ones you use.

    `jq_stress_mpa` is the yield strength where the material declares no J–Q stress.

    Names and units are those of `PropertyPoint`. A strength that is not known is None; the modulus and
    Poisson's ratio always have a value.
    """

    yield_mpa: float | None
    uts_mpa: float | None
    jq_stress_mpa: float | None
    modulus_gpa: float
    poisson: float
    yield_warnings: tuple[WarningCode, ...] = ()
    uts_warnings: tuple[WarningCode, ...] = ()
    jq_stress_warnings: tuple[WarningCode, ...] = ()
    modulus_warnings: tuple[WarningCode, ...] = ()


# Rising temperatures, and one property's value at each.
_Table = tuple[list[float], list[float]]
_Resolved = tuple[float | None, tuple[WarningCode, ...]]

# For each property: how it changes with temperature, and the warnings for relying on that.
_TRENDS: dict[str, tuple[Callable[[float], float], tuple[WarningCode, ...]]] = {
    "yield_mpa": (thermal_strength_mpa, (WarningCode.YIELD_EXTRAPOLATED,)),
    "uts_mpa": (thermal_strength_mpa, (WarningCode.UTS_EXTRAPOLATED,)),
    "jq_stress_mpa": (thermal_strength_mpa, (WarningCode.JQ_STRESS_EXTRAPOLATED,)),
    "modulus_gpa": (default_modulus_gpa, (WarningCode.MODULUS_EXTRAPOLATED,)),
    "poisson": (lambda _: 0.0, ()),
}


_DOUBTED = {
    "yield_mpa": WarningCode.YIELD_DOUBTED,
    "uts_mpa": WarningCode.UTS_DOUBTED,
    "modulus_gpa": WarningCode.MODULUS_DOUBTED,
}


@dataclass(frozen=True, slots=True, repr=False)
class MaterialProperties:
    """All that is known of one material in one condition.

    `declared` holds the values that someone stated, and `tensile` those from tensile tests. Points of one
    source at one temperature are averaged. `unirradiated` lends its yield strength to an irradiated condition
    that has none. `doubted` names the properties that a tensile test would have given, had its curve been sound.

    >>> steel = MaterialProperties([PropertyPoint(-100, yield_mpa=600), PropertyPoint(0, yield_mpa=500)])
    >>> steel.at(-25).yield_mpa
    525.0
    """

    declared: Iterable[PropertyPoint] = ()
    tensile: Iterable[PropertyPoint] = ()
    unirradiated: MaterialProperties | None = None
    doubted: tuple[str, ...] = ()
    _tables: dict[str, list[_Table]] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "declared", tuple(self.declared))
        object.__setattr__(self, "tensile", tuple(self.tensile))
        sources = [points for points in (self.declared, self.tensile) if points]
        tables = {name: [t for points in sources if (t := _tabulate(points, name))] for name in _TRENDS}
        object.__setattr__(self, "_tables", tables)

    def __repr__(self) -> str:
        return repr_with_doubts(self)

    def why_missing(self, name: str) -> tuple[WarningCode, ...]:
        """The warning that a doubted curve is why the condition lacks this property of `PropertyPoint`, if so."""
        if self._tables[name]:
            return ()
        if name in self.doubted:
            return (_DOUBTED[name],)
        return self.unirradiated.why_missing(name) if self.unirradiated and name == "yield_mpa" else ()

    def at(
        self, temperature_c: float, yield_mpa: float | None = None, modulus_gpa: float | None = None
    ) -> ResolvedProperties:
        """The properties at a temperature in °C, each resolved on its own.

        A test's own `yield_mpa` (MPa) and `modulus_gpa` (GPa) win. Then comes linear interpolation in the
        declared points, then in the tensile ones. Where neither brackets the temperature, the nearest value
        is shifted by the change in `thermal_strength_mpa` or `default_modulus_gpa`, with a warning. With no
        value at all, E is `default_modulus_gpa` and ν is 0.3.

        Source: ours.

        >>> round(MaterialProperties([PropertyPoint(20, yield_mpa=480)]).at(-100).yield_mpa, 1)
        611.8
        """
        strength, yield_warnings = self._yield(temperature_c, yield_mpa)
        uts, uts_warnings = self._resolve("uts_mpa", temperature_c)
        uts_warnings += self.why_missing("uts_mpa")
        jq_stress, jq_warnings = self._resolve("jq_stress_mpa", temperature_c)
        if not self._tables["jq_stress_mpa"]:
            jq_stress, jq_warnings = strength, yield_warnings
        if jq_stress is None:
            jq_warnings = (WarningCode.JQ_NO_STRESS, *self.why_missing("yield_mpa"))
        modulus, modulus_warnings = self._resolve("modulus_gpa", temperature_c, modulus_gpa)
        if modulus is None:
            modulus = default_modulus_gpa(temperature_c)
            modulus_warnings = (WarningCode.MODULUS_ASSUMED, *self.why_missing("modulus_gpa"))
        poisson, _ = self._resolve("poisson", temperature_c)
        return ResolvedProperties(
            strength,
            uts,
            jq_stress,
            float(modulus),
            DEFAULT_POISSON if poisson is None else poisson,
            yield_warnings,
            uts_warnings,
            jq_warnings,
            modulus_warnings,
        )

    def _yield(self, temperature_c: float, own: float | None) -> _Resolved:
        value, warnings = self._resolve("yield_mpa", temperature_c, own)
        if value is not None:
            return value, warnings
        if self.unirradiated is not None:
            value, warnings = self.unirradiated._resolve("yield_mpa", temperature_c)
            warnings = (*warnings, WarningCode.YIELD_UNIRRADIATED)
        return value, (
            *((WarningCode.NO_YIELD,) if value is None else warnings),
            *self.why_missing("yield_mpa"),
        )

    def _resolve(self, name: str, temperature_c: float, own: float | None = None) -> _Resolved:
        if own is not None:
            return float(own), ()
        tables = self._tables[name]
        if not tables:
            return None, ()
        for temperatures, values in tables:
            if temperatures[0] <= temperature_c <= temperatures[-1]:
                return _interpolate(temperatures, values, temperature_c), ()
        # Of two equally near ends, min() keeps the first, which is the declared one.
        ends = [(temperatures[i], values[i]) for temperatures, values in tables for i in (0, -1)]
        nearest_c, value = min(ends, key=lambda end: abs(end[0] - temperature_c))
        trend, warnings = _TRENDS[name]
        shift = trend(temperature_c) - trend(nearest_c)
        if shift and not 0 < value + shift < inf:
            return None, ()
        return value + shift, warnings


def repr_with_doubts(properties: Any) -> str:
    """A dataclass's usual `repr`, without an empty `doubted`. Stored fingerprints hash it, and must stay true."""
    shown = [f.name for f in fields(properties) if f.repr and (f.name != "doubted" or properties.doubted)]
    return f"{type(properties).__name__}({', '.join(f'{n}={getattr(properties, n)!r}' for n in shown)})"


def _tabulate(points: Iterable[PropertyPoint], name: str) -> _Table | None:
    by_temperature: dict[float, list[float]] = {}
    for point in points:
        if (value := getattr(point, name)) is not None:
            by_temperature.setdefault(float(point.temperature_c), []).append(value)
    if not by_temperature:
        return None
    temperatures = sorted(by_temperature)
    return temperatures, [mean(by_temperature[t]) for t in temperatures]


def _interpolate(temperatures: list[float], values: list[float], temperature_c: float) -> float:
    i = bisect_left(temperatures, temperature_c)
    if temperatures[i] == temperature_c:
        return values[i]
    share = (temperature_c - temperatures[i - 1]) / (temperatures[i] - temperatures[i - 1])
    return float(values[i - 1] + share * (values[i] - values[i - 1]))
