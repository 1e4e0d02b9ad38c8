"""A core with its monitors as an and-inverter graph, and what Yosys and ABC can say about it."""

import re
import subprocess
from collections.abc import Collection, Sequence
from itertools import groupby
from pathlib import Path

from testbench.chips import Chip
from testbench.tools import ToolError

from .tour import Pins

HARNESS = Path(__file__).resolve().parent
INDUCTION_DEPTH = 6

Trace = list[str]  # for each cycle, a 0 or 1 for each input of the graph


def _run(command: Sequence[str], folder: Path, log: str, seconds: float) -> str | None:
    """Returns what the tool printed, or None if it ran out of time."""
    path = folder / f"{log}.log"
    try:
        with path.open("w") as output:
            status = subprocess.run(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                timeout=seconds,
                check=False,
            ).returncode
    except subprocess.TimeoutExpired:
        return None
    except FileNotFoundError as error:
        raise ToolError(f"{command[0]} is not on the PATH; it comes with Yosys") from error
    text = path.read_text(errors="replace")
    if status != 0:
        errors = [line for line in text.splitlines() if "ERROR" in line]
        last = errors[0] if errors else text.strip().rpartition("\n")[2]
        if "selection is not empty" in last:
            last = "the RTL has a latch, or a flop that is not on the rising edge of clk_i"
        raise ToolError(f"{command[0]} failed: {last} (see {path})")
    return text


