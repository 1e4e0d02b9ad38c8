"""A core as standard cells: synthesis, static timing, and the netlist in lockstep.

Each function works in a folder that has a copy of rtl/.
"""

import codecs
import gzip
import json
import re
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from testbench.chips import Chip
from testbench.signoff import design
from testbench.signoff.context import Result
from testbench.tools import ToolError, run, yosys

NEEDS = ["verilator", "apt yosys sta:opensta"]
DEFAULT_LIBRARY = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")
LIBRARY_NEEDS = [f"apt {DEFAULT_LIBRARY}:qflow-tech-osu018"]
PRODUCT = "netlist.v"
MAX_LIBRARY_BYTES = 1 << 29
# Arguments of `lm12xx regress`. A netlist is too slow for the endurance tests.
WHOLE_REGRESSION = ("--short",)

# These start at asynchronous pins, where set-up against the clock means nothing.
LIMITED_PATHS = ("inputs", "flyback to blank", "clamp")


class Size(NamedTuple):
    cells: int
    area: float
    # The area in the library's smallest two-input NANDs.
    gates: float


def read_library(path: Path | None) -> bytes:
    """A Liberty file, plain or in gzip, in the form that every tool of the flow reads."""
    path = (path or DEFAULT_LIBRARY).expanduser()
    try:
        with (gzip.open if path.suffix.lower() == ".gz" else open)(path, "rb") as file:
            text: bytes = file.read(MAX_LIBRARY_BYTES + 1)
        if len(text) > MAX_LIBRARY_BYTES:
            raise ToolError(f"{path} is over the limit of {MAX_LIBRARY_BYTES >> 20} MiB")
        if text.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            text = text.decode("utf-16").encode()
    except (OSError, EOFError, UnicodeError, zlib.error) as error:
        raise ToolError(f"cannot read {path}: {getattr(error, 'strerror', 0) or error}") from error
    if not re.search(rb"\blibrary\s*\(", text):
        raise ToolError(f"{path} is not a Liberty file in text: it has no `library (...)` group")
    if not re.search(rb"\bff\s*\(", text):
        raise ToolError(f"{path} has no flop: give one Liberty file with both gates and flops")
    return text.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _size(statistics: Path) -> tuple[int, float]:
    text = statistics.read_text("utf-8")
    cells = re.search(r"Number of cells: +(\d+)|(\d+) +\S+ +cells$", text, re.MULTILINE)
    area = re.search(r"Chip area for .*: ([\d.]+)", text)
    if unmapped := re.search(r"Area for cell type (\S+) is unknown", text):
        raise ToolError(f"the library has no cell with an area for {unmapped[1]}")
    if not cells or not area or not float(area[1]):
        raise ToolError(f"{statistics} gives no area")
    return int(cells[1] or cells[2]), float(area[1])


def synthesise(chip: Chip, work: Path, library: bytes) -> Size:
    (work / "cells.lib").write_bytes(library)
    (work / "nand.v").write_text("module unit(input a, b, output y); nand(y, a, b); endmodule\n")
    try:
        mapping = "read_verilog nand.v; techmap; abc -liberty cells.lib -script +strash;amap"
        yosys([mapping, "tee -o nand.txt stat -liberty cells.lib"], work)
    except ToolError as error:
        raise ToolError(f"the library is cut short or malformed, or lacks gates: {error}") from None
    script = [
        design.read_into_yosys(chip),
        f"synth -flatten -top {chip.top}; dfflibmap -liberty cells.lib; abc -liberty cells.lib",
        "splitnets; opt_clean -purge; tee -o area.txt stat -liberty cells.lib",
        f"write_verilog -noattr -noexpr -nohex -nodec -simple-lhs {PRODUCT}",
    ]
    try:
        yosys(script, work)
    except ToolError as error:
        if "async set or reset are not supported" in str(error):
            raise ToolError("the library has no flop with an asynchronous set and clear") from None
        raise
    cells, area = _size(work / "area.txt")
    return Size(cells, area, area / _size(work / "nand.txt")[1])


