"""Each core fits an iCE40 UP5K, at twice its clock rate."""

import json
from pathlib import Path
from typing import NamedTuple

from testbench.chips import CHIPS, Chip
from testbench.tools import ToolError, run, version, yosys

from .. import design, report
from ..context import Context, Result

NEEDS = ["apt yosys nextpnr-ice40"]

MAX_CELLS, MAX_FINE_CELLS = 2500, 3000
MIN_MHZ = 24
# A delay line that takes too many cells, into a counter whose carry takes too long.
BULK = design.INVERTED_OUTPUT._replace(
    replacement="reg [2199:0] line; reg [199:0] count; assign clamp_o = count[199];"
    " always @(posedge clk_i) begin line <= {line, clamp_i}; count <= count + line[2199]; end"
)


class Fit(NamedTuple):
    chip: Chip
    cells: int
    luts: int
    flops: int
    mhz: float

    def shortfalls(self) -> list[str]:
        found, max_cells = [], MAX_FINE_CELLS if self.chip.has_fine_edges else MAX_CELLS
        if self.cells > max_cells:
            found.append(f"{self.chip} takes {self.cells} logic cells, over {max_cells}")
        if self.mhz < MIN_MHZ:
            found.append(f"{self.chip} reaches {self.mhz:.1f} MHz, under {MIN_MHZ}")
        return found


def place_and_route(chip: Chip, work: Path) -> Fit:
    top, netlist, figures = chip.top, f"{chip}.json", f"{chip}-report.json"
    script = [design.read_into_yosys(chip), f"synth_ice40 -top {top}"]
    # The outputs outnumber the package's pins. Taking their pins away after synthesis keeps all
    # of the logic and, unlike a wrapper, adds none.
    yosys([*script, f"delete -output {top}/o:*", f"write_json {netlist}"], work)
    device = ["--up5k", "--package", "sg48", "--freq", str(MIN_MHZ), "--timing-allow-fail"]
    files = ["--json", netlist, "--report", figures, "--log", f"{chip}.log"]
    run(["nextpnr-ice40", *device, *files, "--seed", "1", "--quiet"], cwd=work)

    cells = json.loads((work / netlist).read_bytes())["modules"][top]["cells"]
    kinds = [cell["type"] for cell in cells.values()]
    found = json.loads((work / figures).read_bytes())
    fit = Fit(
        chip,
        cells=found["utilization"]["ICESTORM_LC"]["used"],
        luts=kinds.count("SB_LUT4"),
        flops=sum(kind.startswith("SB_DFF") for kind in kinds),
        mhz=min((clock["achieved"] for clock in found["fmax"].values()), default=0),
    )
    if fit.cells < max(fit.luts, fit.flops):
        raise ToolError(f"nextpnr dropped some of the {chip}'s logic, so its figures do not count")
    return fit


def assess(context: Context) -> Result:
    work = design.copy(context.folder("ice40")).parent
    fits = context.map(lambda chip: place_and_route(chip, work), CHIPS)
    result = Result("; ".join(f"{fit.chip} {fit.cells} cells, {fit.mhz:.1f} MHz" for fit in fits))
    for fit in fits:
        result.shortfalls += fit.shortfalls()
    planted = design.copy(context.folder("ice40/planted"), BULK).parent
    noticed = len(place_and_route(design.FAULTY_CHIP, planted).shortfalls()) == 2
    result.require_noticed(noticed, "a long delay line and a wide counter")
    result.details = report.table(
        ["core", "logic cells", "LUTs", "flops", "Fmax, MHz"],
        [(*fit[:-1], f"{fit.mhz:.1f}") for fit in fits],
    )
    result.details += [f"{version(['yosys', '-V'])}; {version(['nextpnr-ice40', '-V'])}.", ""]
    return result
