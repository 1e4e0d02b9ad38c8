"""An I²C controller at a board's pins, at 400 kHz."""

from .board import Board

LOW_NS, HIGH_NS = 1300, 1200


class NoAnswer(Exception):
    pass


class Bus:
    def __init__(self, board: Board, address: int) -> None:
        self._board, self._address = board, address

    def _hold(self, scl: bool, sda: bool) -> bool:
        self._board["scl_i"], self._board["sda_io"] = scl, sda
        self._board.wait(HIGH_NS if scl else LOW_NS)
        return self._board["sda_io"]

    def _bit(self, level: bool) -> bool:
        self._hold(False, level)
        return self._hold(True, level)

    def _start(self) -> None:
        self._bit(True)
        self._hold(True, False)

    def _stop(self) -> None:
        self._bit(False)
        self._hold(True, True)

    def _send(self, *data: int) -> None:
        self._start()
        for byte in data:
            for bit in reversed(range(8)):
                self._bit(bool(byte >> bit & 1))
            if self._bit(True):
                raise NoAnswer(f"0x{byte:02X} is not acknowledged: see to SCL, SDA and reset")

    def write(self, register: int, value: int) -> None:
        self._send(self._address << 1, register, value)
        self._stop()

    def read(self, register: int) -> int:
        self._send(self._address << 1, register)
        self._send(self._address << 1 | 1)
        value = sum(self._bit(True) << bit for bit in reversed(range(8)))
        self._bit(True)
        self._stop()
        return value
