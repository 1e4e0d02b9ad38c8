"""Tests of a board at its pins alone. Expected values are from the datasheets and our decisions."""

import json
from pathlib import Path
from typing import Any

from testbench.signoff.context import Result
from testbench.tools import run

from . import drive_tests
from .board import CLOCK_NS, US, Board, Simulator
from .bus import Bus, NoAnswer

# A whole number of every sigma-delta output's periods, over which its mean is exact.
WINDOW = 256
GLOBAL, VBL, VBLANK = 0x09, 0x0B, 0x51


def _patterns(address: int) -> list[int]:
    """Both ends of the range, and values that tell any two bits or registers apart."""
    return [0x00, 0xFF, *((mask ^ address * 37) & 0xFF for mask in (0x55, 0x33, 0x0F))]


def registers(board: Board, bus: Bus, table: list[Any], result: Result) -> None:
    """Writes and reads every register, and measures the mean of each pin that shows a field."""
    reset = next(each["address"] for each in table if each["name"] == "RESET")
    fields = [(each, field) for each in table for field in each["fields"]]
    shown = [(each, field) for each, field in fields if field["port"] and field["port"] in board]

    def compare(values: dict[str, int]) -> None:
        for each in table:
            name, found = each["name"], bus.read(each["address"])
            result.require(
                found == values[name], f"{name} reads 0x{found:02X}, not 0x{values[name]:02X}"
            )
        highs = [0] * len(shown)
        for _ in range(WINDOW):
            board.wait(CLOCK_NS)
            for index, (_, field) in enumerate(shown):
                highs[index] += board[field["port"]]
        for high, (each, field) in zip(highs, shown, strict=True):
            code = (values[each["name"]] & field["mask"]) >> field["lsb"]
            wanted = code * WINDOW >> (field["width"] if field["width"] > 1 else 0)
            result.require(
                high == wanted,
                f"the mean of {field['port']} is {high}/{WINDOW}, not {wanted}/{WINDOW}",
            )

    defaults = {each["name"]: each["reset"] for each in table}
    compare(defaults)
    for turn in range(len(_patterns(0))):
        values = dict(defaults)
        for each in table:
            if each["address"] != reset:
                value = _patterns(each["address"])[turn]
                bus.write(each["address"], value)
                if not each["read_only"]:
                    values[each["name"]] = value & each["stored"]
        compare(values)
        bus.write(reset, 1)
    compare(defaults)
    first = table[0]
    bus.write(first["address"], first["reset"] ^ 1)
    for is_released in (False, True):
        board["button_ni"] = is_released
        board.wait(20 * US)
    result.require(bus.read(first["address"]) == first["reset"], "button_ni does not reset")
    result.details += [f"{len(table)} registers and {len(shown)} pins' means are tested"]


def blanking(board: Board, bus: Bus, result: Result) -> None:
    """Each input that is not the bus's reaches its output."""

    def follows(source: str, output: str, active: bool = True) -> None:
        board[source] = not active
        board.wait(2 * US)
        before = board[output]
        board[source] = active
        board.wait(2 * US)
        result.require(board[output] and not before, f"{output} does not answer {source}")
        board[source] = not active

    if board.chip.has_deflection:
        bus.write(GLOBAL, 0x04)  # HB
        bus.write(VBLANK, 1)
        follows("vflyback_i", "vblank_o")
        board.rises["vretrace_o"].clear()
        board.pulse("vsync_i", board.now, US)
        board.wait(2 * US)
        result.require(len(board.rises["vretrace_o"]) == 1, "vretrace_o does not answer vsync_i")
    follows("clamp_i", "clamp_o")
    follows("hflyback_i", "blank_o")
    if board.chip.has_shadows:
        for source, value in (("vblank_i", 0x02), ("sandcastle_i", 0x06)):
            bus.write(VBL, value)
            follows(source, "blank_o")
    follows("supply_ok_i", "blank_o", active=False)


def run_all(binary: Path, simulator: Simulator) -> Result:
    chip, result = simulator.chip, Result()
    listed = run([binary, "regs", "--chip", chip.datasheet, "--format", "json"])
    register_map = json.loads(listed.stdout)

    def configured() -> tuple[Board, Bus]:
        board = Board(simulator)
        board.is_pll_locked = True
        board.wait(20 * US)
        return board, Bus(board, register_map["i2c_address"])

    try:
        registers(*configured(), register_map["registers"], result)
        blanking(*configured(), result)
        if chip.has_deflection:
            board = Board(simulator)
            drive_tests.safety(board, Bus(board, register_map["i2c_address"]), result)
            drive_tests.free_run(*configured(), result)
            drive_tests.lock(*configured(), result)
    except NoAnswer as error:
        result.shortfalls.append(str(error))
    return result
