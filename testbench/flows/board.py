"""A board's top under Verilator, in true time. Times are in ns.

Every pin has a pull-up, and the bench can only pull it low.
"""

import ctypes
import heapq
import os
import shlex
import weakref
from collections.abc import Sequence
from ctypes import c_bool, c_double, c_uint32, c_void_p
from pathlib import Path

from testbench.chips import Chip
from testbench.tools import run

HERE = Path(__file__).parent
# ASSIGNIN: an input's pad is an inout.
VERILATOR_FLAGS = "--cc --Mdir obj --top-module board -O3 --no-timing -Wno-fatal -Wno-ASSIGNIN"
COMPILER_FLAGS = "-std=c++17 -O1 -w -shared -fPIC -fvisibility=hidden -pthread -DVL_TIME_CONTEXT"
CLOCK_MHZ, FAST_CLOCK_MHZ = 12, 96
CLOCK_NS = 1000 / CLOCK_MHZ
US = 1000
FLYBACK_NS = 4 * US
IDLE_HIGH = ("button_ni", "scl_i", "sda_io", "supply_ok_i")
# The outputs whose every edge is kept.
LOGGED = ("hdrive_o", "vretrace_o")


class Simulator:
    """A compiled top, with these of its ports as pins."""

    def __init__(
        self, chip: Chip, work: Path, top: str, files: Sequence[str], ports: Sequence[str]
    ) -> None:
        self.chip = chip
        self.pins = [port for port in ports if port != "clk_i"]
        wrapper = ["module board(input clk, locked, input [31:0] low, output [31:0] levels);"]
        for bit, pin in enumerate(self.pins):
            wrapper += [f"tri1 {pin} = low[{bit}] ? 1'b0 : 1'bz; assign levels[{bit}] = {pin};"]
        connections = "".join(f", .{pin}({pin})" for pin in self.pins)
        wrapper += [f"{top} u_top(.clk_i(clk){connections});", "endmodule", ""]
        (work / "board.v").write_text("\n".join(wrapper), "utf-8")

        verilator = os.environ.get("LM12XX_VERILATOR") or "verilator"
        flags = shlex.split(VERILATOR_FLAGS)
        run([verilator, *flags, "board.v", HERE / "pll.v", *files], cwd=work)
        include = Path(run([verilator, "--getenv", "VERILATOR_ROOT"]).stdout.strip()) / "include"
        # As one file, since the headers take longer to compile than the design.
        parts = ["verilated.cpp", "verilated_threads.cpp", "board.cpp"]
        parts += sorted(path.name for path in work.glob("obj/*.cpp"))
        (work / "all.cpp").write_text("".join(f'#include "{part}"\n' for part in parts), "utf-8")
        folders = [f"-I{folder}" for folder in ("obj", HERE, include, include / "vltstd")]
        compiler = shlex.split(f"{os.environ.get('CXX') or 'c++'} {COMPILER_FLAGS}")
        run([*compiler, *folders, "all.cpp", "-o", "board.so"], cwd=work)

        self.library = library = ctypes.CDLL(str(work / "board.so"))
        library.board_new.restype = c_void_p
        library.board_delete.argtypes = library.board_levels.argtypes = [c_void_p]
        library.board_run.argtypes = [c_void_p, c_uint32, c_bool, c_double, c_double, c_uint32]
        library.board_run.restype = c_double


class Board:
    """A board from the moment of configuration, before its first clock edge."""

    def __init__(self, simulator: Simulator) -> None:
        self.chip, self._library = simulator.chip, simulator.library
        self._handle = self._library.board_new()
        weakref.finalize(self, self._library.board_delete, self._handle)
        self._masks = {pin: 1 << bit for bit, pin in enumerate(simulator.pins)}
        self._low = sum(
            mask for pin, mask in self._masks.items() if pin.endswith("_i") and pin not in IDLE_HIGH
        )
        self._events: list[tuple[float, str, bool]] = []
        self.now = 0.0
        self.is_clocked, self.is_pll_locked = True, False
        # From a rise of the drive to the flyback, if there is a deflection stage.
        self.stage_delay: float | None = None
        self.rises: dict[str, list[float]] = {pin: [] for pin in LOGGED if pin in self._masks}
        self.falls: dict[str, list[float]] = {pin: [] for pin in self.rises}
        self._run(0, watched=0)

    def __contains__(self, pin: str) -> bool:
        return pin in self._masks

    def __getitem__(self, pin: str) -> bool:
        return bool(self._library.board_levels(self._handle) & self._masks[pin])

    def __setitem__(self, pin: str, level: object) -> None:
        self._low = self._low & ~self._masks[pin] | (0 if level else self._masks[pin])

    def pulse(self, pin: str, start: float, length: float) -> None:
        heapq.heappush(self._events, (start, pin, True))
        heapq.heappush(self._events, (start + length, pin, False))

    def _run(self, until: float, watched: int) -> None:
        mhz = FAST_CLOCK_MHZ if self.chip.has_fine_edges else CLOCK_MHZ
        half_period = 500 / mhz if self.is_clocked else 0
        self.now = self._library.board_run(
            self._handle, self._low, self.is_pll_locked, half_period, until, watched
        )

    def wait(self, time: float) -> None:
        end, watched = self.now + time, sum(self._masks[pin] for pin in self.rises)
        while self.now < end:
            while self._events and self._events[0][0] <= self.now:
                _, pin, self[pin] = heapq.heappop(self._events)
            before = {pin: self[pin] for pin in self.rises}
            self._run(min(end, self._events[0][0]) if self._events else end, watched)
            for pin, was_high in before.items():
                if self[pin] != was_high:
                    (self.falls if was_high else self.rises)[pin].append(self.now)
                    if pin == "hdrive_o" and not was_high and self.stage_delay:
                        self.pulse("hflyback_i", self.now + self.stage_delay, FLYBACK_NS)
