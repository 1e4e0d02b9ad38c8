"""The default regression, test by test, so that an item can choose what it can afford."""

import json
import re
import shlex
import threading
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from testbench.chips import CHIPS, Chip
from testbench.tools import Command, ToolError, run

from .context import Context

SCENARIOS = "testbench/scenarios"
# The flags that say what judges a test. With no model, its expectations and the pin checkers do.
Judge = tuple[str, ...]
LOCKSTEP: Judge = ()
PINS_ALONE: Judge = ("--only", "rtl")

# The items start together, and the first to ask lists the tests for them all.
_listing = threading.Lock()


class Test(NamedTuple):
    chip: Chip
    # A scenario's path from the checkout's root, or a random test's seed.
    source: str | int
    cycles: int

    @property
    def name(self) -> str:
        """As `lm12xx regress` calls it."""
        if isinstance(self.source, int):
            return f"seed {self.source}"
        return "scenario " + self.source.removeprefix(SCENARIOS + "/").removesuffix(".scn")

    @property
    def slug(self) -> str:
        """Its name, fit for a file."""
        return re.sub(r"\W+", "-", self.name)

    def selection(self) -> list[str]:
        """The arguments that name it to `lm12xx vectors`."""
        which = ["--seed", str(self.source)] if isinstance(self.source, int) else [self.source]
        return [*which, "--chip", self.chip.name]

    def command(self) -> list[str]:
        """The arguments of lm12xx that run it."""
        if isinstance(self.source, str):
            return ["run", self.source, "--chip", self.chip.name]
        alone = ["--tests", "1", "--no-scenarios", "--no-shrink", "--jobs", "1"]
        return ["regress", *self.selection(), *alone]


def scenarios(binary: Path, chip: Chip) -> list[Test]:
    with _listing:
        return _scenarios(binary, chip)


def random_tests(binary: Path, chip: Chip) -> list[Test]:
    with _listing:
        return _random_tests(binary, chip)


@cache
def _scenarios(binary: Path, chip: Chip) -> list[Test]:
    ran = run([binary, "run", SCENARIOS, "--chip", chip.name, "--only", "model", "--json"])
    found = json.loads(ran.stdout)["scenarios"]
    return [Test(chip, each["file"], each["cycles"]) for each in found]


@cache
def _random_tests(binary: Path, chip: Chip) -> list[Test]:
    def on_model(command: Sequence[str]) -> Any:
        return json.loads(run([binary, *command, "--only", "model", "--json"]).stdout)

    # Any shard tells the plan of the whole.
    plan = on_model(["regress", "--chip", chip.name, "--no-scenarios", "--shard", "1/50"])["plan"]
    unsized = [Test(chip, plan["seed"] + index, 0) for index in range(plan["tests"])]
    return [test._replace(cycles=on_model(test.command())["cycles"]) for test in unsized]


def tests(binary: Path, chip: Chip) -> list[Test]:
    """One chip's tests, the shortest first, but for the register tests, which cannot run alone."""
    return sorted(
        scenarios(binary, chip) + random_tests(binary, chip), key=lambda test: test.cycles
    )


def cycles(some: Iterable[Test]) -> int:
    return sum(test.cycles for test in some)


def within(budget: int, candidates: Iterable[Test]) -> list[Test]:
    """Each candidate in turn that still fits the budget of cycles."""
    chosen = []
    for test in candidates:
        if test.cycles <= budget:
            budget -= test.cycles
            chosen.append(test)
    return chosen


def varied(binary: Path, chip: Chip) -> list[Test]:
    """One chip's tests, taken in turn from each folder of scenarios and from the random ones."""
    groups: dict[Path, list[Test]] = {}
    for test in scenarios(binary, chip):
        groups.setdefault(Path(str(test.source)).parent, []).append(test)
    folders = (sorted(group, key=lambda test: test.cycles) for group in groups.values())
    turns = zip_longest(*folders, random_tests(binary, chip))
    return [test for turn in turns for test in turn if test]


def spread(context: Context, chip: Chip, budget: int) -> list[Test]:
    """Varied tests within a budget of cycles, of which no one test takes over a quarter."""
    candidates = varied(context.binary, chip)
    return within(budget, (test for test in candidates if test.cycles <= budget / 4))


def describe(context: Context, some: Sequence[Test]) -> str:
    """How much of the regression these tests are."""
    whole = sum(len(tests(context.binary, chip)) for chip in CHIPS)
    return f"{len(some)} of {whole} tests ({cycles(some) / 1e6:.1f} M cycles)"


def _judge(command: Command, env: Mapping[str, str] | None = None) -> Any:
    """The JSON of a pass, or of a failure that shows the RTL to be wrong.

    A crash, a time-out or a halted simulator shows nothing, and is an error.
    """
    ran = run([*command, "--json"], env=env, statuses=(0, 1))
    outcome = json.loads(ran.stdout)
    has_passed = (ran.returncode, outcome["verdict"]) == (0, "pass")
    kind = outcome.get("failure", {}).get("kind")
    if not has_passed and kind not in ("mismatch", "expectation", "violation"):
        raise ToolError(f"`{shlex.join(ran.args)}` gave no verdict: {outcome.get('failure')}")
    return outcome


def regress(
    binary: Path, chip: Chip, rtl: Path, flags: Command = (), env: Mapping[str, str] | None = None
) -> tuple[int, str | None]:
    """Runs the regression as users do. Gives the count of tests, and the one that failed if any.

    The endurance tests are left out, since a netlist or a counting build is too slow for them.
    """
    quick = ["--short", "--fail-fast", "--no-shrink", "--jobs", "1"]
    outcome = _judge([binary, "regress", "--chip", chip.name, "--rtl", rtl, *quick, *flags], env)
    failed = None if outcome["verdict"] == "pass" else outcome["test"].removeprefix(f"{chip} ")
    return outcome["tests"], failed


def failure(
    binary: Path,
    test: Test,
    rtl: Path,
    flags: Command = (),
    env: Mapping[str, str] | None = None,
) -> str | None:
    """Runs a test, and says how the RTL is wrong, if it is."""
    outcome = _judge([binary, *test.command(), "--rtl", rtl, *flags], env)
    if outcome["verdict"] != "pass":
        return f"{test.chip} {test.name}: {outcome['failure']['message']}"
    # Out of lockstep, a `wait until` may end at another time.
    if outcome["cycles"] != test.cycles and PINS_ALONE[0] not in flags:
        raise ToolError(f"{test.chip} {test.name} ran {outcome['cycles']} of {test.cycles} cycles")
    return None


def failures(
    context: Context, some: Iterable[Test], rtl: Path, env: Mapping[str, str] | None = None
) -> list[str]:
    """Runs the tests, and describes each that fails."""
    outcomes = context.map(lambda test: failure(context.binary, test, rtl, env=env), some)
    return [outcome for outcome in outcomes if outcome]
