"""Yosys's word-level netlist of a core, and its mutants."""

import hashlib
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from testbench.chips import Chip
from testbench.tools import ToolError, yosys

from .. import design

SELECT_BITS = 8
# Yosys writes a $pmux as a priority chain but maps it to an OR, and the two differ once a mutant
# selects two inputs. Simulation and proof must see the same circuit.
_SETTLE = ["pmuxtree", "setundef -zero", "opt_clean"]


class Mutant(NamedTuple):
    chip: Chip
    # The options of Yosys's `mutate`.
    options: str
    # Changes with the mutant or the netlist under it.
    key: str
    file: str
    line: int
    change: str

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    @property
    def is_on_clock_or_reset(self) -> bool:
        return re.search(r"CLK|ARST|clk_i|rst_n", self.change) is not None


class Netlist:
    """Its files are in `work`, which holds a copy of the RTL."""

    def __init__(self, chip: Chip, work: Path) -> None:
        self.chip, self.work, self.top = chip, work, chip.top
        script = [design.read_into_yosys(chip), f"prep -top {self.top}"]
        yosys([*script, f"write_rtlil {chip}.il", f"write_json {chip}.json"], work)
        self._text = (work / f"{chip}.il").read_bytes()
        self._modules = json.loads((work / f"{chip}.json").read_bytes())["modules"]

    def draw(self, count: int, seed: int) -> list[Mutant]:
        """Mutants by Yosys's own sampling, none left out."""
        listing = f"{self.chip}.mutants"
        self._yosys([f"mutate -list {count} -seed {seed} -o {listing}"])
        lines = (self.work / listing).read_text("utf-8").splitlines()
        return [self.mutant(line.removeprefix("mutate ")) for line in lines]

    def mutant(self, options: str) -> Mutant:
        words = options.split()
        given = dict(zip(words[::2], words[1::2], strict=True))
        cell = self._modules[given["-module"]]["cells"][given["-cell"]]
        sources = " ".join([cell["attributes"].get("src", ""), *words])
        place = re.search(r"(rtl/[^\s:|]+):([1-9]\d*)\.", sources)
        file, line = (place[1], int(place[2])) if place else ("rtl", 0)

        owner = cell["type"] if given["-cell"].startswith("$") else given["-cell"]
        change = f"{given['-mode']} on {owner}.{given['-port']}[{given['-portbit']}]"
        if "-ctrlbit" in given:
            change += f" by bit {given['-ctrlbit']}"
        if "-wire" in given:
            change += f" ({given['-wire']}[{given['-wirebit']}])"
        kept = ("-mode", "-module", "-cell", "-port", "-portbit", "-ctrlbit")
        options = " ".join(f"{name} {given[name]}" for name in kept if name in given)
        key = hashlib.sha256(self._text + options.encode()).hexdigest()[:12]
        return Mutant(self.chip, options, key, file, line, change)

    def write_batch(self, mutants: Sequence[Mutant]) -> Path:
        """A core that is the Nth of the mutants with the plusarg +mutant=N, and else unchanged."""
        assert 0 < len(mutants) < 1 << SELECT_BITS
        path = self.work / f"{self.chip}-{mutants[0].key}-and-{len(mutants) - 1}-more.v"
        script = [
            f"mutate -ctrl mutant {SELECT_BITS} {number} {mutant.options}"
            for number, mutant in enumerate(mutants, 1)
        ]
        self._yosys([*script, *_SETTLE, f"write_verilog -noattr {path.name}"])
        path.write_text(self._port_to_plusarg(path.read_text("utf-8")), "utf-8")
        return path

    def write_verilog(self, mutant: Mutant | None) -> Path:
        """The core with one mutant, or none."""
        path = self.work / f"{self.chip}-{mutant.key if mutant else 'plain'}.v"
        script = [f"mutate {mutant.options}"] if mutant else []
        self._yosys([*script, *_SETTLE, f"write_verilog -noattr {path.name}"])
        return path

    def _yosys(self, script: Sequence[str]) -> None:
        yosys([f"read_rtlil {self.chip}.il", *script], self.work)

    def _port_to_plusarg(self, text: str) -> str:
        """lm12xx takes no core with an extra port."""
        wire = rf"\[{SELECT_BITS - 1}:0\] mutant;"
        port = rf"(?s)(module {self.top}\([^)]*), mutant(\);.*?)input {wire}\s*(?:wire {wire})?"
        variable = (
            f"reg [{SELECT_BITS - 1}:0] mutant; "
            'initial if (!$value$plusargs("mutant=%d", mutant)) mutant = 0;'
        )
        text, found = re.subn(port, rf"\1\2{variable}", text, count=1)
        if not found:
            raise ToolError("this Yosys writes the port that selects a mutant in an unknown way")
        return text
