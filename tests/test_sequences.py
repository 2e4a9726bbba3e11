"""Hand-ins, regrades, edits and interruptions in any order, against a model of the class."""

import copy
import itertools
import tempfile
import zipfile
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)
from sqlalchemy.orm import Session

from tests.classroom import Class

PEOPLE = {  # two namesakes in Moodle, and one each in Canvas, Blackboard and a folder of late work
    "first": "A B_101_assignsubmission_file/hw1.{suffix}",
    "second": "A B_202_assignsubmission_file/hw1.{suffix}",
    "third": "cd_7_{clock}_hw1.{suffix}",
    "fourth": "HW 1_e_attempt_{clock}-10-01-12-00-00_hw1.{suffix}",
    "fifth": "late/f.{suffix}",
}
hand_ins = st.dictionaries(
    st.sampled_from(list(PEOPLE)),
    st.sampled_from(["right", "wrong", "pdf"]),
    min_size=1,
    max_size=2,
)
stops = st.none() | st.integers(0, 14)


@contextmanager
def interrupted(after):
    """Ctrl+C just before a file is put in place or the gradebook is committed."""
    steps, hit = itertools.count(), []

    def tripping(function):
        def step(*arguments):
            if next(steps) == after:
                hit.append(after)
                raise KeyboardInterrupt
            return function(*arguments)

        return step

    with (
        mock.patch.object(Path, "replace", tripping(Path.replace)),
        mock.patch.object(Session, "commit", tripping(Session.commit)),
    ):
        yield hit


class Term(RuleBasedStateMachine):
    def __init__(self, assigned, place):
        super().__init__()
        self.course = Class(Path(tempfile.mkdtemp(dir=place)) / "course", assigned)
        self.clock, self.downloads = itertools.count(2030), []
        self.files, self.automatic, self.latest, self.by_hand = {}, {}, {}, {}

    def grade(self, *words, stop=None):
        with interrupted(stop) as hit:
            self.course.run("grade", "hw1", *words, status=None)
        if hit:
            self.course.run("grade", "hw1", *words)

    @initialize(kinds=hand_ins, stop=stops)
    def begin(self, kinds, stop):
        self.hand_in(kinds, stop)
        self.open_the_table()

    @rule(kinds=hand_ins, stop=stops)
    def hand_in(self, kinds, stop):
        files = {}
        for person, kind in kinds.items():
            clock = next(self.clock)
            proof, double = f"Proof {clock}.", f"def double(x): return {2 * (kind == 'right')} * x"
            content = f"%PDF {clock}"
            self.automatic.setdefault(person, "awaiting")
            if kind != "pdf":
                content = self.course.notebook(proof=proof, double=double)
                self.automatic[person], self.latest[person] = f"{kind == 'right':d}", proof
            name = PEOPLE[person].format(clock=clock, suffix="pdf" if kind == "pdf" else "ipynb")
            files[zipfile.ZipInfo(name, (clock, 1, 1, 0, 0, 0))] = content
            self.files.setdefault(person, set()).add(content.encode())
        self.downloads.append(self.course.download(files))
        self.grade(self.downloads[-1], stop=stop)

    @rule(which=st.integers(0, 9), force=st.booleans(), stop=stops)
    def regrade(self, which, force, stop):
        self.grade(self.downloads[which % len(self.downloads)], *["--force"] * force, stop=stop)

    @rule()
    def open_the_table(self):
        self.spreadsheet = self.course.rows()
        self.as_opened = copy.deepcopy(self.spreadsheet)

    @rule(
        which=st.integers(0, 9),
        column=st.sampled_from(["04.1", "04.3"]),
        text=st.sampled_from(["", "0", "0.5", "1"]),
        stop=stops,
    )
    def type_and_save(self, which, column, text, stop):
        """A cell that shows what it did when the table was opened cannot be told from unedited."""
        row = list(self.spreadsheet)[which % len(self.spreadsheet)]
        if text != self.as_opened[row][column]:
            self.spreadsheet[row][column] = self.by_hand[row, column] = text
        self.course.save(self.spreadsheet)
        self.grade(stop=stop)

    @invariant()
    def agrees_with_the_model(self):
        rows = self.course.rows()
        assert len(rows) == len(self.files)
        for name, row in rows.items():
            (person,) = (p for p, files in self.files.items() if files & self.course.kept(name))
            assert self.files[person] <= self.course.kept(name)
            assert row["04.1"] == (self.by_hand.get((name, "04.1")) or self.automatic[person])
            assert row["04.3"] == (self.by_hand.get((name, "04.3")) or "awaiting")
            assert row["by hand"].count("#") == sum(
                k[0] == name for k in self.by_hand if self.by_hand[k]
            )
            if proof := self.latest.get(person):
                assert proof in self.course.marked(name, "04.3") and proof in self.course.page(name)
        assert not list(self.course.path.parent.glob("*.edited*"))


def test_sequences(tmp_path):
    assigned = Class(tmp_path / "assigned")
    size = settings(max_examples=12, stateful_step_count=8)
    run_state_machine_as_test(lambda: Term(assigned, tmp_path), settings=size)
