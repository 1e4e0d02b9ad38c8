"""Tests of an LM1229 board's horizontal drive, at its pins."""

from bisect import bisect
from collections.abc import Callable
from statistics import fmean, median, pstdev

from testbench.signoff.context import Result

from .board import CLOCK_NS, US, Board
from .bus import Bus

STATUS, HEHT = 0x40, 0x42
DRIVE_ON, DRIVE_OFF = 0x88, 0xA8
LOCKED_WITH_FLYBACK = 0x01
LINE_NS = 1e9 / 31_468
# HPOS resets to 0x40, which puts the flyback this part of a line after the sync.
FLYBACK_PHASE = 1 / 8
# Near the longest that loop 2 must take up, since a front end's latency adds to it. A round 3 µs
# would put every flyback on the very instant of a sample.
STAGE_DELAY_NS = 2997
FINE_RATES = 21
SETTLING_LINES, MEASURED_LINES = 400, 300
MAX_FINE_JITTER_NS = 1.8
LOW, HIGH, OPEN = 0, 1, 2


def _select(board: Board, freq1: int, freq2: int) -> None:
    for pin, level in (("freq1", freq1), ("freq2", freq2)):
        board[f"{pin}_high_i"], board[f"{pin}_open_i"] = level == HIGH, level == OPEN


def _sync(board: Board, period: float, lines: int) -> list[float]:
    """Plays lines of sync, and gives the times of their leading edges."""
    edges = [board.now + line * period for line in range(lines)]
    for edge in edges:
        board.pulse("hsync_i", edge, 3.8 * US)
    board.wait(lines * period)
    return edges


def safety(board: Board, bus: Bus, result: Result) -> None:
    """The drive is high, which is off, until firmware turns it on, and after anything stops it."""
    falls = board.falls["hdrive_o"]

    def stays_off(when: str) -> None:
        was_off, count = board["hdrive_o"], len(falls)
        _sync(board, LINE_NS, 12)
        result.require(was_off and len(falls) == count, f"the drive is on {when}")

    def interrupt(cause: str, apply: Callable[[bool], None]) -> None:
        bus.write(HEHT, DRIVE_OFF)
        bus.write(HEHT, DRIVE_ON)
        board.wait(30 * LINE_NS)
        count, deadline = len(falls), board.now + 2 * LINE_NS
        while len(falls) == count and board.now < deadline:
            board.wait(100)
        result.require(not board["hdrive_o"], f"the drive does not start before {cause}")
        apply(True)
        board.wait(US)
        stays_off(f"during {cause}")
        apply(False)
        stays_off(f"after {cause}")

    def press_button(is_pressed: bool) -> None:
        board["button_ni"] = not is_pressed

    def raise_xray(is_high: bool) -> None:
        board["xray_i"] = is_high

    def stop_pll(is_stopped: bool) -> None:
        board.is_pll_locked = board.is_clocked = not is_stopped

    _select(board, LOW, OPEN)
    board.is_clocked = False
    stays_off("from configuration, before the first clock")
    board.is_clocked = True
    if board.chip.has_fine_edges:
        stays_off("before the PLL locks")
    board.is_pll_locked = True
    stays_off("before firmware turns it on")
    interrupt("a reset", press_button)
    interrupt("X-ray", raise_xray)
    if board.chip.has_fine_edges:
        interrupt("a loss of the PLL's clock", stop_pll)
    result.details += ["the drive is tested to be off from configuration, in reset and on X-ray"]


def free_run(board: Board, bus: Bus, result: Result) -> None:
    """Each of the four FREQ pins selects its rate."""
    bus.write(HEHT, DRIVE_ON)
    rises = board.rises["hdrive_o"]
    for freq1, freq2, clocks in ((OPEN, LOW, 763), (LOW, HIGH, 355), (HIGH, OPEN, 266)):
        _select(board, freq1, freq2)
        board.wait(30 * clocks * CLOCK_NS)
        found = (rises[-1] - rises[-2]) / CLOCK_NS if len(rises) > 1 else 0
        result.require(
            abs(found / clocks - 1) <= 0.005, f"a free line is {found:.1f} clocks, not {clocks}"
        )


def lock(board: Board, bus: Bus, result: Result) -> None:
    """Locks at rates within 0.5 % of 31.468 kHz, and times the drive from the true sync edges."""
    _select(board, LOW, OPEN)
    board.stage_delay = STAGE_DELAY_NS
    bus.write(HEHT, DRIVE_ON)
    result.require(board["hlock_no"], "HLOCK shows without sync")
    rises, jitters = board.rises["hdrive_o"], []
    rates = FINE_RATES if board.chip.has_fine_edges else 1
    for index in range(rates):
        period = LINE_NS / (1 + 0.005 * ((2 * index + 1) / rates - 1))
        syncs = _sync(board, period, SETTLING_LINES + MEASURED_LINES)[SETTLING_LINES:]
        drives = rises[bisect(rises, syncs[0] - period / 2) :][: len(syncs)]
        if board["hlock_no"] or len(drives) < len(syncs):
            result.shortfalls.append(f"the drive does not lock to {1e6 / period:.3f} kHz")
            return
        delays = [drive - sync for drive, sync in zip(drives, syncs, strict=True)]
        error = fmean(delays) + STAGE_DELAY_NS - FLYBACK_PHASE * period
        spread = max(delays) - min(delays)
        result.require(abs(error) <= 4 * CLOCK_NS, f"the flyback is {error:.0f} ns off its target")
        result.require(spread <= 3 * CLOCK_NS, f"the drive jitters by {spread:.0f} ns peak to peak")
        jitters.append(pstdev(delays))
    status = bus.read(STATUS)
    result.require(status == LOCKED_WITH_FLYBACK, f"STATUS reads 0x{status:02X} in lock")

    figure = f"the jitter is {median(jitters):.2f} ns rms"
    if board.chip.has_fine_edges:
        result.require(
            median(jitters) <= MAX_FINE_JITTER_NS, f"{figure}, over {MAX_FINE_JITTER_NS}"
        )
        figure += f" as the median of {rates} rates, and {max(jitters):.2f} at worst"
    result.details += [f"locks to sync; {figure}"]
