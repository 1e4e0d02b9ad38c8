"""Logic as ANDs and inverters, in a form that ABC reads."""

from collections.abc import Iterable

# As in AIGER: twice a node's number, plus one if inverted.
Literal = int
FALSE, TRUE = 0, 1


class Graph:
    """An and-inverter graph in which equal structures are one node."""

    def __init__(self) -> None:
        self.size = 1
        self.ands: dict[tuple[Literal, Literal], Literal] = {}
        self.inputs: list[Literal] = []
        # Each latch's first value and its next.
        self.latches: dict[Literal, tuple[Literal, Literal]] = {}

    def node(self) -> Literal:
        self.size += 1
        return 2 * (self.size - 1)

    def input(self) -> Literal:
        self.inputs.append(self.node())
        return self.inputs[-1]

    def both(self, a: Literal, b: Literal) -> Literal:
        low, high = min(a, b), max(a, b)
        if low == FALSE or low == high ^ 1:
            return FALSE
        if low in (TRUE, high):
            return high
        if (low, high) not in self.ands:
            self.ands[low, high] = self.node()
        return self.ands[low, high]

    def choose(self, select: Literal, one: Literal, zero: Literal) -> Literal:
        if one == zero:
            return one
        return self.both(self.both(select, one) ^ 1, self.both(select ^ 1, zero) ^ 1) ^ 1

    def differ(self, pairs: Iterable[tuple[Literal, Literal]]) -> Literal:
        same = TRUE
        for a, b in pairs:
            same = self.both(same, self.choose(a, b, b ^ 1))
        return same ^ 1

    def blif(self, outputs: Iterable[Literal]) -> str:
        def gate(name: str, *operands: Literal) -> str:
            names = " ".join(f"n{literal // 2}" for literal in operands)
            row = "".join("10"[literal % 2] for literal in operands)
            return f".names {names} {name}\n{row} 1"

        named = {f"out{index}": literal for index, literal in enumerate(outputs)}
        lines = [".model miter", ".inputs " + " ".join(f"n{each // 2}" for each in self.inputs)]
        lines += [".outputs " + " ".join(named), ".names n0"]
        for latch, (first, following) in self.latches.items():
            lines += [f".latch d{latch} n{latch // 2} {first}", gate(f"d{latch}", following)]
        lines += [gate(f"n{node // 2}", *operands) for operands, node in self.ands.items()]
        lines += [gate(name, literal) for name, literal in named.items()]
        return "\n".join([*lines, ".end", ""])
