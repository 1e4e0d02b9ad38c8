"""Builds a core into a bitstream or a standard-cell netlist, and tests what was built.

Exit status: 0 all passed; 1 a result fell short; 2 a step could not be carried out.
"""

import argparse
import fcntl
import shutil
import sys
from pathlib import Path

from testbench.chips import BY_NAME, CHIPS, Chip
from testbench.signoff import design
from testbench.tools import ROOT, ToolError, install

from . import asic, bitstream


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m testbench.flows", description=__doc__)
    add = parser.add_argument
    add("flow", choices=["bitstream", "asic"])
    add("binary", type=Path, help="lm12xx, built from this checkout with --release")
    add("--chip", type=str.lower, choices=BY_NAME, help="all by default")
    add("--liberty", type=Path, metavar="FILE", help="for asic: your own cell library")
    add("--out", type=Path, default=ROOT / "target", metavar="DIR")
    return parser.parse_args()


def carry_out(args: argparse.Namespace, chip: Chip, out: Path) -> bool:
    binary, work = args.binary.absolute(), out / f"{chip}.work"
    shipped = out / f"{chip}.{'bin' if args.flow == 'bitstream' else 'v'}"
    # Read first, so that a mistyped name costs no earlier result.
    library = asic.read_library(args.liberty) if args.flow == "asic" else None
    # An earlier result must not pass for this one's.
    shipped.unlink(missing_ok=True)
    shutil.rmtree(work, ignore_errors=True)
    design.copy(work)
    wait = ", which takes minutes" if chip.has_deflection else ""
    print(f"building and testing the {chip}{wait}", file=sys.stderr, flush=True)
    try:
        if library is None:
            result, product = bitstream.build_and_test(binary, chip, work), bitstream.PRODUCT
        else:
            result, product = asic.build_and_test(binary, chip, work, library), asic.PRODUCT
        if result.shortfalls:
            print(f"FAIL {chip}: see {work}", *result.shortfalls, *result.details, sep="\n  ")
            return False
        shutil.copy(work / product, work / "partial")
        (work / "partial").replace(shipped)
    finally:
        # However the run ends, only a bitstream that passed is left to be flashed.
        (work / bitstream.PRODUCT).unlink(missing_ok=True)
    print(f"PASS {chip}: {shipped}", *result.details, sep="\n  ", flush=True)
    return True


def main() -> int:
    args = arguments()
    out = args.out.absolute() / args.flow
    try:
        if args.flow == "bitstream":
            install(bitstream.NEEDS)
        else:
            install(asic.NEEDS + ([] if args.liberty else asic.LIBRARY_NEEDS))
        out.mkdir(parents=True, exist_ok=True)
        verdicts = []
        for chip in [BY_NAME[args.chip]] if args.chip else CHIPS:
            with (out / f".{chip}.lock").open("w") as lock:
                fcntl.flock(lock, fcntl.LOCK_EX)
                verdicts.append(carry_out(args, chip, out))
    except (ToolError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    if args.flow == "bitstream":
        print(
            "No board has run these bitstreams, and a wrong drive can destroy a deflection stage."
        )
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
