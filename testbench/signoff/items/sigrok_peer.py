"""sigrok's I2C decoder reads our waveform as the transfers that we report."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

from testbench.chips import CHIPS
from testbench.tools import ToolError, run

from .. import design
from ..context import Context, Result

NEEDS = ["verilator", "apt sigrok-cli"]

TRAFFIC = Path(__file__).with_name("traffic.scn")
NANOSECONDS_A_SAMPLE = 10


@dataclass
class Transfer:
    start_ns: float = field(compare=False)
    values: list[int] = field(default_factory=list)
    acks: list[bool] = field(default_factory=list)
    stop: bool = False


def decode(lines: list[str], path: Path) -> list[Transfer]:
    """The transfers that sigrok finds in the lines of a waveform."""
    # sigrok 0.7 stops reading at the first value that is not a single bit.
    path.write_text("".join(line for line in lines if line[0] not in "bsr"), "utf-8")
    source = ["-I", f"vcd:downsample={NANOSECONDS_A_SAMPLE}", "-i", str(path)]
    decoder = ["-P", "i2c:scl=scl:sda=sda:address_format=unshifted", "-A", "i2c=addr-data"]
    printed = run(["sigrok-cli", *source, *decoder, "--protocol-decoder-samplenum"]).stdout

    transfers: list[Transfer] = []
    for sample, what in re.findall(r"(?m)^(\d+)-\d+ i2c-1: (.*)$", printed):
        if what in ("Start", "Start repeat"):
            transfers.append(Transfer(int(sample) * NANOSECONDS_A_SAMPLE))
        elif what == "Stop":
            transfers[-1].stop = True
        elif what in ("ACK", "NACK"):
            transfers[-1].acks.append(what == "ACK")
        elif what.startswith(("Address ", "Data ")):
            transfers[-1].values.append(int(what.split()[-1], 16))
        elif what not in ("Read", "Write"):
            raise ToolError(f"sigrok's `{what}` is not understood")
    return transfers


def agree(ours: list[Transfer], theirs: list[Transfer]) -> bool:
    lags = (abs(a.start_ns - b.start_ns) for a, b in zip(ours, theirs, strict=True))
    return bool(ours) and ours == theirs and max(lags) <= 2 * NANOSECONDS_A_SAMPLE


def without_one_clock(lines: list[str]) -> list[str]:
    """The waveform with a fall of SCL taken out of its first data byte."""
    code = next(line.split()[3] for line in lines if line.endswith(" scl $end\n"))
    fall = [index for index, line in enumerate(lines) if line == f"0{code}\n"][20]
    return lines[:fall] + lines[fall + 1 :]


def assess(context: Context) -> Result:
    work, result = context.folder("sigrok"), Result()
    transfers: list[Transfer] = []
    for chip in CHIPS:
        waves = work / f"{chip}.vcd"
        flags: list[str | Path] = ["--chip", chip.name, "--rtl", design.RTL, "--waves", waves]
        ran = run(
            [context.binary, "run", TRAFFIC, *flags, "--transfers", "--json"], statuses=(0, 1)
        )
        result.require(ran.returncode == 0, f"{chip} fails {TRAFFIC}")
        ours = [
            Transfer(each["time_s"] * 1e9, each["bytes"], each["acks"], each["stop"])
            for each in json.loads(ran.stdout)["transfers"]
        ]
        transfers += ours
        lines = waves.read_text("utf-8").splitlines(keepends=True)
        theirs = decode(lines, work / f"{chip}-bits.vcd")
        result.require(agree(ours, theirs), f"sigrok reads {waves} as other transfers")
        if chip == design.FAULTY_CHIP and ran.returncode == 0:
            damaged = decode(without_one_clock(lines), work / "planted.vcd")
            result.require_noticed(not agree(ours, damaged), "a clock pulse taken out")

    count = sum(len(transfer.values) for transfer in transfers)
    result.summary = f"{len(transfers)} transfers ({count} bytes) compared, with their start times"
    return result
