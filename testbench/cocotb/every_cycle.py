"""Plays a file from `lm12xx vectors`, and compares every output on every clock."""

import os
from pathlib import Path

import cocotb
from cocotb.handle import HierarchyObject, ModifiableObject
from cocotb.triggers import Timer

Ports = list[tuple[ModifiableObject, int]]


def unpack(word: str, ports: Ports) -> list[tuple[ModifiableObject, int]]:
    """Each port with its value in a hexadecimal word."""
    packed, values = int(word, 16), []
    for port, width in ports:
        values.append((port, packed % (1 << width)))
        packed >>= width
    return values


@cocotb.test()
async def matches_the_vectors(dut: HierarchyObject) -> None:
    text = Path(os.environ["VECTORS"]).read_text(encoding="utf-8-sig")
    lines = [line.split() for line in text.splitlines() if line.strip()]
    assert lines[:1] == [["lm12xx-vectors", "1"]], "not version 1 of lm12xx vectors"
    assert lines[1:2] == [["chip", os.environ["CHIP"]]], "the vectors are for another chip"

    ports: dict[str, Ports] = {"input": [], "output": []}
    expected: list[tuple[ModifiableObject, int]] = []
    to_inputs, to_fall, to_rise = Timer(10_000, "ps"), Timer(31_667, "ps"), Timer(41_666, "ps")
    clock, cycle = dut.clk_i, 0

    # A two-state simulator needs a real falling edge to reset the core.
    clock.value = 0
    for level in (1, 0):
        dut.rst_ni.value = level
        await to_inputs

    for keyword, *words in lines[2:-1]:
        if keyword in ports:
            ports[keyword].append((getattr(dut, words[0]), int(words[1])))
        elif keyword == "expect":
            expected = unpack(words[0], ports["output"])
        else:
            assert keyword == "run", f"no line starts with {keyword}"
            assert expected, "the first outputs are missing"
            changes = unpack(words[1], ports["input"])
            for _ in range(int(words[0])):
                clock.value = 1
                if changes:
                    await to_inputs
                    while changes:
                        port, value = changes.pop()
                        port.value = value
                    await to_fall
                else:
                    await to_rise
                clock.value = 0
                await to_rise
                # Comparing an X with a number raises an error.
                for port, value in expected:
                    assert port.value.integer == value, f"{port._name} differs at cycle {cycle}"
                cycle += 1

    assert cycle > 0, "the file has no cycles"
    assert lines[-1] == ["end", str(cycle)], "the file is cut short"
    dut._log.info("%d cycles", cycle)
