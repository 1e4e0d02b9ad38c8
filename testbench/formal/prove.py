#!/usr/bin/env python3
"""Proves properties of the RTL for all inputs and all time; see docs/evidence/proofs.md.

Exit status: 0 all passed; 1 one did not, or ran out of time; 2 bad input or a tool error.
"""

import argparse
import json
import os
import re
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path

if not __package__:  # It was started by its path.
    sys.path[0] = str(Path(__file__).resolve().parents[2])

from testbench.chips import BY_NAME, Chip
from testbench.formal.catalogue import PROOFS, Bug, Proof
from testbench.formal.circuit import Circuit, Trace
from testbench.formal.tour import tour
from testbench.tools import ROOT, ToolError


class InputError(Exception):
    """The RTL cannot be read, or the command line selects nothing."""


@dataclass
class Result:
    """One proof on one chip. The fields are the keys of the JSON report."""

    name: str
    chip: str
    statement: str
    verdict: str = "fail"
    proof: str = "unknown"
    method: str | None = None
    bounded: bool = False
    cover: str = "unknown"
    cover_cycle: int | None = None
    bug: str = ""
    planted_bug: str = "skipped"
    counterexample: str | None = None
    seconds: float = 0.0


def read_sources(folder: Path, chip: Chip) -> dict[str, str]:
    """The text of each file in the chip's list, under a name that is safe in a Yosys script."""
    listing = folder / chip.file_list
    sources = {}
    for number, line in enumerate(read_text(listing).splitlines(), 1):
        entry = re.sub(r"(^|\s)(//|#).*", "", line).strip()
        if entry.startswith(("-", "+")):
            raise InputError(f"{listing}:{number}: only file names are understood, not {entry}")
        if entry:
            name = re.sub(r"[^A-Za-z0-9_.]", "_", Path(entry).name)
            sources[f"{number}_{name}" if name in sources else name] = read_text(folder / entry)
    if not sources:
        raise InputError(f"{listing} names no file")
    return sources


def read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    return data.decode("utf-16" if wide else "utf-8-sig", errors="replace")


def plant(bug: Bug, sources: dict[str, str]) -> dict[str, str] | None:
    """The sources with the bug, or None unless its text is there exactly once."""
    if sum(text.count(bug.old) for text in sources.values()) != 1:
        return None
    return {name: text.replace(bug.old, bug.new) for name, text in sources.items()}


class Subject:
    """One chip's RTL, built and taken through its tour."""

    def __init__(self, chip: Chip, sources: dict[str, str], folder: Path, seconds: float) -> None:
        self.chip = chip
        self.sources = sources
        self.circuit = Circuit(chip, sources, folder, seconds)
        self.tour = self.circuit.trace(tour(chip))
        self.first = self.circuit.play("tour", self.tour)

    def inductive(self, proof: Proof) -> bool:
        outputs = [f"{proof.name}_bad", *(f"{group}_lemmas_bad" for group in proof.lemmas)]
        return self.circuit.inductive(proof.name, outputs)

    def reach(self, output: str) -> Trace | bool:
        """As Circuit.search, but the tour comes first, and the solver's trace is checked."""
        if output in self.first:
            return self.tour[: self.first[output] + 1]
        found = self.circuit.search(output, output)
        if isinstance(found, list) and output not in self.circuit.play(output, found):
            raise ToolError(f"the solver's trace for {output} does not reach it")
        return found


def check_property(proof: Proof, subject: Subject, result: Result) -> None:
    bad = f"{proof.name}_bad"
    (subject.circuit.folder / f"{proof.name}.vcd").unlink(missing_ok=True)
    if bad not in subject.first and subject.inductive(proof):
        result.proof, result.method = "proved", "induction"
        return
    # A lemma that fails says nothing about the property, so go on without them.
    found = subject.reach(bad)
    if isinstance(found, list):
        result.proof = "refuted"
        result.counterexample = str(subject.circuit.draw(proof.name, found))
    elif found:
        result.proof, result.method = "proved", "pdr"


def check_cover(proof: Proof, subject: Subject, result: Result) -> None:
    found = subject.reach(f"{proof.name}_cover")
    if isinstance(found, list):
        result.cover, result.cover_cycle = "reached", len(found) - 1
    elif found:
        result.cover = "unreachable"


def try_bug(proof: Proof, bug: Bug, subject: Subject, shipped: bool) -> str:
    sources = plant(bug, subject.sources)
    if sources is None:
        if shipped:
            raise InputError(f"the bug `{bug.what}` no longer fits rtl/: update catalogue.py")
        return "skipped"
    folder = subject.circuit.folder / f"{proof.name}.bug"
    faulty = Subject(subject.chip, sources, folder, subject.circuit.seconds)
    # The very step that gave the proof must now fail, or it would prove anything.
    found = faulty.inductive(proof) or faulty.reach(f"{proof.name}_bad")
    return "refuted" if isinstance(found, list) else "missed" if found else "unknown"


