"""FuseSoC lints each core from rtl/lm12xx.core, which shows that file to be complete."""

from pathlib import Path

from testbench.chips import CHIPS, Chip
from testbench.tools import run

from .. import design
from ..context import Context, Result

NEEDS = ["python", "verilator", "apt make"]


def lint(chip: Chip, rtl: Path) -> str | None:
    """The complaint, if there is one."""
    # The user's own libraries must not stand in for the file under test.
    config = rtl.parent / "fusesoc.conf"
    config.write_text("[main]\ncache_root = cache\n", "utf-8")
    command = ["fusesoc", "--config", config.name, "--cores-root", rtl.name, "run"]
    ran = run(
        [*command, "--target", f"lint_{chip.stem}", "lm12xx"], cwd=rtl.parent, statuses=(0, 1)
    )
    return ran.stdout + ran.stderr if ran.returncode else None


def assess(context: Context) -> Result:
    result = Result("the lint target of each core, with Verilator's -Wall")
    rtl = design.copy(context.folder("fusesoc"))
    for chip in CHIPS:
        complaint = lint(chip, rtl)
        result.require(complaint is None, f"{chip}: {complaint}")
    faulty = design.copy(context.folder("fusesoc/planted"), design.UNUSED_INPUT)
    result.require_noticed("UNUSED" in (lint(design.FAULTY_CHIP, faulty) or ""), "an unused input")
    return result
