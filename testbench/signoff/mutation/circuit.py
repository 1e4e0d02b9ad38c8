"""One cycle of a flat core, as logic.

A cycle is that of the lockstep comparison: inputs change after the rising clock edge, and outputs
count just before the next. Mutants also stop or invert clocks and resets, so those are modelled.
"""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from ..tools import ToolError
from .graph import FALSE, TRUE, Graph, Literal

# A bit in Yosys's JSON: a net's number, or a constant as text.
Net = int | str
# What a flop's clock is while clk_i is low, and while it is high. Any other never rises.
PLAIN, INVERTED = (FALSE, TRUE), (TRUE, FALSE)
# A register's name, and a bit of it.
FlopName = tuple[str, int]


class Flop(NamedTuple):
    clock: Net
    reset_n: Net
    reset_value: Literal
    d: Net
    q: Net


class Circuit:
    """A flat core from `Netlist.write_gates`."""

    def __init__(self, path: Path) -> None:
        (module,) = json.loads(path.read_bytes())["modules"].values()
        ports = module["ports"].items()
        self.inputs: dict[str, list[Net]] = {
            name: port["bits"] for name, port in ports if port["direction"] == "input"
        }
        self.outputs: list[Net] = [
            net for name, port in sorted(ports) if name not in self.inputs for net in port["bits"]
        ]
        self.gates: dict[Net, list[Net]] = {}
        self.flops: dict[FlopName, Flop] = {}
        for name, cell in module["cells"].items():
            pins, given = cell["connections"], cell["parameters"]
            if cell["type"] in ("$_AND_", "$_NOT_"):
                self.gates[pins["Y"][0]] = pins["A"] + pins.get("B", [])
            elif cell["type"] == "$adff" and (
                (int(given["CLK_POLARITY"], 2), int(given["ARST_POLARITY"], 2)) == (1, 0)
            ):
                for bit, (d, q) in enumerate(zip(pins["D"], pins["Q"], strict=True)):
                    value = int(given["ARST_VALUE"], 2) >> bit & 1
                    self.flops[name, bit] = Flop(pins["CLK"][0], pins["ARST"][0], value, d, q)
            else:
                raise ToolError(f"the equivalence check knows no {cell['type']}, such as {name}")
        self._flop_at = {flop.q: name for name, flop in self.flops.items()}

        # Nothing is known but the clock and the reset pin, so a constant holds in every state.
        graph = Graph()
        pins = self.free_pins(graph) | {"rst_ni": [FALSE]}
        state = {name: graph.input() for name in self.flops}
        in_reset = self.settle(graph, pins, state)
        self.is_reset = {name: in_reset(f.reset_n) == FALSE for name, f in self.flops.items()}
        pins = self.free_pins(graph)
        low, high = (self.settle(graph, pins | {"clk_i": [at]}, state) for at in (FALSE, TRUE))
        self.clocking = {name: (low(f.clock), high(f.clock)) for name, f in self.flops.items()}
        if any(max(levels) > TRUE for levels in self.clocking.values()):
            raise ToolError("the equivalence check knows no gated clock")

    def free_pins(self, graph: Graph) -> dict[str, list[Literal]]:
        return {name: [graph.input() for _ in nets] for name, nets in self.inputs.items()}

    def settle(
        self, graph: Graph, pins: Mapping[str, list[Literal]], state: Mapping[FlopName, Literal]
    ) -> Callable[[Net], Literal]:
        """The value of any net, given the pins and what the flops hold."""
        known: dict[Net, Literal] = {"0": FALSE, "1": TRUE}
        for name, nets in self.inputs.items():
            known.update(zip(nets, pins[name], strict=True))

        def value(net: Net) -> Literal:
            if net not in known:
                if net in self._flop_at:
                    name = self._flop_at[net]
                    flop = self.flops[name]
                    known[net] = graph.choose(value(flop.reset_n), state[name], flop.reset_value)
                elif net not in self.gates:
                    raise ToolError(f"net {net} has no driver")
                elif len(self.gates[net]) == 1:
                    known[net] = value(self.gates[net][0]) ^ 1
                else:
                    known[net] = graph.both(*map(value, self.gates[net]))
            return known[net]

        return value

    def cycle(
        self, graph: Graph, pins: Mapping[str, list[Literal]], state: Mapping[FlopName, Literal]
    ) -> tuple[list[Literal], dict[FlopName, Literal]]:
        """The outputs at the end of a cycle, and the state in the next."""
        high = self.settle(graph, {**pins, "clk_i": [TRUE]}, state)
        midway = {
            name: high(flop.d) if self.clocking[name] == INVERTED else state[name]
            for name, flop in self.flops.items()
        }
        low = self.settle(graph, {**pins, "clk_i": [FALSE]}, midway)
        following = {
            name: graph.choose(
                low(flop.reset_n),
                low(flop.d) if self.clocking[name] == PLAIN else midway[name],
                flop.reset_value,
            )
            for name, flop in self.flops.items()
        }
        return [low(net) for net in self.outputs], following
