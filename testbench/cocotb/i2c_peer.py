"""cocotbext-i2c's controller writes and reads a core on board.v."""

import os
import random

import cocotb
from cocotb.handle import HierarchyObject
from cocotb.triggers import Timer
from cocotbext.i2c import I2cMaster

from testbench.chips import BY_NAME
from testbench.register_maps import MAPS

CHIP = BY_NAME[os.environ["CHIP"]]
MAP = MAPS[CHIP.datasheet]
DEFAULTS = {address: register.reset for address, register in MAP.registers.items()}


class Host:
    """The controller, with every acknowledge checked: by itself it only logs a missing one."""

    def __init__(self, dut: HierarchyObject, rate: float = 400e3) -> None:
        self.dut = dut
        # Its SCL runs at half of `speed`.
        self.bus = I2cMaster(dut.sda, dut.controller_sda, dut.scl, dut.controller_scl, 2 * rate)

    async def power_on(self) -> None:
        for level in (0, 1):
            self.dut.rst_n.value = level
            await Timer(2, "us")

    async def send(self, *data: int) -> None:
        await self.bus.send_start()
        for byte in data:
            assert not await self.bus.send_byte(byte), f"{byte:#04x} is not acknowledged"

    async def write(self, pointer: int, *data: int) -> None:
        await self.send(MAP.address << 1, pointer, *data)
        await self.bus.send_stop()

    async def read(self, pointer: int, count: int) -> list[int]:
        await self.send(MAP.address << 1, pointer)
        await self.send(MAP.address << 1 | 1)
        data = [await self.bus.recv_byte(index == count - 1) for index in range(count)]
        await self.bus.send_stop()
        return data

    async def expect(self, values: dict[int, int]) -> None:
        """Checks every register over the bus, and at its port."""
        for block in blocks():
            assert await self.read(block[0], len(block)) == [values[at] for at in block]
        for address, register in MAP.registers.items():
            if register.port:
                shown = getattr(self.dut.u_core, register.port).value.integer
                assert shown == values[address], register.port


def blocks() -> list[list[int]]:
    """The registers' addresses, in unbroken runs."""
    runs: list[list[int]] = []
    for address in sorted(MAP.registers):
        if address - 1 not in MAP.registers:
            runs.append([])
        runs[-1].append(address)
    return runs


@cocotb.test()
async def reads_the_defaults_at_100_khz(dut: HierarchyObject) -> None:
    host = Host(dut, 100e3)
    await host.power_on()
    await host.expect(DEFAULTS)


@cocotb.test()
async def writes_every_bit_both_ways_then_soft_resets(dut: HierarchyObject) -> None:
    host = Host(dut)
    await host.power_on()
    generator = random.Random(1)
    pattern = {address: generator.randrange(256) for address in MAP.registers}
    for inversion in (0x00, 0xFF):
        values = {address: value ^ inversion for address, value in pattern.items()}
        values[MAP.incr[0]] &= ~MAP.incr[1]
        if CHIP.has_shadows:
            # With CLMP set, the LM1262 would see no retrace in the sandcastle.
            values[0x0B] &= ~0x08
        for block in blocks():
            await host.write(block[0], *(values[at] for at in block))
        await host.expect({at: value & MAP.registers[at].stored for at, value in values.items()})
    await host.write(MAP.soft_reset, 1)
    await host.expect(DEFAULTS)


@cocotb.test()
async def incr_holds_the_pointer(dut: HierarchyObject) -> None:
    host = Host(dut)
    await host.power_on()
    await host.write(*MAP.incr)
    await host.write(0x04, 0x11, 0x22)
    assert await host.read(0x04, 2) == [0x22, 0x22]
    assert await host.read(0x05, 1) == [DEFAULTS[0x05]]


@cocotb.test()
async def ignores_its_neighbours_addresses(dut: HierarchyObject) -> None:
    host = Host(dut)
    await host.power_on()
    for bit in range(7):
        await host.bus.send_start()
        for byte in ((MAP.address ^ 1 << bit) << 1, 0x00, 0x01):
            assert await host.bus.send_byte(byte), f"address bit {bit} is ignored"
        await host.bus.send_stop()
    assert await host.read(0x00, 1) == [DEFAULTS[0x00]]
