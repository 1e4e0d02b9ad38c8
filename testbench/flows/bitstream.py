"""A core's iCEBreaker top, from RTL to a bitstream and back to Verilog.

Each function works in a folder that has a copy of rtl/.
"""

import json
import re
from pathlib import Path
from typing import NamedTuple

from testbench.chips import Chip
from testbench.signoff import design
from testbench.signoff.context import Result
from testbench.tools import ToolError, run, yosys

from . import pin_tests
from .board import CLOCK_MHZ, FAST_CLOCK_MHZ, Simulator

NEEDS = [
    "verilator",
    "apt yosys nextpnr-ice40 icepack:fpga-icestorm"
    " /usr/share/fpga-icestorm/chipdb/chipdb-5k.txt:fpga-icestorm-chipdb",
]
PRODUCT = "board.bin"
BOARD = "boards/icebreaker"
OSCILLATOR_PIN = "35"

# nextpnr's paths end short of the pads. These are their slowest in IceStorm's timings_up5k.txt.
PAD_IN_NS, PAD_OUT_NS = 0.59 + 0.49, 0.77 + 2.35
# The datasheets' delay from flyback to blanking.
MAX_DIRECT_NS = 50
# A word has half a core cycle to cross between the front end's clocks. The rest of that is for
# the lateness of the divided clock.
MAX_CROSSING_NS = 28
# A poor placement may miss the front end's 96 MHz.
SEEDS = range(1, 9)


class Fit(NamedTuple):
    cells: int
    pads: int
    # What each clock reaches, by what it must.
    mhz: dict[int, float]
    # The longest path of each kind.
    ns: dict[str, float]

    def shortfalls(self) -> list[str]:
        limits = {"pin to pin": MAX_DIRECT_NS, "between clocks": MAX_CROSSING_NS}
        slow = [(needed, mhz) for needed, mhz in self.mhz.items() if mhz < needed]
        long = [(kind, most) for kind, most in limits.items() if self.ns.get(kind, 0) > most]
        return [f"the {needed} MHz clock reaches only {mhz:.1f} MHz" for needed, mhz in slow] + [
            f"a path {kind} takes {self.ns[kind]:.1f} ns, over {most}" for kind, most in long
        ]

    def describe(self) -> list[str]:
        clocks = (f"{mhz:.1f} MHz of {needed} needed" for needed, mhz in sorted(self.mhz.items()))
        paths = (f"{kind} {ns:.1f} ns" for kind, ns in sorted(self.ns.items()))
        return [
            f"{self.cells} logic cells and {self.pads} pads; {', '.join(clocks)}",
            f"longest paths, with the pads: {', '.join(paths)}",
        ]


def top(chip: Chip) -> str:
    return f"{chip.stem}_icebreaker"


def pin_file(chip: Chip) -> str:
    return f"{BOARD}/{'lm1229' if chip.has_deflection else 'lm126x'}.pcf"


def sources(chip: Chip, rtl: Path) -> list[str]:
    shared = sorted(f"boards/{path.name}" for path in rtl.glob("boards/*.v"))
    own = ["ice40_front_end"] * chip.has_fine_edges + [top(chip)]
    return design.files(chip, rtl) + shared + [f"{BOARD}/{name}.v" for name in own]


def pins(chip: Chip, rtl: Path) -> dict[str, str]:
    """The package pin of each of the top's ports."""
    header = (rtl / BOARD / f"{top(chip)}.v").read_text("utf-8-sig").partition("\n);")[0]
    ports = re.findall(r"\w+", re.sub("//.*", "", header))
    return {name: row[-1] for name, row in _pin_rows(chip, rtl).items() if name in ports}


def _pin_rows(chip: Chip, rtl: Path) -> dict[str, list[str]]:
    lines = (rtl / pin_file(chip)).read_text("utf-8-sig").splitlines()
    rows = (line.partition("#")[0].split() for line in lines)
    return {row[-2]: row for row in rows if row[:1] == ["set_io"] and len(row) > 2}


def wiring_faults(chip: Chip, rtl: Path) -> list[str]:
    """What the simulation cannot see, since it clocks any pin and pulls every pin up."""
    rows, faults = _pin_rows(chip, rtl), []
    if rows.get("clk_i", [""])[-1] != OSCILLATOR_PIN:
        faults.append(f"clk_i is not on the oscillator's pin, {OSCILLATOR_PIN}")
    for name in ("button_ni", *("hdrive_o", "xray_i") * chip.has_deflection):
        if not re.search(r"-pullup (yes|1) ", " ".join(rows.get(name, []))):
            faults.append(f"{name} needs `-pullup yes`")
    return [f"rtl/{pin_file(chip)}: {fault}" for fault in faults]


