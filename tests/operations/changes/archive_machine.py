"""A state machine that changes a small synthetic archive through the Python API, and checks it after each step."""

import random
import warnings
from collections import Counter
from contextlib import ExitStack

import pandas as pd
import psycopg
from hypothesis import note
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

import toughdb
from tests.operations.changes.archive_checks import assert_clean, assert_same, stored_rows, views
from tests.operations.changes.archive_tables import EDITS, KINDS, table_of
from tests.servers import new_database
from toughdb.db.session import Session
from toughdb.errors import ToughdbError
from toughdb.settings import Settings

# Few names, so that they collide.
MATERIALS = ("A", "B", "C")
CONDITIONS = ("unirradiated", "U", "V")
ORIENTATIONS = ("T-L", "T-L", "L-T", None)
SPECIMENS = ("S1", "S2", "S9", "T1", "C1")

seeds = st.integers(0, 2**32)


class Archive(RuleBasedStateMachine):
    """Each step draws a seed, and makes its choices from that and from what is stored."""

    def __init__(self, server, template, accepted: Counter, salt: int):
        super().__init__()
        self.salt = salt
        self.accepted, self.loads, self.steps, self.sound = accepted, [], 0, True
        self.stack = ExitStack()
        url = self.stack.enter_context(new_database(server, template))
        self.db = self.stack.enter_context(toughdb.connect(url))
        self.session = self.stack.enter_context(Session(Settings(database_url=url)))
        self.connection: psycopg.Connection = self.session.connection
        self.shown = views(self.connection)

    def choices(self, seed):
        self.steps += 1
        return random.Random(f"{self.salt} {seed} {self.steps}")

    def attempt(self, operation, *arguments, **keywords):
        """Run one operation. It is refused and changes nothing, or it leaves every result right."""
        self.sound, before, rows = False, self.shown, stored_rows(self.connection)
        described = [a.iloc[0].to_dict() if isinstance(a, pd.DataFrame) else a for a in arguments]
        note(f"  {operation} {described} {keywords}")
        load_id = None
        try:
            with warnings.catch_warnings(action="ignore"):
                load_id = getattr(self.db, operation)(*arguments, **keywords).load_id
        except ToughdbError as error:
            # A refusal is in the words of the operation, and never a failure of its SQL.
            assert not isinstance(error.__cause__, psycopg.Error), error
            note(f"    refused: {error}")
        self.shown = views(self.connection)
        if load_id is None:
            assert stored_rows(self.connection) == rows
            assert_same(self.shown, before)
        else:
            note(f"    load {load_id}")
            self.loads.append((load_id, before))
            self.accepted[operation] += 1
            assert_clean(self.session, self.shown)
        self.sound = True
        return load_id

    def pick(self, rng, *kinds):
        """A stored row of one of these kinds, with its kind."""
        found = [(kind, row) for kind in kinds for row in EDITS[kind].rows(self.connection)]
        kind = rng.choice(sorted({kind for kind, _ in found}) or [None])
        return rng.choice([item for item in found if item[0] == kind] or [(None, None)])

    def materials(self):
        """The live ones. Where those are too few, also names that may be former ones or unknown."""
        stored = self.connection.execute("SELECT name FROM derived.live_materials ORDER BY id").fetchall()
        return [*(name for (name,) in stored), *(MATERIALS if len(stored) < 2 else ())]

    @initialize(seed=seeds)
    def begin(self, seed):
        rng = self.choices(seed)
        places = [
            ("A", "unirradiated", 1),
            ("A", "U", 4),
            ("B", rng.choice(CONDITIONS), rng.choice([1, 30, 30])),
        ]
        for material, condition, first in places:
            kinds = ["toughness", "properties", "flaws", *rng.sample(KINDS, 4)]
            frames = [
                table_of(kind, rng, material, condition, "T-L", first) for kind in KINDS if kind in kinds
            ]
            with warnings.catch_warnings(action="ignore"):
                before = self.shown
                loaded = self.db.ingest(frames, amend=True, reason="start")
            self.loads.append((loaded.load_id, before))
            self.shown = views(self.connection)
        note(f"  {len(places)} loads to begin with")

    @rule(seed=seeds)
    def change(self, seed):
        """One rule for all, since Hypothesis would spend its first archives on a single operation."""
        rng = self.choices(seed)
        operations = [self.ingest, self.amend, self.edit, self.withdraw, self.rename, self.merge, self.move]
        rng.choice([*operations, self.undo, self.undo])(rng)

    def ingest(self, rng, **keywords):
        kind, first = rng.choice(KINDS), rng.choice([1, 1, 4, 9, 30])
        place = [rng.choice(pool) for pool in (MATERIALS, CONDITIONS, ORIENTATIONS)]
        if kind == "readings" and (test := self.pick(rng, "toughness")[1]):
            place, first = [test["material"], test["condition"], None], int(test["specimen"][1:])
        self.attempt("ingest", table_of(kind, rng, *place, first), **keywords)

    def amend(self, rng):
        self.ingest(rng, amend=True, reason="revised")

    def edit(self, rng):
        kind, row = self.pick(rng, *EDITS)
        if row:
            values = rng.choice(EDITS[kind].values)
            self.attempt("edit", row["material"], values=values, reason="typo", **EDITS[kind].selection(row))

    def withdraw(self, rng):
        kind, row = self.pick(rng, *(kind for kind in EDITS if kind != "materials"))
        if row:
            # Half of the time all of the kind in the condition, so that some are left with nothing.
            chosen = EDITS[kind].selection(row, whole=rng.random() < 0.5)
            undo = row["withdrawn_reason"] is not None
            self.attempt("withdraw", row["material"], (), reason="doubtful", undo=undo, **chosen)

    def rename(self, rng):
        _, row = self.pick(rng, "toughness", "properties", "charpy")
        if row and rng.random() < 0.6:
            name = rng.choice([*CONDITIONS, "W", "u"])
            self.attempt("rename", row["material"], name, condition=row["condition"], reason="mistyped")
        else:
            self.attempt(
                "rename", rng.choice(self.materials()), rng.choice([*MATERIALS, "D", "a"]), reason="mistyped"
            )

    def merge(self, rng):
        self.attempt("merge", *rng.sample(self.materials(), 2), reason="one heat")

    def move(self, rng):
        kind, row = self.pick(rng, "toughness", "tensile", "charpy")
        if row:
            pools = {"to_material": MATERIALS, "to_condition": CONDITIONS}
            pools |= {"to_orientation": ("T-L", "L-T", "unknown"), "to_name": SPECIMENS}
            goal = {key: rng.choice(pools[key]) for key in rng.sample(list(pools), rng.choice([1, 1, 2]))}
            chosen = EDITS[kind].selection(row, whole="to_name" not in goal and rng.random() < 0.5)
            self.attempt("move", row["material"], (), reason="mislabelled", **goal, **chosen)

    def undo(self, rng):
        """The last load, which may be an undo, or any other, which later ones may build on."""
        load_id, _ = rng.choice([self.loads[-1], rng.choice(self.loads)])
        self.attempt("undo", load_id, reason="mistaken")

    def teardown(self):
        with self.stack:
            for load_id, before in reversed(self.loads) if self.sound else ():
                note(f"  undoing load {load_id}")
                self.db.undo(load_id, reason="back to the start")
                assert_same(views(self.connection), before)
