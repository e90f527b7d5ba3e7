"""Moving curves between NumPy and PostgreSQL. A million points as Python floats would take seconds."""

import hashlib
import struct
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from psycopg.adapt import Dumper
from psycopg.postgres import types
from psycopg.pq import Format

from toughdb.db.connection import Connection
from toughdb.db.models.tensile import CHANNELS

Floats = NDArray[np.float64]

# PostgreSQL's binary form of an array: dimensions, whether any is null, element type, length and lower
# bound; then each element after its size.
_HEAD = struct.Struct("!5i")
_ELEMENT = np.dtype([("size", ">i4"), ("value", ">f8")])

_CURVE = f"""
    SELECT area_mm2, gauge_length_mm, withdrawn_reason, {", ".join(f"array_send({c})" for c in CHANNELS)}
    FROM lab.tensile_curves WHERE test_id = %s
"""


class FloatsDumper(Dumper):
    """Sends a NumPy array as a `float8[]`, in binary."""

    format = Format.BINARY
    oid = types["float8"].array_oid

    def dump(self, obj: Floats) -> bytes:
        elements = np.empty(len(obj), _ELEMENT)
        elements["size"], elements["value"] = 8, obj
        return _HEAD.pack(1, 0, types["float8"].oid, len(obj), 1) + elements.tobytes()


@dataclass(frozen=True, eq=False)
class Curve:
    """A stored tensile curve: its channels by name, and the specimen's size."""

    area_mm2: float | None
    gauge_length_mm: float | None
    channels: Mapping[str, Floats]
    withdrawn_reason: str | None = None

    def stress_mpa(self) -> Floats:
        if "stress_mpa" in self.channels or self.area_mm2 is None:
            return self.channels["stress_mpa"]
        return self.channels["force_n"] / self.area_mm2

    def __repr__(self) -> str:
        """Short, yet different for any other curve, as a fingerprint needs."""
        digests = {n: hashlib.sha256(c.astype("<f8").tobytes()).hexdigest() for n, c in self.channels.items()}
        return f"Curve({self.area_mm2}, {self.gauge_length_mm}, {digests})"


def load_curve(connection: Connection, test_id: int) -> Curve | None:
    """A tensile test's curve; None where it has none."""
    found = connection.execute(_CURVE, [test_id], binary=True).fetchone()
    if found is None:
        return None
    area_mm2, gauge_length_mm, withdrawn_reason, *arrays = found
    channels = {
        name: np.frombuffer(data, _ELEMENT, offset=_HEAD.size)["value"].astype(np.float64)
        for name, data in zip(CHANNELS, arrays, strict=True)
        if data is not None
    }
    return Curve(area_mm2, gauge_length_mm, channels, withdrawn_reason)
