"""Every public function, class, method and property says what it is, where `help()` shows it."""

import importlib
import inspect
from functools import cached_property

from tools.public_names import recorded
from toughdb import mechanics


def public_objects():
    """All of `toughdb.mechanics`, and what the first release's modules of mechanics and operations offered."""
    released = (
        line for line in recorded("0006") if line.startswith(("toughdb.mechanics.", "toughdb.operations."))
    )
    for path in {*released, *(f"toughdb.mechanics.{name}" for name in mechanics.__all__)}:
        *module, name = parts = path.split(".")
        # The record also lists arguments, and the members of classes.
        if all(part.isidentifier() for part in parts) and all(part.islower() for part in module):
            yield getattr(importlib.import_module(".".join(module)), name)


def with_members(thing):
    """A function; or a class with its public methods and properties, also those inherited from ours."""
    if inspect.isfunction(thing) or inspect.isclass(thing):
        yield thing
    for owner in getattr(thing, "__mro__", ()):
        for name, member in vars(owner).items():
            if isinstance(member, property):
                member = member.fget
            elif isinstance(member, cached_property):
                member = member.func
            elif isinstance(member, classmethod | staticmethod):
                member = member.__func__
            if name[0] != "_" and inspect.isfunction(member) and member.__module__.startswith("toughdb"):
                yield member


def has_own_docstring(thing):
    # A dataclass without one is given its signature.
    text = (thing.__doc__ or "").strip()
    return bool(text) and not text.startswith(f"{thing.__name__}(")


def test_every_public_name_has_a_docstring_of_its_own():
    things = {member for thing in public_objects() for member in with_members(thing)}
    assert {mechanics.CharpyTest, mechanics.JqModel.q, mechanics.Reading.midpoint_um.fget} < things
    assert sorted(f"{t.__module__}.{t.__qualname__}" for t in things if not has_own_docstring(t)) == []
