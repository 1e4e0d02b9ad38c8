"""SymbiYosys and Yices prove the properties again, from testbench/formal/proofs.sby."""

import shutil
from pathlib import Path

from testbench.chips import CHIPS, Chip
from testbench.tools import ROOT, TOOLS, run

from .. import design
from ..context import Context, Result

NEEDS = ["symbiyosys"]

SBY = TOOLS / "symbiyosys/bin/sby"
# Its exit statuses. 4 means that induction failed, and no trace from reset was found.
PROVED, REFUTED, UNKNOWN = 0, 2, 4


def proves(chip: Chip, work: Path) -> bool:
    command = [str(SBY), "-f", "--sequential", "proofs.sby", chip.stem]
    ran = run(command, cwd=work / "testbench/formal", statuses=(PROVED, REFUTED, UNKNOWN))
    return ran.returncode == PROVED


def checkout(work: Path, fault: design.Fault | None = None) -> Path:
    """A copy of what proofs.sby reads, since SymbiYosys writes beside that file."""
    design.copy(work, fault)
    shutil.copytree(ROOT / "testbench/formal", work / "testbench/formal")
    return work


def assess(context: Context) -> Result:
    result = Result("every property of each core, by induction")
    faulty = checkout(context.folder("symbiyosys-planted"), design.SWAPPED_GAINS)
    # First and alone, since the first run compiles Yosys for this machine.
    result.require_noticed(not proves(design.FAULTY_CHIP, faulty), "two ports swapped")
    work = checkout(context.folder("symbiyosys"))
    proved = context.map(lambda chip: proves(chip, work), CHIPS)
    for chip, is_proved in zip(CHIPS, proved, strict=True):
        result.require(is_proved, f"{chip} is not proved: see {work / 'testbench/formal'}")
    return result