class Circuit:
    """Built in `folder`, from a copy of `sources` (text by file name) and of the harness."""

    def __init__(self, chip: Chip, sources: dict[str, str], folder: Path, seconds: float) -> None:
        self.folder = folder
        self.seconds = seconds
        harness = {path.name: path.read_text() for path in sorted(HARNESS.glob("*.v*"))}
        if not any("u_processor" in text for text in sources.values()):
            # An LM1229 that is not a thin top has the lemmas' signals one level up.
            harness = {name: text.replace(".u_processor.", ".") for name, text in harness.items()}
        # Copies with plain relative names, since a Yosys script cannot quote every path.
        for part, files in (("rtl", sources), ("formal", harness)):
            (folder / part).mkdir(parents=True, exist_ok=True)
            for name, text in files.items():
                (folder / part / name).write_text(text, encoding="utf-8")
        self._read = [
            "read_verilog " + " ".join(f"rtl/{name}" for name in sources),
            f"read_verilog -defer {'-DFINE_EDGES ' * chip.has_fine_edges}"
            + " ".join(f"formal/{name}" for name in harness if name.endswith(".v")),
            f"hierarchy -check -top {chip.datasheet}_proofs",
            "proc -norom",
            "memory_collect",
            "memory_map",
            "flatten",
        ]
        self._yosys(
            "build",
            "expose w:u_bus.*_bad w:u_bus.*_cover w:u_shadows.*_bad w:u_shadows.*_cover"
            " w:u_xray.*_bad w:u_xray.*_cover w:u_line.*_bad w:u_line.*_cover w:*_lemmas_bad",
            "opt_expr -keepdc",
            "opt_clean -purge",
            # The graph has no clock, so another clock or edge would pass for clk_i's rise.
            "select -assert-none t:*latch* t:*dff* r:CLK_POLARITY=1'1 %d",
            "select -assert-none t:*dff* %ci1:+[CLK] w:* %i w:clk_i %d",
            # An X or an undriven wire takes any value, and so does a flop at power-on.
            "setundef -undriven -anyseq",
            "async2sync",
            "dffunmap",
            "techmap",
            "aigmap",
            "write_aiger -zinit -symbols -map circuit.map circuit.aig",
        )
        graph = (folder / "circuit.aig").read_bytes()
        self._width = int(graph.split(maxsplit=3)[2])
        # The map leaves out an output that is constant, but the graph's symbols have it.
        symbols = re.findall(rb"^o(\d+) (?:\w+\.)?(\w+_(?:bad|cover))$", graph, re.MULTILINE)
        self._outputs: dict[str, int] = {name.decode(): int(index) for index, name in symbols}
        self._inputs: dict[int, tuple[str, int]] = {}
        for line in (folder / "circuit.map").read_text().splitlines():
            kind, index, bit, name = line.split(maxsplit=3)
            if kind == "input":
                self._inputs[int(index)] = (name, int(bit))

    def _yosys(self, log: str, *commands: str) -> None:
        script = self.folder / f"{log}.ys"
        script.write_text("\n".join([*self._read, *commands, ""]))
        if _run(["yosys", "-q", script.name], self.folder, log, max(self.seconds, 300)) is None:
            raise ToolError(f"yosys ran out of time on {script}")

    def _output(self, name: str) -> int:
        if name not in self._outputs:
            raise ToolError(f"the harness has no wire {name}")
        return self._outputs[name]

    def _solve(self, log: str, outputs: Collection[str], commands: str) -> str:
        """Runs ABC on the OR of `outputs`. A time-out prints nothing, so it matches no verdict."""
        kept = {self._output(name) for name in outputs}
        drop = "".join(f"zeropo -N {i}; " for i in self._outputs.values() if i not in kept)
        script = f"read circuit.aig; {drop}orpos; scleanup; {commands}"
        return _run(["yosys-abc", "-s", "-c", script], self.folder, log, self.seconds) or ""

    def trace(self, cycles: Sequence[Pins]) -> Trace:
        """Pin values in the graph's terms."""
        bits = [self._inputs.get(index, ("", 0)) for index in range(self._width)]
        rows: Trace = []
        for pins, repeats in groupby(cycles):
            row = "".join(str(pins.get(name, 0) >> bit & 1) for name, bit in bits)
            rows += [row for _ in repeats]
        return rows

    def play(self, log: str, trace: Trace) -> dict[str, int]:
        """The first cycle in which each output is 1, for those that ever are."""
        stimulus, response = (self.folder / f"{log}{end}.txt" for end in ("", "_out"))
        stimulus.write_text("".join(f"{row}\n" for row in trace))
        response.unlink(missing_ok=True)
        script = f"&read circuit.aig; &sim -I {stimulus.name}"
        _run(["yosys-abc", "-s", "-c", script], self.folder, log, max(self.seconds, 300))
        rows = response.read_text().split() if response.exists() else []
        if len(rows) != len(trace):
            raise ToolError(f"yosys-abc did not play {stimulus}")
        stimulus.unlink()
        columns = {name: "".join(row[i] for row in rows) for name, i in self._outputs.items()}
        return {name: column.index("1") for name, column in columns.items() if "1" in column}

    def inductive(self, log: str, outputs: Collection[str]) -> bool:
        """Whether k-induction shows that none of `outputs` is ever 1."""
        base = INDUCTION_DEPTH + 1
        said = self._solve(log, outputs, f"bmc3 -F {base}; ind -F {INDUCTION_DEPTH}")
        return f"No output asserted in {base} frames" in said and "Networks are equivalent" in said

    def search(self, log: str, output: str) -> Trace | bool:
        """A trace that makes `output` 1, True if there is none, or False if time runs out."""
        found = self.folder / f"{log}.cex"
        found.unlink(missing_ok=True)
        for engine in ("pdr", "bmc3"):
            commands = f"dc2; {engine}; write_cex -a {found.name}"
            said = self._solve(f"{log}.{engine}", [output], commands)
            if "Property proved" in said:
                return True
            if "was asserted in frame" in said:
                # The first row is the flops' start.
                return re.findall(r"^[01]+", found.read_text(), re.MULTILINE)[1:]
        return False

    def draw(self, name: str, trace: Trace) -> Path:
        """Writes a waveform of `trace`, with every signal of the core and the monitors."""
        (self.folder / f"{name}.aiw").write_text("\n".join(["1", "b0", "0", *trace, ".", ""]))
        inputs = (f"input {index} {bit} {pin}\n" for index, (pin, bit) in self._inputs.items())
        (self.folder / f"{name}.map").write_text("".join(inputs))
        self._yosys(
            f"{name}.draw", f"sim -zinit -clock clk_i -r {name}.aiw -map {name}.map -vcd {name}.vcd"
        )
        return self.folder / f"{name}.vcd"