def check(proof: Proof, subject: Subject, shipped: bool, bugs_once: bool) -> Result:
    start = time.monotonic()
    result = Result(proof.name, subject.chip.name, proof.statement)
    bugs = proof.own_bugs(subject.chip) if bugs_once else proof.bugs[subject.chip]
    result.bug = "; ".join(bug.what for bug in bugs)
    check_property(proof, subject, result)
    if result.proof == "proved":
        check_cover(proof, subject, result)
        outcomes = [try_bug(proof, bug, subject, shipped) for bug in bugs] or ["skipped"]
        result.planted_bug = min(outcomes, key=["missed", "unknown", "skipped", "refuted"].index)
        if result.cover == "reached" and result.planted_bug in ("refuted", "skipped"):
            result.verdict = "pass"
    result.seconds = round(time.monotonic() - start, 1)
    return result


def describe(result: Result) -> str:
    head = f"{result.verdict.upper()} {result.chip} {result.name}: "
    if result.proof == "refuted":
        return (
            f"{head}refuted\n  claim: {result.statement}\n  view:  gtkwave {result.counterexample}"
        )
    if result.proof == "unknown":
        return f"{head}neither proved nor refuted; update the lemmas, or raise --timeout"
    return (
        f"{head}proved by {result.method}, cover {result.cover}, planted bug {result.planted_bug}"
    )


def positive(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) <= 1_000_000:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to 1000000")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help="the proofs to run (default: all)")
    add("--chip", type=str.lower, choices=BY_NAME, help="only this chip")
    add("--rtl", type=Path, default=ROOT / "rtl", metavar="DIR", help="a folder that holds CHIP.f")
    add("--out", type=Path, default=ROOT / "target/formal", metavar="DIR", help="logs, waveforms")
    add("--jobs", type=positive, default=os.cpu_count() or 1, metavar="N", help="proofs at a time")
    add("--timeout", type=positive, default=120, metavar="SECONDS", help="for each solver run")
    add("--bugs-once", action="store_true", help="plant a bug only in the smallest chip with it")
    add("--json", action="store_true", help="print one JSON object and nothing else")
    add("--list", action="store_true", help="print the names of the proofs")
    return parser.parse_args()


def select(names: list[str], only: str | None) -> list[tuple[Proof, Chip]]:
    for name in names:
        if all(proof.name != name for proof in PROOFS):
            raise InputError(f"no proof is called {name}; --list names them")
    pairs = [
        (proof, chip)
        for proof in PROOFS
        for chip in proof.bugs
        if only in (None, chip.name) and (not names or proof.name in names)
    ]
    if not pairs:
        raise InputError(f"none of these proofs applies to the {only}")
    return pairs


def run(arguments: argparse.Namespace) -> int:
    start = time.monotonic()
    pairs = select(arguments.names, arguments.chip)
    if arguments.list:
        print("\n".join(dict.fromkeys(proof.name for proof, _ in pairs)))
        return 0
    shipped = arguments.rtl.resolve() == (ROOT / "rtl").resolve()
    if not (shipped or arguments.chip):
        # A user's folder need not have the fine core.
        pairs = [
            (proof, chip)
            for proof, chip in pairs
            if not chip.has_fine_edges or (arguments.rtl / chip.file_list).exists()
        ]
    sources = {chip: read_sources(arguments.rtl, chip) for _, chip in pairs}

    def build(chip: Chip) -> Subject:
        return Subject(chip, sources[chip], arguments.out / chip.name, arguments.timeout)

    def prove(pair: tuple[Proof, Chip]) -> Result:
        return check(pair[0], subjects[pair[1]], shipped, arguments.bugs_once)

    results = []
    with ThreadPoolExecutor(arguments.jobs) as pool:
        subjects = dict(zip(sources, pool.map(build, sources), strict=True))
        for result in pool.map(prove, pairs):
            results.append(result)
            if not arguments.json:
                print(describe(result), flush=True)

    failed = sum(result.verdict != "pass" for result in results)
    if arguments.json:
        report = {
            "version": 1,
            "verdict": "fail" if failed else "pass",
            "seconds": round(time.monotonic() - start, 1),
            "proofs": [asdict(result) for result in results],
        }
        print(json.dumps(report))
    else:
        print(f"{len(results) - failed} passed, {failed} failed")
    return 1 if failed else 0


def main() -> int:
    try:
        return run(parse_arguments())
    except (InputError, ToolError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
