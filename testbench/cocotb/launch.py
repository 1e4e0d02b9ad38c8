"""Runs a cocotb bench on one core. Exit status: 0 passed, 1 failed, 2 could not run."""

import argparse
import sys
import tempfile
import warnings
import xml.etree.ElementTree as ET
from pathlib import Path

if not __package__:  # It was started by its path.
    sys.path[0] = str(Path(__file__).resolve().parents[2])

from testbench.chips import BY_NAME
from testbench.tools import ROOT

with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "Python runners")
    from cocotb.runner import get_runner

HERE = Path(__file__).resolve().parent


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chip", type=str.lower, choices=BY_NAME)
    parser.add_argument(
        "--vectors",
        type=Path,
        metavar="FILE.vec",
        help="check every cycle against this file, in place of the I2C controller's tests",
    )
    parser.add_argument(
        "--rtl",
        type=Path,
        default=ROOT / "rtl",
        metavar="DIR",
        help="a folder that holds CHIP.f, with one file name a line",
    )
    parser.add_argument("--simulator", choices=["icarus", "verilator"], default="icarus")
    parser.add_argument("--build", type=Path, metavar="DIR", help="keep the build here")
    return parser.parse_args()


def simulate(args: argparse.Namespace, build: Path) -> Path:
    """Builds and runs the bench, and returns its results file."""
    chip = BY_NAME[args.chip]
    names = (args.rtl / chip.file_list).read_text(encoding="utf-8-sig").split()
    sources = [args.rtl / name for name in names]
    environment = {"CHIP": args.chip}
    if args.vectors:
        top, module = chip.top, "every_cycle"
        environment["VECTORS"] = str(args.vectors.resolve(strict=True))
    else:
        top, module = "board", "i2c_peer"
        sources.insert(0, HERE / "board.v")

    features = {
        "SHADOWS": chip.has_shadows,
        "DEFLECTION": chip.has_deflection,
        "FINE_EDGES": chip.has_fine_edges,
    }
    runner = get_runner(args.simulator)
    verilator = ["--timescale", "1ns/1ps", "-Wno-fatal", "-O3"]
    runner.build(
        sources=sources,
        hdl_toplevel=top,
        defines={"CORE": chip.top} | {name: 1 for name, has in features.items() if has},
        build_args=verilator if args.simulator == "verilator" else [],
        build_dir=build,
        timescale=("1ns", "1ps") if args.simulator == "icarus" else None,
        # Its own check of dates misses a change of chip or bench.
        always=True,
    )
    module = f"testbench.cocotb.{module}"
    return Path(runner.test(test_module=module, hdl_toplevel=top, extra_env=environment))


def main() -> int:
    args = arguments()
    if args.simulator == "verilator" and not args.vectors:
        print("error: the I2C tests run on Icarus only", file=sys.stderr)
        return 2
    with tempfile.TemporaryDirectory() as scratch:
        try:
            tests = ET.parse(simulate(args, args.build or Path(scratch))).findall(".//testcase")
        except (OSError, SystemExit, ET.ParseError) as error:
            print(f"error: {error}", file=sys.stderr)
            return 2
    if not tests:
        print("error: no test ran", file=sys.stderr)
        return 2
    # A test that failed or was skipped has a child element that says so.
    passed = sum(len(test) == 0 for test in tests)
    print(f"{'PASS' if passed == len(tests) else 'FAIL'}: {passed} of {len(tests)} tests passed")
    return 0 if passed == len(tests) else 1


if __name__ == "__main__":
    sys.exit(main())
