"""The runner must fail whenever it has not proved. Run: python3 testbench/formal/test_prove.py"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
SDA = "sda_only_when_addressed"


class Prove(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="with space; "))
        self.addCleanup(shutil.rmtree, self.folder)
        self.rtl = self.folder / "rtl"
        shutil.copytree(HERE.parent.parent / "rtl", self.rtl)

    def edit(self, name: str, old: str, new: str) -> None:
        text = (self.rtl / name).read_text()
        self.assertIn(old, text)
        (self.rtl / name).write_text(text.replace(old, new))

    def prove(self, status: int, *arguments: str, path: str = os.environ["PATH"]) -> str:
        options = ["--chip", "LM1269", "--rtl", str(self.rtl), "--out", str(self.folder / "out")]
        done = subprocess.run(
            [sys.executable, str(HERE / "prove.py"), *options, *arguments],
            capture_output=True,
            text=True,
            env={"PATH": path},
            check=False,
        )
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stderr if status == 2 else done.stdout

    def result(self, status: int, *arguments: str) -> Any:
        report = json.loads(self.prove(status, "--json", *arguments))
        self.assertEqual(report["verdict"], "fail" if status else "pass")
        return report["proofs"][0]

    def test_a_bug_off_the_tour_is_found_and_drawn(self) -> None:
        self.edit(
            "lm12xx_i2c_target.v",
            "shift_q[7:1] != BusAddress",
            "shift_q[7:1] != BusAddress && shift_q != 8'h00",
        )
        result = self.result(1, SDA)
        self.assertEqual(result["proof"], "refuted")
        waveform = Path(result["counterexample"]).read_text().splitlines()
        code = next(line.split()[3] for line in waveform if f".{SDA}_bad " in line)
        self.assertIn(f"b1 {code}", waveform)

    def test_other_names_inside_are_proved_without_lemmas(self) -> None:
        self.edit("lm12xx_i2c_target.v", "phase_q", "state_q")
        self.edit("lm12xx_i2c_target.v", "!= BusAddress", "!=  BusAddress")
        result = self.result(0, SDA)
        self.assertEqual((result["method"], result["planted_bug"]), ("pdr", "skipped"))

    def test_running_out_of_time_fails(self) -> None:
        self.edit("lm12xx_i2c_target.v", "phase_q", "state_q")
        result = self.result(1, "reads_return_registers", "--timeout", "1")
        self.assertEqual(result["proof"], "unknown")

    def test_a_core_that_never_answers_is_vacuous(self) -> None:
        self.edit("lm1269_core.v", "(sda_oe_o),", "(),")
        self.edit("lm1269_core.v", "endmodule", "assign sda_oe_o = 1'b0;\nendmodule")
        result = self.result(1, SDA)
        self.assertEqual((result["proof"], result["cover"]), ("proved", "unreachable"))

    def test_another_edge_is_refused(self) -> None:
        self.edit("lm12xx_reg.v", "posedge clk_i", "negedge clk_i")
        self.assertIn("clk_i", self.prove(2, SDA))

    def test_another_clock_is_refused(self) -> None:
        self.edit("lm12xx_reg.v", "posedge clk_i", "posedge write_i")
        self.assertIn("clk_i", self.prove(2, SDA))

    def test_bad_input_is_named(self) -> None:
        self.assertIn("no proof is called nothing", self.prove(2, "nothing"))
        self.assertIn("applies to the lm1269", self.prove(2, "line_length_limit"))
        self.assertIn("yosys is not on the PATH", self.prove(2, SDA, path=str(self.folder)))
        self.edit("lm12xx_reg.v", "endmodule", "endmodule )")
        self.assertIn("lm12xx_reg.v:", self.prove(2, SDA))
        (self.rtl / "lm12xx_reg.v").unlink()
        self.assertIn("cannot read", self.prove(2, SDA))


if __name__ == "__main__":
    unittest.main()