def _read_fit(chip: Chip, figures: Path) -> Fit:
    found = json.loads(figures.read_bytes())
    mhz = {round(clock["constraint"]): clock["achieved"] for clock in found["fmax"].values()}
    if set(mhz) != {CLOCK_MHZ, FAST_CLOCK_MHZ if chip.has_fine_edges else CLOCK_MHZ}:
        raise ToolError(
            f"nextpnr timed clocks of {sorted(mhz)} MHz, but the board's has {CLOCK_MHZ}:"
            f" see set_frequency in rtl/{pin_file(chip)}"
        )
    ns: dict[str, float] = {}
    for path in found["critical_paths"]:
        start, end = (path[side].split()[-1] for side in ("from", "to"))
        kind, pads = {
            (True, True): ("pin to pin", PAD_IN_NS + PAD_OUT_NS),
            (True, False): ("pin to flop", PAD_IN_NS),
            (False, True): ("flop to pin", PAD_OUT_NS),
            (False, False): ("between clocks", 0),
        }[start == "<async>", end == "<async>"]
        if pads or start != end:
            ns[kind] = max(ns.get(kind, 0), pads + sum(step["delay"] for step in path["path"]))
    used = found["utilization"]
    return Fit(used["ICESTORM_LC"]["used"], used["SB_IO"]["used"], mhz, ns)


def build(chip: Chip, work: Path) -> Fit:
    """Writes the bitstream, from the first placement that meets timing."""
    read = "read_verilog " + " ".join(f"rtl/{name}" for name in sources(chip, work / "rtl"))
    yosys([read, f"synth_ice40 -top {top(chip)} -json board.json"], work)
    flags = f"--up5k --package sg48 --pcf rtl/{pin_file(chip)} --freq {CLOCK_MHZ}"
    flags += " --json board.json --asc board.asc --report figures.json --log nextpnr.log"
    for seed in SEEDS:
        run(["nextpnr-ice40", *f"{flags} --seed {seed} --timing-allow-fail -q".split()], cwd=work)
        fit = _read_fit(chip, work / "figures.json")
        if not fit.shortfalls():
            break
    run(["icepack", "board.asc", PRODUCT], cwd=work)
    return fit


def unpack(chip: Chip, work: Path, wiring: dict[str, str]) -> Simulator:
    """Compiles the bitstream, with the package's pins named as in `wiring`."""
    run(["iceunpack", PRODUCT, "unpacked.asc"], cwd=work)
    names = "".join(f"set_io {name} {pin}\n" for name, pin in wiring.items())
    (work / "unpacked.pcf").write_text(names, "utf-8")
    flags = ["-s", "-n", "unpacked", "-d", "sg48", "-p", "unpacked.pcf", "unpacked.asc"]
    header, _, body = run(["icebox_vlog", *flags], cwd=work).stdout.partition(");")
    # The body declares each port again as a net, which only the older style of header allows.
    ports = header.partition("(")[2].replace(",", ";")
    text = f"module unpacked ({', '.join(wiring)});\n{ports};{body}"
    (work / "unpacked.v").write_text(text, "utf-8")
    return Simulator(chip, work, "unpacked", ["unpacked.v"], list(wiring))


def from_rtl(chip: Chip, work: Path) -> Simulator:
    """Compiles the top as it is written, with Yosys's model of the pads."""
    yosys(["write_file cells.v +/ice40/cells_sim.v"], work)
    pad = re.search(r"(?s)module SB_IO \(.*?endmodule", (work / "cells.v").read_text("utf-8"))
    if not pad:
        raise ToolError("Yosys has no model of SB_IO")
    # Verilator takes neither of the model's ways to allow for an open clock enable.
    model = re.sub(r"`ICE40_DEFAULT\w*|\|\| CLOCK_ENABLE === 1'bz", "", pad[0])
    (work / "pad.v").write_text(model, "utf-8")
    files = ["pad.v", *(f"rtl/{name}" for name in sources(chip, work / "rtl"))]
    return Simulator(chip, work, top(chip), files, list(pins(chip, work / "rtl")))


def build_and_test(binary: Path, chip: Chip, work: Path) -> Result:
    fit = build(chip, work)
    # The checkout's pin file says how the board is wired, whatever the copy was built with.
    result = pin_tests.run_all(binary, unpack(chip, work, pins(chip, design.RTL)))
    result.shortfalls += fit.shortfalls() + wiring_faults(chip, work / "rtl")
    result.details[:0] = fit.describe()
    return result
