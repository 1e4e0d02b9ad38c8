"""Each core passes `lm12xx lint`, and its synthesised netlist passes in lockstep through --rtl."""

import json
from pathlib import Path

from testbench.chips import CHIPS, Chip
from testbench.tools import run

from .. import design, regression
from ..context import Context, Result

NEEDS = ["verilator", "yosys"]

CYCLES = 60_000_000
SHORT_FORM_CYCLES = 5_000_000


def lint(context: Context, chip: Chip, rtl: Path) -> list[str]:
    """Writes CHIP.v beside the folder `rtl`, and returns the rules that the core breaks."""
    flags: list[str | Path] = ["--chip", chip.name, "--rtl", rtl, "--netlist", rtl.parent, "--json"]
    ran = run([context.binary, "lint", *flags], statuses=(0, 1))
    return sorted({finding["rule"]["name"] for finding in json.loads(ran.stdout)["findings"]})


def assess(context: Context) -> Result:
    rtl, result = design.copy(context.folder("gates")), Result()
    broken = context.map(lambda chip: lint(context, chip, rtl), CHIPS)
    played = []
    for chip, rules in zip(CHIPS, broken, strict=True):
        result.require(not rules, f"{chip} breaks {', '.join(rules)}")
        tests = regression.spread(context, chip, SHORT_FORM_CYCLES if context.sample else CYCLES)
        result.shortfalls += regression.failures(context, tests, rtl.parent / f"{chip.stem}.v")
        played += tests
    result.summary = f"{regression.describe(context, played)} on the netlists"

    chip = design.FAULTY_CHIP
    for rule, fault, name in (
        ("no-latches", design.LATCH, "a latch"),
        ("flop-reset", design.FLOP_WITHOUT_RESET, "a flop without reset"),
    ):
        planted = design.copy(context.folder(f"gates/{rule}"), fault)
        result.require_noticed(rule in lint(context, chip, planted), name)
    planted = design.copy(context.folder("gates/inverted"), design.INVERTED_OUTPUT)
    lint(context, chip, planted)
    shortest = regression.tests(context.binary, chip)[0]
    noticed = regression.failure(context.binary, shortest, planted.parent / f"{chip.stem}.v")
    result.require_noticed(noticed is not None, "an inverted output")
    return result
