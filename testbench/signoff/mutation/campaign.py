"""Decides each mutant of one core, with the cheapest means first."""

from collections import Counter
from collections.abc import Callable, Sequence
from enum import Enum
from pathlib import Path

from .. import regression
from ..context import Context, progress
from ..regression import Test
from ..tools import ToolError
from . import equivalence
from .equivalence import Answer
from .ledger import Ledger
from .netlist import Mutant, Netlist

# A batch builds as fast as one mutant and runs a third as fast. So a mutant stays in its batch
# until that has cost about as much as a build of its own.
BATCH = 64
BATCH_CYCLES = 5_000_000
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
        # By source file, or None for all, and by test.
        self._tries: Counter[tuple[str | None, Test]] = Counter()
        self._kills: Counter[tuple[str | None, Test]] = Counter()

    def fate(self, mutant: Mutant) -> Fate | None:
        record = self.ledger[mutant.key]
        is_current = record.stimulus == self.ledger.stimulus
        if is_current and record.killer:
            return Fate.KILLED
        if record.answer == Answer.EQUIVALENT.value:
            return Fate.EQUIVALENT
        return Fate.SURVIVED if is_current else None

    def decide(self, mutants: Sequence[Mutant], proof_seconds: int) -> None:
        def with_fate(*fates: Fate | None) -> list[Mutant]:
            return [mutant for mutant in mutants if self.fate(mutant) in fates]

        self._build_batches(with_fate(None))
        self._stage("the likeliest tests", self._attack, with_fate(None))
        self._stage(
            "a short proof", lambda mutant: self._prove(mutant, SHORT_PROOF), with_fate(None)
        )
        if with_fate(None):
            plain = self.netlist.write_verilog(None)
            _, test = regression.regress(self.context.binary, self.netlist.chip, plain)
            if test:
                raise ToolError(f"{plain}, which has no mutant, fails {test}")
        self._stage("the whole regression", self._attack_alone, with_fate(None))
        standing = with_fate(None, Fate.SURVIVED)
        self._stage("a long proof", lambda mutant: self._prove(mutant, proof_seconds), standing)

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

    def _kills_it(self, test: Test, mutant: Mutant) -> bool:
        path, number = self._builds[mutant]
        flags = ["--plusarg", f"+mutant={number}"]
        if regression.failure(self.context.binary, test, path, flags) is None:
            return False
        self._control(path, test)
        return True

    def _promise(self, test: Test, file: str) -> float:
        """The chance, per cycle, that a test kills a mutant in that file, as seen so far."""
        anywhere = (self._kills[None, test] + 0.2) / (self._tries[None, test] + 1)
        here = (self._kills[file, test] + anywhere) / (self._tries[file, test] + 1)
        return here / (test.cycles + START_CYCLES)

    def _attack(self, mutant: Mutant) -> None:
        record = self.ledger[mutant.key]
        likeliest = sorted(self.tests, key=lambda test: -self._promise(test, mutant.file))
        last_killer = [test for test in self.tests if test.name == record.killer]
        for test in dict.fromkeys(last_killer + regression.within(BATCH_CYCLES, likeliest)):
            tallies = [(None, test), (mutant.file, test)]
            self._tries.update(tallies)
            if self._kills_it(test, mutant):
                record.killer, record.stimulus = test.name, self.ledger.stimulus
                self._kills.update(tallies)
                return

    def _attack_alone(self, mutant: Mutant) -> None:
        path, record = self.netlist.write_verilog(mutant), self.ledger[mutant.key]
        _, record.killer = regression.regress(self.context.binary, mutant.chip, path)
        record.stimulus = self.ledger.stimulus

    def _prove(self, mutant: Mutant, seconds: int) -> None:
        record = self.ledger[mutant.key]
        if record.answer == Answer.UNKNOWN.value and record.seconds < seconds:
            record.answer = equivalence.prove(self.netlist, mutant, seconds).value
            record.seconds = seconds
