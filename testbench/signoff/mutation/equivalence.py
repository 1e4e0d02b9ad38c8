"""Has ABC prove that no input sequence tells a mutant from the core."""

import re
import threading
from enum import Enum
from functools import cache

from ..tools import ToolError, run
from . import miter
from .circuit import Circuit
from .netlist import Mutant, Netlist

MAX_ROUNDS = 8
# Each has an equal share of the time. A round that finds a difference is quick.
MAX_TIME_OUTS = 3
MAX_LOCAL_FLOPS = 20

_mapping = threading.Lock()


class Answer(Enum):
    EQUIVALENT = "equivalent"
    DIFFERENT = "different"
    UNKNOWN = "unknown"


@cache
def _core(netlist: Netlist) -> Circuit:
    return Circuit(netlist.write_gates(None))


def prove(netlist: Netlist, mutant: Mutant, seconds: int) -> Answer:
    """Starts with every flop shared between core and mutant, which makes the easiest proof, and
    gives the mutant its own copy of each register that may differ."""
    with _mapping:
        core = _core(netlist)
    gates = netlist.write_gates(mutant)
    try:
        changed = Circuit(gates)
    except RecursionError:
        raise ToolError("the mutant has a combinational loop") from None
    gates.unlink()

    def abc(built: miter.Miter, engine: str) -> str:
        path = netlist.work / f"{mutant.key}.blif"
        path.write_text(built.blif, "utf-8")
        limit = max(seconds // MAX_TIME_OUTS, 1)
        script = f"read_blif {path.name}; strash; scleanup; {engine} -T {limit}"
        return run(["yosys-abc", "-c", script], cwd=netlist.work).stdout

    apart: set[str] = set()
    time_outs = 0
    for _ in range(MAX_ROUNDS):
        built = miter.build(core, changed, apart)
        if 0 < sum(register in apart for register, _ in core.flops) <= MAX_LOCAL_FLOPS:
            # A counter that takes other steps to the same end is hard for pdr, and easy for BDDs.
            local = miter.build(core, changed, apart, local=True)
            printed = abc(local, "orpos; reach -F 10000000")
            if "The miter is proved unreachable" in printed:
                return Answer.EQUIVALENT
            time_outs += "timeout" in printed

        printed = abc(built, "pdr")
        if "Property proved" in printed:
            return Answer.EQUIVALENT
        if failed := re.search(r"Output (\d+) of miter .* was asserted in frame", printed):
            suspects = {built.watched[int(failed[1])]}
            if suspects == {None}:
                return Answer.DIFFERENT
        elif "UNDECIDED" in printed:
            suspects, time_outs = set(built.watched), time_outs + 1
        else:
            raise ToolError(f"ABC gave no answer on {mutant.key}.blif: {printed[-200:]}")
        if time_outs >= MAX_TIME_OUTS or suspects == {None}:
            break
        apart.update(filter(None, suspects))
    return Answer.UNKNOWN
