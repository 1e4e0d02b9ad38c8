"""Decides each mutant of one core, in lockstep and by the pins alone, the cheapest means first.

A test that a mutant passes in lockstep it also passes by the pins, since its outputs are then the
model's. So the pins meet a mutant only once lockstep has killed it.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from enum import Enum
from pathlib import Path

from testbench.tools import ToolError

from .. import regression
from ..context import Context, progress
from ..regression import LOCKSTEP, PINS_ALONE, Judge, Test
from . import equivalence
from .equivalence import Answer
from .ledger import Ledger
from .netlist import Mutant, Netlist

# A batch builds as fast as one mutant and runs a third as fast. So a mutant stays in its batch
# until that has cost about as much as a build of its own.
BATCH = 64
BATCH_CYCLES = 5_000_000
# The short form leaves a mutant undecided by the pins after this many.
SHORT_FORM_PINS_CYCLES = 300_000
# Starting a process costs as much as this many cycles.
START_CYCLES = 40_000
# In seconds.
SHORT_PROOF = 3


class Fate(Enum):
    KILLED = "killed"
    EQUIVALENT = "equivalent"
    SURVIVED = "survived"


class Campaign:
    def __init__(
        self, context: Context, netlist: Netlist, tests: Sequence[Test], ledger: Ledger
    ) -> None:
        self.context, self.netlist, self.tests, self.ledger = context, netlist, tests, ledger
        # Why a tool gave no answer for a mutant. That is never a kill.
        self.trouble: dict[Mutant, str] = {}
        self._builds: dict[Mutant, tuple[Path, int]] = {}
        self._controls: set[tuple[Path, Test]] = set()
        self._is_plain_sound = False
        # By judge, by source file or None for all, and by test.
        self._tries: Counter[tuple[Judge, str | None, Test]] = Counter()
        self._kills: Counter[tuple[Judge, str | None, Test]] = Counter()

    def fate(self, mutant: Mutant) -> Fate | None:
        record = self.ledger[mutant.key]
        is_current = record.stimulus == self.ledger.stimulus
        if is_current and record.killer:
            return Fate.KILLED
        if record.answer == Answer.EQUIVALENT.value:
            return Fate.EQUIVALENT
        return Fate.SURVIVED if is_current else None

    def pins_fate(self, mutant: Mutant) -> Fate | None:
        record, fate = self.ledger[mutant.key], self.fate(mutant)
        if fate != Fate.KILLED:
            return fate
        if record.pins_stimulus != self.ledger.stimulus:
            return None
        return Fate.KILLED if record.pins_killer else Fate.SURVIVED

    def decide(self, mutants: Sequence[Mutant], proof_seconds: int) -> None:
        """Gives each mutant its fate, and most of them that by the pins."""

        def with_fate(*fates: Fate | None) -> list[Mutant]:
            return [mutant for mutant in mutants if self.fate(mutant) in fates]

        self._build_batches(with_fate(None))
        self._stage("the likeliest tests", self._attack, with_fate(None))
        self._stage(
            "a short proof", lambda mutant: self._prove(mutant, SHORT_PROOF), with_fate(None)
        )
        if with_fate(None):
            self._control_regression()
        self._stage("the whole regression", self._attack_alone, with_fate(None))
        standing = with_fate(None, Fate.SURVIVED)
        self._stage("a long proof", lambda mutant: self._prove(mutant, proof_seconds), standing)

    def decide_by_pins(self, mutants: Sequence[Mutant]) -> None:
        """Gives the rest their fate by the pins. Each survivor costs a whole regression."""
        if left := [mutant for mutant in mutants if self.pins_fate(mutant) is None]:
            self._control_regression()
            self._stage("the whole regression, by the pins", self._attack_alone_by_pins, left)

    def killed_by(self, test: Test, mutants: Sequence[Mutant]) -> int:
        """How many of the mutants one test kills. It leaves no record."""
        self._build_batches(mutants)
        return sum(self.context.map(lambda mutant: self._kills_it(test, mutant), mutants))

    def _stage(self, name: str, stage: Callable[[Mutant], None], mutants: list[Mutant]) -> None:
        def guarded(mutant: Mutant) -> None:
            try:
                stage(mutant)
            except ToolError as error:
                self.trouble[mutant] = str(error).splitlines()[0]
            self.ledger.save(unless_within=5)

        if mutants:
            progress(f"{self.netlist.chip}: {len(mutants)} mutants go on to {name}")
        try:
            self.context.map(guarded, mutants)
        finally:
            self.ledger.save()

    def _build_batches(self, mutants: Sequence[Mutant]) -> None:
        # Each changed clock or reset slows its whole batch, so those go together.
        ordered = sorted(mutants, key=lambda mutant: (mutant.is_on_clock_or_reset, mutant.file))
        batches = [ordered[start : start + BATCH] for start in range(0, len(ordered), BATCH)]
        self.context.map(self._build, batches)

    def _build(self, batch: Sequence[Mutant]) -> None:
        path = self.netlist.write_batch(batch)
        self._control(path, self.tests[0])
        self._builds.update({mutant: (path, number) for number, mutant in enumerate(batch, 1)})

    def _control(self, path: Path, test: Test) -> None:
        """A failure says something about a mutant only if its build passes without it."""
        if (path, test) not in self._controls:
            if failure := regression.failure(self.context.binary, test, path):
                raise ToolError(f"{path} fails with no mutant selected: {failure}")
            self._controls.add((path, test))

    def _control_regression(self) -> None:
        if not self._is_plain_sound:
            plain = self.netlist.write_verilog(None)
            _, test = regression.regress(self.context.binary, self.netlist.chip, plain)
            if test:
                raise ToolError(f"{plain}, which has no mutant, fails {test}")
            self._is_plain_sound = True

    def _kills_it(self, test: Test, mutant: Mutant, judge: Judge = LOCKSTEP) -> bool:
        path, number = self._builds[mutant]
        flags = ["--plusarg", f"+mutant={number}", *judge]
        if regression.failure(self.context.binary, test, path, flags) is None:
            return False
        self._control(path, test)
        return True

    def _promise(self, test: Test, judge: Judge, file: str) -> float:
        """The chance, per cycle, that a test kills a mutant in that file, as seen so far."""
        anywhere = (self._kills[judge, None, test] + 0.2) / (self._tries[judge, None, test] + 1)
        here = (self._kills[judge, file, test] + anywhere) / (self._tries[judge, file, test] + 1)
        return here / (test.cycles + START_CYCLES)

    def _find_killer(
        self, mutant: Mutant, judge: Judge, budget: int, *hints: str | None
    ) -> str | None:
        """Tries the tests that `hints` name, and then the likeliest within a budget of cycles."""
        likeliest = sorted(self.tests, key=lambda test: -self._promise(test, judge, mutant.file))
        hinted = [test for test in self.tests if test.name in hints]
        for test in dict.fromkeys(hinted + regression.within(budget, likeliest)):
            tallies = [(judge, None, test), (judge, mutant.file, test)]
            self._tries.update(tallies)
            if self._kills_it(test, mutant, judge):
                self._kills.update(tallies)
                return test.name
        return None

    def _attack(self, mutant: Mutant) -> None:
        record, stimulus = self.ledger[mutant.key], self.ledger.stimulus
        if killer := self._find_killer(mutant, LOCKSTEP, BATCH_CYCLES, record.killer):
            record.killer, record.stimulus = killer, stimulus
            budget = SHORT_FORM_PINS_CYCLES if self.context.sample else BATCH_CYCLES
            if killer := self._find_killer(mutant, PINS_ALONE, budget, killer, record.pins_killer):
                record.pins_killer, record.pins_stimulus = killer, stimulus

    def _attack_alone(self, mutant: Mutant) -> None:
        path, record = self.netlist.write_verilog(mutant), self.ledger[mutant.key]
        _, record.killer = regression.regress(self.context.binary, mutant.chip, path)
        record.stimulus = self.ledger.stimulus

    def _attack_alone_by_pins(self, mutant: Mutant) -> None:
        path, record = self.netlist.write_verilog(mutant), self.ledger[mutant.key]
        _, record.pins_killer = regression.regress(
            self.context.binary, mutant.chip, path, PINS_ALONE
        )
        record.pins_stimulus = self.ledger.stimulus

    def _prove(self, mutant: Mutant, seconds: int) -> None:
        record = self.ledger[mutant.key]
        if record.answer == Answer.UNKNOWN.value and record.seconds < seconds:
            record.answer = equivalence.prove(self.netlist, mutant, seconds).value
            record.seconds = seconds
