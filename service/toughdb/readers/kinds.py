"""The kinds of table and their columns. Each kind is one file in `data/kinds`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from toughdb.readers.vocabulary import fold, keys, load

_REGISTRY = (
    "materials",
    "properties",
    "toughness",
    "fractography",
    "tensile_values",
    "tensile_curve",
    "charpy",
    "irradiations",
    "components",
    "flaws",
)
_IN_EVERY_KIND = ("note", "withdrawn_reason")


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a kind: what it is called, and what it may hold."""

    name: str
    description: str
    type: Literal["number", "name", "choice", "text", "date"] = "number"
    unit: str | None = None
    """Our unit, for a number; "1" for a ratio."""
    names: tuple[str, ...] = ()
    weak_names: tuple[str, ...] = ()
    """Headers that mean this column only where no better one does, the best first."""
    local_names: tuple[str, ...] = ()
    """Headers that mean this column only in a table already known to be of its kind, as a bare "Force" does."""
    asides: tuple[str, ...] = ()
    """Words that a long header may add to one of `names`, as in "Charpy impact test temperature"."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """Canonical values by folded spelling. A `choice` takes no others; a `name` keeps them as written."""
    extensible: bool = False
    """The database may know further choices, so the text is kept as written and settled when it is stored."""
    ignore: str | None = None
    """A pattern for parts of a choice that add nothing to it."""
    literal: bool = False
    """Words such as "NA" are values here, and only marks such as "-" mean no value."""
    least: float | None = None
    above: float | None = None
    most: float | None = None
    below: float | None = None
    typical: tuple[float, float] | None = None
    usual_units: tuple[str, ...] = ()
    """A missing unit is settled if exactly one of these makes every value `typical`."""
    unit_group: str | None = None
    """Columns that a file gives in one unit, so that one which lacks it takes the others'."""
    needs_unit: bool = False
    """A header means this column only if it has a fitting unit."""
    share: bool = False
    """A per cent that laboratories also write as a fraction."""
    coarse: bool = False
    """Reports give it in two units, each rounded to few digits: 5 ft-lb beside 7 J."""
    less_than: bool = False
    """ "<0.005" is taken, and recorded in `<name>_less_than`."""
    upper_bound: bool = False
    """ "<0.2" is read as 0.2, with a note."""
    bound_margin: float | None = None
    """Bounds are taken. One that leaves no more room than this, as "<5" does, stands for the value."""
    room: float | None = None
    """What "RT" and the like are read as, with a note."""
    range_into: str | None = None
    """The column that takes the high end of "226-260"."""
    lower_bound_if: tuple[str, str] | None = None
    """A column and its value in the rows where ">120" may stand for 120."""


@dataclass(frozen=True)
class Order:
    """Two columns of which one cannot exceed the other."""

    lesser: str
    greater: str
    strict: bool = False


@dataclass(frozen=True)
class Ratio:
    """A column that must agree with the quotient of two others."""

    ratio: str
    numerator: str
    denominator: str
    tolerance: float


@dataclass(frozen=True)
class Exemption:
    """Rows with this value in this column need only the columns in `required`."""

    column: str
    value: str
    required: tuple[str, ...]


@dataclass(frozen=True)
class Described:
    """In a table with the columns in `needs`, a row that lacks this name is named after its `parts`."""

    name: str
    needs: Sequence[str]
    parts: Sequence[str]


@dataclass(frozen=True, eq=False)
class Kind:
    """One kind of table."""

    name: str
    description: str
    columns: Mapping[str, Column]
    required: tuple[tuple[str, ...], ...]
    """A row needs a value in at least one column of each group."""
    marks: frozenset[str]
    """A table is of this kind only if the file itself has one of these columns."""
    general: bool
    """Its marks also turn up in other kinds of table, whose own marks then decide."""
    sampled: bool
    """Its rows are the samples of a curve, which `readers.curves` finds and reads."""
    excludes: tuple[str, ...]
    """Columns of other kinds which show that a table is not of this one."""
    aliases: Mapping[str, str]
    """Its own columns, by the names that `--map` may use for them in other kinds."""
    stand_ins: Mapping[str, Sequence[str]]
    """For a required name that a table may lack, the columns whose values then make it."""
    described: Described | None
    exemption: Exemption | None
    orders: tuple[Order, ...]
    ratios: tuple[Ratio, ...]

    @property
    def template(self) -> list[str]:
        """The headers of a blank table."""
        return [name for name, column in self.columns.items() if not column.needs_unit]


def _column(name: str, data: Mapping[str, Any]) -> Column:
    fields: dict[str, Any] = {
        key: tuple(value) if isinstance(value, list) else value for key, value in data.items()
    }
    fields |= {key: keys(data.get(key, "")) for key in ("names", "weak_names", "local_names", "asides")}
    fields["choices"] = {
        key: value for value, words in data.get("choices", {}).items() for key in (fold(value), *keys(words))
    }
    return Column(name, **fields)


def _element(symbol: str, ceiling: float | None = None, names: str = "") -> Column:
    return Column(
        f"{symbol.lower()}_pct",
        f"{symbol}, in per cent by mass",
        unit="%",
        names=keys(f"{symbol};{names}"),
        least=0,
        most=100,
        typical=None if ceiling is None else (0, ceiling),
        usual_units=("%",),
        needs_unit=ceiling is None,
        less_than=True,
    )


def _kind(name: str, shared: Mapping[str, Column]) -> Kind:
    data = load("kinds", f"{name}.toml")
    known = {**shared, **{key: _column(key, value) for key, value in data.get("column", {}).items()}}
    for key, words in data.get("asides", {}).items():
        known[key] = replace(known[key], asides=known[key].asides + keys(words))
    elements = [_element(symbol, *details) for symbol, details in data.get("elements", {}).items()]
    elements += map(_element, data.get("rare_elements", {}).get("symbols", "").split())
    columns = [*(known[key] for key in data["columns"]), *elements, *(known[key] for key in _IN_EVERY_KIND)]
    exempt = data.get("exemption")
    return Kind(
        name,
        data["description"],
        {column.name: column for column in columns},
        required=tuple(map(tuple, data["required"])),
        marks=frozenset([*data["marks"], *(column.name for column in elements)]),
        general=data.get("general", False),
        sampled=data.get("sampled", False),
        excludes=tuple(data.get("excludes", ())),
        aliases=data.get("aliases", {}),
        stand_ins=data.get("stand_ins", {}),
        described=Described(**data["described"]) if "described" in data else None,
        exemption=Exemption(exempt["column"], exempt["value"], tuple(exempt["required"])) if exempt else None,
        orders=tuple(Order(**order) for order in data.get("orders", ())),
        ratios=tuple(Ratio(**ratio) for ratio in data.get("ratios", ())),
    )


_SHARED = {name: _column(name, data) for name, data in load("columns.toml").items()}

KINDS: Mapping[str, Kind] = {name: _kind(name, _SHARED) for name in _REGISTRY}
TABLE_KINDS = tuple(kind for kind in KINDS.values() if not kind.sampled)
COLUMNS: Mapping[str, Column] = {
    **KINDS["flaws"].columns,
    **{name: c for kind in KINDS.values() if kind.name != "flaws" for name, c in kind.columns.items()},
}
"""Every column of every kind. Where a flaw case and a test share a name, as for geometry, it is the test's."""
