"""The RTL under test, and the faults that the items plant in copies of it."""

import re
import shutil
from pathlib import Path
from typing import NamedTuple

from testbench.chips import BY_NAME, Chip
from testbench.tools import ROOT, ToolError

RTL = ROOT / "rtl"


class Fault(NamedTuple):
    """The first match of `pattern` in `file` becomes `replacement`."""

    file: str
    pattern: str
    replacement: str


# Planted faults go into the smallest core, which is the quickest to build.
FAULTY_CHIP = BY_NAME["lm1269"]
_TOP, _CLAMP = f"{FAULTY_CHIP.top}.v", r"assign\s+clamp_o\s*=\s*clamp_i;"
INVERTED_OUTPUT = Fault(_TOP, _CLAMP, "assign clamp_o = !clamp_i;")
LATCH = Fault(_TOP, _CLAMP, "reg held; always @* if (scl_i) held = clamp_i; assign clamp_o = held;")
FLOP_WITHOUT_RESET = Fault(
    _TOP, _CLAMP, "reg q; always @(posedge clk_i) q <= q ^ scl_i; assign clamp_o = clamp_i | q;"
)
DEAD_LOGIC = Fault(
    _TOP,
    _CLAMP,
    "reg dead; always @* if (rst_n && !rst_ni && scl_i && !scl_i) dead = 1; else dead = 0;"
    " assign clamp_o = clamp_i | dead;",
)
UNUSED_INPUT = Fault(_TOP, _CLAMP, "assign clamp_o = 1'b0;")
SWAPPED_GAINS = Fault(
    _TOP, r"(?s)\(red_gain_o\)(.*?)\(blue_gain_o\)", r"(blue_gain_o)\1(red_gain_o)"
)


def files(chip: Chip, rtl: Path = RTL) -> list[str]:
    """The names of a core's sources in the folder `rtl`."""
    return (rtl / chip.file_list).read_text(encoding="utf-8-sig").split()


def copy(folder: Path, fault: Fault | None = None) -> Path:
    """Copies the RTL to `folder`/rtl, and returns that."""
    rtl = folder / "rtl"
    shutil.copytree(RTL, rtl)
    if fault:
        path = rtl / fault.file
        text, found = re.subn(fault.pattern, fault.replacement, path.read_text("utf-8"), count=1)
        if not found:
            raise ToolError(f"rtl/{fault.file} no longer has `{fault.pattern}`: edit {__file__}")
        path.write_text(text, "utf-8")
    return rtl


def read_into_yosys(chip: Chip) -> str:
    """The Yosys command that reads a core from a copy in the working folder."""
    return "read_verilog " + " ".join(f"rtl/{name}" for name in files(chip))
