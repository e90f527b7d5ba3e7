"""Tell apart the capsules that several plants have given one name."""

from collections import defaultdict
from collections.abc import Sequence

Names = Sequence[str | None]


def with_plants(materials: Names, plants: Names, capsules: Names) -> list[str | None]:
    """Each capsule's name, after its plant's where the material was in capsules of that name in several."""
    rows = list(zip(materials, plants, capsules, strict=True))
    keys = {row: ((row[0] or "").casefold(), (row[2] or "").casefold()) for row in rows}
    owners = defaultdict(set)
    for (_, plant, capsule), key in keys.items():
        if plant and capsule:
            owners[key].add(plant.casefold())
    return [f"{row[1]} {row[2]}" if row[1] and len(owners[keys[row]]) > 1 else row[2] for row in rows]
