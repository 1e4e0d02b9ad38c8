"""Has `lm12xx prove` decide whether any input sequence tells a mutant from the core."""

import json
import threading
from enum import Enum
from functools import cache
from pathlib import Path

from testbench.tools import ToolError, run

from .netlist import Mutant, Netlist

# `prove` has two threads and a limit in real time, and here it has one core.
THREADS = 2

_writing = threading.Lock()


class Answer(Enum):
    EQUIVALENT = "equivalent"
    DIFFERENT = "different"
    UNKNOWN = "unknown"


_ANSWERS = {"proved": Answer.EQUIVALENT, "different": Answer.DIFFERENT, "undecided": Answer.UNKNOWN}


@cache
def _core(netlist: Netlist) -> Path:
    return netlist.write_verilog(None)


def prove(netlist: Netlist, mutant: Mutant, seconds: int) -> Answer:
    """Compares the mutant with the same netlist without it."""
    with _writing:
        core = _core(netlist)
    # The sign-off keeps its copy of the binary beside the folders of its items.
    binary = netlist.work.parent / "lm12xx"
    sides = ["--rtl", str(netlist.write_verilog(mutant)), "--against", str(core)]
    flags = [f"--chip={netlist.chip}", f"--time-limit={THREADS * seconds}s", "--no-scenario"]
    report = json.loads(run([binary, "prove", *sides, *flags, "--json"], statuses=(0, 1, 2)).stdout)
    if "error" in report:
        raise ToolError(report["error"])
    return _ANSWERS[report["result"]]
