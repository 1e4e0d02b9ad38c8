"""cocotbext-i2c's controller writes and reads each core, and cocotb plays our vectors."""

from pathlib import Path

from testbench.chips import CHIPS, Chip
from testbench.tools import ROOT, VENV, run

from .. import design
from ..context import Context, Result

NEEDS = ["python", "apt iverilog"]

# The vectors are played from Python at a few thousand cycles a second.
SHORT_TEST = "chip {chip}\ni2c 400kHz\nwrite 0 0x11 0x22\nset clamp_i 1\nread 0 2\n"


def assess(context: Context) -> Result:
    work = context.folder("cocotb")

    def failures(chip: Chip, rtl: Path = design.RTL) -> list[str]:
        """The benches that fail."""
        scenario, vectors = work / f"{chip}.scn", work / f"{chip}.vec"
        scenario.write_text(SHORT_TEST.format(chip=chip), "utf-8")
        run([context.binary, "vectors", scenario, "--out", vectors])
        launch = [VENV / "python", ROOT / "testbench/cocotb/launch.py"]
        benches: dict[str, list[str | Path]] = {"I2C": [], "vectors": ["--vectors", vectors]}
        failed = []
        for name, flags in benches.items():
            ran = run([*launch, chip.name, "--rtl", rtl, *flags], statuses=(0, 1))
            log = (work if rtl == design.RTL else rtl.parent) / f"{chip}-{name}.log"
            log.write_text(ran.stdout + ran.stderr, "utf-8")
            if ran.returncode:
                failed.append(f"{chip} fails the {name} bench: see {log}")
        return failed

    result = Result("cocotbext-i2c writes and reads every register of each core")
    for failed in context.map(failures, CHIPS):
        result.shortfalls += failed
    faulty = design.copy(context.folder("cocotb/planted"), design.SWAPPED_GAINS)
    result.require_noticed(len(failures(design.FAULTY_CHIP, faulty)) == 2, "two ports swapped")
    return result
