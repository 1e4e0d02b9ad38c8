"""The regression reaches every line, branch and toggle of each core, by Verilator's count."""

import re
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from testbench.chips import CHIPS, Chip
from testbench.tools import CURRENT_VERILATOR, ToolError

from .. import design, regression, report
from ..context import Context, Result, progress

NEEDS = ["verilator-current"]

EXCLUSIONS = Path(__file__).with_name("coverage_exclusions.txt")
SHARDS = 12
KINDS = ("line", "branch", "toggle")
# This one is pinned, and unlike 5.006 it counts rises and falls apart, and both arms of `?:`.
ENVIRONMENT = {"LM12XX_VERILATOR": str(CURRENT_VERILATOR)}


class Point(NamedTuple):
    kind: str
    file: str
    line: int
    # The instance, from the top down, and the signal's edge or the branch.
    name: str

    @classmethod
    def parse(cls, key: str) -> "Point":
        fields = dict(field.split("\x02", 1) for field in key.split("\x01")[1:])
        name = f"{fields['h'].removeprefix('TOP.')}.{fields['o']}"
        if fields["t"] != "toggle":
            name += f"@{fields['l']}:{fields['n']}"
        return cls(fields["t"], Path(fields["f"]).name, int(fields["l"]), name)


class Exclusion(NamedTuple):
    # A point's name, in which * stands for anything.
    pattern: str
    reason: str

    def covers(self, point: Point) -> bool:
        parts = map(re.escape, self.pattern.split("*"))
        return re.fullmatch(".*".join(parts), point.name) is not None


def read_exclusions() -> list[Exclusion]:
    found = []
    for number, line in enumerate(EXCLUSIONS.read_text("utf-8-sig").splitlines(), 1):
        pattern, _, reason = map(str.strip, line.partition("#"))
        if pattern and not reason:
            raise ToolError(f"{EXCLUSIONS}:{number}: an exclusion needs its reason, after #")
        if pattern:
            found.append(Exclusion(pattern, reason))
    return found


class Tally:
    """The points of one core, and those that no test has reached yet."""

    def __init__(
        self, context: Context, chip: Chip, rtl: Path, exclusions: Sequence[Exclusion]
    ) -> None:
        self.context, self.chip, self.rtl, self.exclusions = context, chip, rtl, exclusions
        self.points: dict[str, Point] = {}
        self.excluded: set[str] = set()
        self.unreached: set[str] = set()
        self.failures: list[str] = []
        self.tests = 0

    def holes(self) -> list[Point]:
        return sorted(self.points[key] for key in self.unreached - self.excluded)

    def run(self, shards: int = SHARDS) -> None:
        """Runs shards until nothing is left to reach, since this build is ten times slower."""
        for shard in range(1, shards + 1):
            tests, counts = self._run_shard(shard)
            self.tests += tests
            for text in counts:
                self._add(text)
            if not self.holes():
                return

    def _run_shard(self, shard: int) -> tuple[int, list[str]]:
        folder = Path(tempfile.mkdtemp(dir=self.context.out / "work/coverage"))
        flags: list[str | Path] = ["--shard", f"{shard}/{SHARDS}", "--code-coverage", folder]
        # A shard always writes its results.
        flags += ["--out", folder]
        binary = self.context.binary
        tests, failed = regression.regress(binary, self.chip, self.rtl, flags, ENVIRONMENT)
        self.failures += [f"{self.chip} fails {failed}"] if failed else []
        counts = [path.read_text("utf-8") for path in folder.glob("*.dat")]
        shutil.rmtree(folder)
        if not counts:
            raise ToolError(f"the {self.chip} left no coverage counts")
        return tests, counts

    def _add(self, text: str) -> None:
        if not self.points:
            self.points = {key: Point.parse(key) for key in re.findall(r"(?m)^C '(.*)' ", text)}
            if {point.kind for point in self.points.values()} != set(KINDS):
                raise ToolError("Verilator's counts are not of lines, branches and toggles")
            self.unreached = set(self.points)
            self.excluded = {
                key
                for key, point in self.points.items()
                if any(exclusion.covers(point) for exclusion in self.exclusions)
            }
        self.unreached -= set(re.findall(r"(?m)^C '(.*)' [1-9]\d*$", text))

    def score(self, kind: str) -> str:
        keys = {key for key, point in self.points.items() if point.kind == kind}
        return f"{len(keys - self.unreached)} / {len(keys)}"


def assess(context: Context) -> Result:
    exclusions, result = read_exclusions(), Result()
    planted = design.copy(context.folder("coverage"), design.DEAD_LOGIC)
    rows, excused, total, holes = [], [], 0, 0
    tallies = [Tally(context, chip, design.RTL, exclusions) for chip in CHIPS]
    context.map(Tally.run, tallies)
    for chip, tally in zip(CHIPS, tallies, strict=True):
        progress(f"{chip}: {len(tally.holes())} points left after {tally.tests} tests")
        result.shortfalls += tally.failures
        result.shortfalls += [
            f"not reached: {hole.name} (rtl/{hole.file}:{hole.line})" for hole in tally.holes()
        ]
        result.shortfalls += [
            f"excluded, but reached: {tally.points[key].name}"
            for key in sorted(tally.excluded - tally.unreached)
        ]
        excused += [tally.points[key] for key in tally.excluded]
        total, holes = total + len(tally.points), holes + len(tally.holes())
        rows.append((chip, *map(tally.score, KINDS), len(tally.excluded), tally.tests))

    counted = total - len(excused)
    result.summary = f"{counted - holes} of {counted} points reached; {len(excused)} more excluded"
    result.details = report.table(
        ["core", "lines", "branches", "toggles", "excluded", "tests run"], rows
    )
    uses = [(each, sum(map(each.covers, excused))) for each in exclusions]
    result.shortfalls += [f"excludes nothing: {each.pattern}" for each, count in uses if not count]
    if uses:
        result.details += report.table(
            ["excluded", "points", "reason"],
            [(f"`{each.pattern}`", count, each.reason) for each, count in uses],
        )

    # A few tests leave many holes, so the logic around the dead branch must show as reached.
    tally = Tally(context, design.FAULTY_CHIP, planted, [])
    tally.run(shards=1)
    missed = " ".join(hole.name for hole in tally.holes())
    top = design.FAULTY_CHIP.top
    noticed = f"{top}.if@" in missed and f"{top}.dead:0->1" in missed
    result.require_noticed(noticed and f"{top}.else@" not in missed, "dead logic")
    return result
