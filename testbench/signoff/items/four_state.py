"""Under Icarus, the Verilog bench finds every output right, and never X, from reset on."""

from pathlib import Path

from testbench.chips import CHIPS, Chip
from testbench.tools import ROOT, ToolError, run

from .. import design, regression
from ..context import Context, Result
from ..regression import Test

NEEDS = ["apt iverilog"]

BENCHES = ROOT / "testbench/verilog"
# Icarus is some hundred times slower than Verilator.
CYCLES, DEFLECTION_CYCLES = 500_000, 2_000_000


def compile_bench(chip: Chip, rtl: Path, work: Path) -> Path:
    bench = work / f"{chip}.vvp"
    sources = [BENCHES / "vector_player.v", BENCHES / f"{chip.stem}_bench.v"]
    sources += [rtl / name for name in design.files(chip)]
    run(["iverilog", "-g2005", "-o", bench, *sources])
    return bench


def play(binary: Path, test: Test, bench: Path) -> str | None:
    """The bench's complaint, if it has one."""
    vectors = bench.with_name(f"{test.chip}-{test.slug}.vec")
    run([binary, "vectors", *test.selection(), "--out", vectors])
    ran = run(["vvp", "-n", bench, f"+vectors={vectors.name}"], cwd=bench.parent, statuses=(0, 1))
    last = ran.stdout.strip().rpartition("\n")[2]
    if ran.returncode == 0 and last == f"PASS {vectors.name}: {test.cycles} cycles":
        vectors.unlink()
        return None
    if not last.startswith("FAIL"):
        raise ToolError(f"the bench gave no verdict on {vectors}: {last}")
    return last


def budget(context: Context, chip: Chip) -> int:
    # In the short form, the two cores with deflection share one core's cycles.
    whole, divisor = (DEFLECTION_CYCLES, 8) if chip.has_deflection else (CYCLES, 4)
    return whole // divisor if context.sample else whole


def assess(context: Context) -> Result:
    work = context.folder("four-state")
    benches = {chip: compile_bench(chip, design.RTL, work) for chip in CHIPS}
    tests = [
        test for chip in CHIPS for test in regression.spread(context, chip, budget(context, chip))
    ]
    complaints = context.map(lambda test: play(context.binary, test, benches[test.chip]), tests)
    result = Result(f"{regression.describe(context, tests)} under Icarus")
    result.shortfalls = [complaint for complaint in complaints if complaint]

    planted = context.folder("four-state/planted")
    faulty = design.copy(planted, design.FLOP_WITHOUT_RESET)
    shortest = regression.tests(context.binary, design.FAULTY_CHIP)[0]
    complaint = play(context.binary, shortest, compile_bench(design.FAULTY_CHIP, faulty, planted))
    result.require_noticed((complaint or "").endswith("rtl x"), "a flop without reset")
    return result