def time(chip: Chip, work: Path) -> Result:
    """Every path has a constraint, and meets it."""
    script = Path(__file__).with_name("timing.tcl")
    (work / script.name).write_bytes(script.read_bytes())
    command = ["sta", "-no_init", "-no_splash", "-exit", script.name]
    ran = run(command, cwd=work, env={"TOP": chip.top})
    (work / "timing.txt").write_text(ran.stdout + ran.stderr, "utf-8")
    _, *parts = re.split(r"(?m)^== (.*)\n", ran.stdout)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    # OpenSTA goes on after an error, and skips a constraint that it has to warn about.
    trouble = re.search(r"(?m)^Error.*|^Warning.*(\.sdc|netlist\.v).*", ran.stdout + ran.stderr)
    if trouble or sections.pop("end", None) is None:
        raise ToolError(f"OpenSTA failed in {work}: {trouble[0] if trouble else 'it ended early'}")

    result, netlist = Result(), (work / PRODUCT).read_text("utf-8")
    for complaint in re.split(r"(?m)^(?=\S)", sections.pop("unconstrained"))[1:]:
        heading, *ends = map(str.strip, complaint.strip().splitlines())
        # The first flop of the reset synchroniser takes a constant, so no path ends there.
        ends = [end for end in ends if not _is_tied(end, netlist)]
        result.require(not ends, f"unconstrained: {', '.join(ends[:4])} ({heading})")
    untimed, period = sections.pop("untimed").split(), float(sections.pop("period"))
    result.require(not untimed, f"unconstrained: no path is timed to {', '.join(untimed[:4])}")
    for name in LIMITED_PATHS:
        result.require("max_delay" in sections[name], f"unconstrained: no set_max_delay for {name}")
    slacks = []
    for name, text in sections.items():
        found = [float(slack) for slack in re.findall(r"(-?[\d.]+) +slack", text)]
        result.require(bool(found), f"unconstrained: no path is timed for {name}")
        if found:
            result.require("VIOLATED" not in text, f"the slack of {name} is {min(found):.3f} ns")
            slacks.append(f"{name} {min(found):.2f}")
    result.details = [f"slack in ns, at a period of {period:.2f}: {', '.join(slacks)}"]
    return result


def _is_tied(end: str, netlist: str) -> bool:
    cell, _, pin = map(re.escape, end.rpartition("/"))
    return bool(cell and re.search(rf"\s{cell} +\([^;]*\.{pin}\(1'b[01]\)", netlist))


def simulate(binary: Path, chip: Chip, work: Path, flags: Sequence[str]) -> Result:
    """Runs the netlist in lockstep with the model, with each cell's function from the library."""
    script = [
        f"read_liberty -ignore_miss_func cells.lib; read_verilog {PRODUCT}",
        f"hierarchy -check -top {chip.top}; flatten; opt -purge; write_verilog -noattr flat.v",
    ]
    yosys(script, work)
    command = ["regress", "--chip", chip.name, "--rtl", "flat.v", "--out", "failures", *flags]
    ran = run([binary, *command, "--fail-fast", "--no-shrink", "--json"], cwd=work, statuses=(0, 1))
    outcome = json.loads(ran.stdout)
    if (ran.returncode, outcome["verdict"]) != (0, "pass"):
        return Result(shortfalls=[f"in {outcome['test']}: {outcome['failure']['message']}"])
    tests, cycles = outcome["tests"], outcome["cycles"] / 1e6
    return Result(details=[f"{tests} tests ({cycles:.1f} M cycles) pass in lockstep"])


def build_and_test(
    binary: Path, chip: Chip, work: Path, library: bytes, flags: Sequence[str] = WHOLE_REGRESSION
) -> Result:
    size = synthesise(chip, work, library)
    timing, lockstep = time(chip, work), simulate(binary, chip, work, flags)
    figures = f"{size.cells} cells, area {size.area:.0f}, {size.gates:.0f} gate equivalents"
    return Result(
        shortfalls=timing.shortfalls + lockstep.shortfalls,
        details=[figures, *timing.details, *lockstep.details],
    )
