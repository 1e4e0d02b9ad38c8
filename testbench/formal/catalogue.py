"""The proofs, and the bugs that each must refute."""

from dataclasses import dataclass

from testbench.chips import CHIPS, Chip


@dataclass(frozen=True)
class Bug:
    """One replacement of text, made in a copy of the RTL."""

    what: str
    old: str
    new: str


@dataclass(frozen=True)
class Proof:
    """The harness has the wires NAME_bad and NAME_cover, and GROUP_lemmas_bad for each group."""

    name: str
    statement: str
    bugs: dict[Chip, tuple[Bug, ...]]  # the proof applies to these chips
    lemmas: tuple[str, ...] = ("bus",)

    def own_bugs(self, chip: Chip) -> tuple[Bug, ...]:
        """The chip's bugs that no smaller chip has."""
        smaller = CHIPS[CHIPS.index(chip) + 1 :]
        theirs = {bug for other in smaller for bug in self.bugs.get(other, ())}
        return tuple(bug for bug in self.bugs[chip] if bug not in theirs)


def _everywhere(*bugs: Bug) -> dict[Chip, tuple[Bug, ...]]:
    return dict.fromkeys(CHIPS, bugs)


_WITH_SHADOWS = [chip for chip in CHIPS if chip.has_shadows]
_WITH_DEFLECTION = [chip for chip in CHIPS if chip.has_deflection]
_LEAKY_OFFSET = Bug(
    "bit 5 of OFFSET reads as bit 4", "{3'b000, offset}", "{2'b00, offset[4], offset}"
)
_LEAKY_OSD = Bug("bit 6 of OSD reads as bit 7", "{osd[5], 1'b0,", "{osd[5], osd[5],")
_LEAKS = {"lm1262": _LEAKY_OFFSET, "lm1269": _LEAKY_OFFSET, "lm1229": _LEAKY_OSD}
_XRAY_BUGS = (
    Bug("XRAYOFF clears the latch", "(!xray && (", "(xrayoff_i || !xray && ("),
    Bug("a low supply does not clear the latch", " || !supply_ok_i)", ")"),
    Bug("a low supply clears it with the pin high", "(!xray && (", "(!supply_ok_i || !xray && ("),
)
_CUT_PULSE = Bug("HOFF cuts a pulse short", "= xray_i || line_end_o", "= stopped || line_end_o")
# 31 clocks are within 12.5 % of 250, so only the part of a clock can break the limit.
_NO_ROOM = Bug("the limit leaves no room for a part of a clock", "6'd20, 7'd27}", "6'd20, 7'd31}")

PROOFS = (
    Proof(
        "sda_only_when_addressed",
        "SDA is pulled only for an acknowledge or a read bit of a transfer that names the core",
        _everywhere(
            Bug(
                "the last bit of the bus address is ignored",
                "shift_q[7:1] != BusAddress",
                "shift_q[7:2] != BusAddress[6:1]",
            )
        ),
    ),
    Proof(
        "unstored_bits_read_zero",
        "At all 256 addresses, a bit that is not stored and not in STATUS reads 0",
        {chip: (_LEAKS[chip.datasheet],) for chip in CHIPS},
    ),
    Proof(
        "reads_return_registers",
        "A stored bit reads as it was last written or reset",
        _everywhere(Bug("DAC2 reads as DAC3", "read_data_o = dac2_o", "read_data_o = dac3_o")),
    ),
    Proof(
        "registers_change_only_by_write",
        "Each register output shows the last acknowledged write to its address, or a later reset",
        _everywhere(
            Bug(
                "writes ignore bit 7 of the pointer",
                "pointer_i == Address",
                "pointer_i[6:0] == Address[6:0]",
            )
        ),
    ),
    Proof(
        "soft_reset_restores_defaults",
        "From a soft reset to the next write, every output and every read shows the reset value",
        _everywhere(
            Bug(
                "soft reset leaves out GLOBAL",
                "if (soft_reset_i) value_o",
                "if (soft_reset_i && Address != 8'h09) value_o",
            )
        ),
    ),
    Proof(
        "shadows_hold_outside_retrace",
        "contrast_o and dac4_o hold while VBL is 1 outside retrace, and else equal their registers",
        dict.fromkeys(
            _WITH_SHADOWS,
            (
                Bug(
                    "the sandcastle counts as retrace while pin 13 is the input",
                    "dac4_oe_o ? sandcastle_retrace : vblank",
                    "sandcastle_retrace || !dac4_oe_o && vblank",
                ),
            ),
        ),
        ("bus", "shadow"),
    ),
    Proof(
        "xray_holds_drive_off",
        "X-ray holds the drive off, and shows in STATUS, until it is cleared as specified",
        dict.fromkeys(_WITH_DEFLECTION, _XRAY_BUGS),
        ("bus", "xray"),
    ),
    Proof(
        "line_length_limit",
        "Each line of a running drive is within 12.5 % of the free-run period",
        {chip: (_CUT_PULSE, *[_NO_ROOM] * chip.has_fine_edges) for chip in _WITH_DEFLECTION},
        ("bus", "xray", "line"),
    ),
)
