"""A circuit whose outputs rise where a mutant departs from the core.

Its inputs are free, except that reset is asserted in the first cycle.
"""

from typing import NamedTuple

from .circuit import Circuit, FlopName
from .graph import FALSE, TRUE, Graph, Literal


class Miter(NamedTuple):
    blif: str
    # What each output watches: a register, or None for the ports.
    watched: list[str | None]


def build(core: Circuit, mutant: Circuit, apart: set[str], *, local: bool = False) -> Miter:
    """The mutant reads the core's flops, except for the registers in `apart`, where it has its own.

    If no output ever rises, the shared flops would have been equal anyway, and so are the ports.
    With `local`, the shared flops take any value in any cycle. That leaves little state to explore,
    and a proof still holds, but a difference may be unreachable.
    """
    graph = Graph()
    started = graph.node()
    graph.latches[started] = (FALSE, TRUE)
    pins = core.free_pins(graph)
    pins["rst_ni"] = [graph.both(started, pins["rst_ni"][0])]

    def is_shared(name: FlopName) -> bool:
        both_reset = core.is_reset.get(name, False) and mutant.is_reset[name]
        return both_reset and name[0] not in apart

    def unknown_at_first(circuit: Circuit, own: dict[FlopName, Literal]) -> dict[FlopName, Literal]:
        return {
            name: latch if circuit.is_reset[name] else graph.choose(started, latch, graph.input())
            for name, latch in own.items()
        }

    cut = {name: graph.input() for name in mutant.flops if local and is_shared(name)}
    core_latches = {name: graph.node() for name in core.flops if name not in cut}
    mutant_latches = {name: graph.node() for name in mutant.flops if not is_shared(name)}
    core_state = cut | unknown_at_first(core, core_latches)
    mutant_state = core_state | unknown_at_first(mutant, mutant_latches)
    core_outputs, core_next = core.cycle(graph, pins, core_state)
    mutant_outputs, mutant_next = mutant.cycle(graph, pins, mutant_state)
    for circuit, latches, following in (
        (core, core_latches, core_next),
        (mutant, mutant_latches, mutant_next),
    ):
        for name, latch in latches.items():
            graph.latches[latch] = (circuit.flops[name].reset_value, following[name])

    pairs: dict[str | None, list[tuple[Literal, Literal]]] = {}
    pairs[None] = list(zip(core_outputs, mutant_outputs, strict=True))
    for name in filter(is_shared, mutant.flops):
        if core_next[name] != mutant_next[name]:
            pairs.setdefault(name[0], []).append((core_next[name], mutant_next[name]))
    outputs = [graph.differ(each) for each in pairs.values()]
    return Miter(graph.blif(outputs), list(pairs))
