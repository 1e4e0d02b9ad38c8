"""What needs no whole flow. Run: python3 -m unittest testbench.flows.test_flows"""

import gzip
import re
import shutil
import tempfile
import unittest
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

from testbench.chips import CHIPS
from testbench.signoff.context import Result
from testbench.signoff.design import RTL
from testbench.tools import ROOT, ToolError, run

from . import asic, bitstream, pin_tests
from .__main__ import carry_out

LIBRARY = "library (cells) {\n  cell (DFF) {\n    ff (Q, QN) { }\n  }\n}\n"


class Flows(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def lint(self, *arguments: str | Path) -> None:
        ran = run(["verilator", "--lint-only", "-Wall", *arguments], cwd=RTL, statuses=(0, 1))
        self.assertEqual((ran.returncode, ran.stderr), (0, ""))

    def read(self, name: str, contents: bytes) -> bytes:
        (self.folder / name).write_bytes(contents)
        return asic.read_library(self.folder / name)

    def test_the_manuals_instantiation_compiles(self) -> None:
        page = (ROOT / "docs/guides/integration.md").read_text("utf-8")
        (example,) = re.findall(r"(?s)```verilog\n(.*?)```", page)
        (self.folder / "preamplifier.v").write_text(example, "utf-8")
        self.lint("-F", "lm1269.f", self.folder / "preamplifier.v")

    def test_the_boards_portable_verilog_passes_lint(self) -> None:
        for path in RTL.glob("boards/*.v"):
            self.lint(path)
        for chip in (chip for chip in CHIPS if not chip.has_fine_edges):
            self.lint("--top-module", bitstream.top(chip), *bitstream.sources(chip, RTL))

    def test_a_lost_pull_up_or_oscillator_is_a_fault(self) -> None:
        self.assertEqual([bitstream.wiring_faults(chip, RTL) for chip in CHIPS], [[]] * len(CHIPS))
        chip = next(chip for chip in CHIPS if chip.has_deflection)
        text = (RTL / bitstream.pin_file(chip)).read_text("utf-8")
        (self.folder / bitstream.BOARD).mkdir(parents=True)
        for old, new, fault in (
            ("-pullup yes xray_i", "xray_i", "xray_i"),
            (" 35 ", " 9 ", "clk_i"),
        ):
            (self.folder / bitstream.pin_file(chip)).write_text(text.replace(old, new), "utf-8")
            (found,) = bitstream.wiring_faults(chip, self.folder)
            self.assertIn(fault, found)

    def test_only_a_bitstream_that_passed_is_left(self) -> None:
        def build(_: object, work: Path) -> bitstream.Fit:
            (work / bitstream.PRODUCT).touch()
            return bitstream.Fit(0, 0, {}, {})

        args, chip = Namespace(flow="bitstream", binary=Path()), CHIPS[0]
        for outcome, left in (
            (Result(), [self.folder / f"{chip}.bin"]),
            (Result(shortfalls=["a planted fault"]), []),
            (ToolError("a planted error"), []),
        ):
            with (
                patch.multiple(bitstream, build=build, unpack=lambda *_: None),
                patch.object(pin_tests, "run_all", side_effect=[outcome]),
                patch("builtins.print"),
                suppress(ToolError),
            ):
                carry_out(args, chip, self.folder)
            self.assertEqual(list(self.folder.rglob("*.bin")), left)

    def test_a_library_reads_the_same_however_it_was_saved(self) -> None:
        for name, contents in {
            "with space.lib": LIBRARY.encode("utf-8-sig"),
            "wide.lib": LIBRARY.encode("utf-16"),
            "windows.lib": LIBRARY.replace("\n", "\r\n").encode(),
            "CELLS.LIB.GZ": gzip.compress(LIBRARY.encode()),
        }.items():
            self.assertEqual(self.read(name, contents), LIBRARY.encode(), name)

    def test_a_bad_library_is_refused_with_the_cause(self) -> None:
        for name, contents, cause in (
            ("compiled.db", b"\x00\x01", "not a Liberty file"),
            ("cut.lib.gz", gzip.compress(LIBRARY.encode())[:20], "cannot read"),
            ("gates.lib", b"library (gates) { }", "has no flop"),
        ):
            with self.assertRaisesRegex(ToolError, f"(?=.*{name}).*{cause}"):
                self.read(name, contents)
