"""A run of each chip that reaches every cover and shows every planted bug.

Covers lie up to thousands of clocks after reset, too deep for a solver to find. A trace that
gets there is as good a witness, and it is played on the very circuit that is proved.
"""

from collections.abc import Iterable

from testbench.chips import Chip
from testbench.register_maps import MAPS

Pins = dict[str, int]


class _Tour:
    def __init__(self, address: int) -> None:
        self.address = address
        self.pins: Pins = {"rst_ni": 1, "scl_i": 1, "sda_i": 1, "supply_ok_i": 1}
        self.cycles: list[Pins] = []
        self.hold(12)

    def hold(self, cycles: int, **pins: int) -> None:
        self.pins = self.pins | pins
        self.cycles += [self.pins] * cycles

    def transfer(self, data: Iterable[int], reads: int = 0) -> None:
        """Sends `data`, then clocks out `reads` bytes. SDA carries the controller's bits only."""
        self.hold(8, sda_i=0)
        frames = [byte << 1 | 1 for byte in data]
        frames += [0x1FE | (index == reads - 1) for index in range(reads)]
        for frame in frames:
            for bit in reversed(range(9)):
                self.hold(2, scl_i=0, sda_i=frame >> bit & 1)
                self.hold(2, scl_i=1)
        self.hold(2, scl_i=0, sda_i=0)
        self.hold(2, scl_i=1)
        self.hold(8, sda_i=1)

    def write(self, pointer: int, *data: int) -> None:
        self.transfer([self.address << 1, pointer, *data])

    def read(self, pointer: int, count: int) -> None:
        self.write(pointer)
        self.transfer([self.address << 1 | 1], count)


def _registers(run: _Tour, reset: int) -> None:
    run.transfer([(run.address ^ 1) << 1])
    run.write(0x00, 0xFF, 0x81, 0x92, 0xA3, 0xB4, 0xC5, 0xD6, 0xE7, 0xFA, 0x3E, 0xFE, 0xF5)
    run.write(0x80, 0x00)
    run.read(0x00, 16)
    run.write(reset, 0x01)
    run.read(0x00, 12)


def _shadows(run: _Tour) -> None:
    run.write(0x0B, 0x02)
    run.write(0x03, 0x20)
    for pin in ("sandcastle_i", "vblank_i"):
        run.hold(16, **{pin: 1})
        run.hold(4, **{pin: 0})


def _deflection(run: _Tour) -> None:
    line, hpos, heht = 250, 0x41, 0x42
    run.hold(1, freq1_i=1, freq2_i=1)
    run.write(hpos, 0x00, 0x88)
    run.hold(10 * line)
    run.write(hpos, 0xFF)  # half a line earlier, at once
    run.hold(line + 62)
    run.write(heht, 0xA8)  # HOFF, as the pulse of one of those short lines begins
    run.hold(line)
    run.write(heht, 0x88)
    run.hold(3 * line)
    run.hold(2, xray_i=1)
    run.hold(2, xray_i=0)
    run.write(heht, 0xC8)  # XRAYOFF
    run.hold(3 * line)
    run.read(0x40, 1)
    run.write(heht, 0xA8)
    run.write(heht, 0x88)
    run.hold(3 * line)
    run.hold(2, xray_i=1)
    run.write(heht, 0xC8)  # XRAYOFF, so that the pin does not set the latch again
    for xray in (1, 0):
        run.hold(2, xray_i=xray)
        run.hold(2, supply_ok_i=0)
        run.hold(2, supply_ok_i=1)
        run.read(0x40, 1)


def tour(chip: Chip) -> list[Pins]:
    """The pins in each cycle. Those that are not named are low."""
    register_map = MAPS[chip.datasheet]
    run = _Tour(register_map.address)
    _registers(run, register_map.soft_reset)
    if chip.has_shadows:
        _shadows(run)
    if chip.has_deflection:
        _deflection(run)
    return run.cycles
