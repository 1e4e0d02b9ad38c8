"""Each iCEBreaker bitstream meets timing and, unpacked again, passes its tests at the pins."""

from typing import NamedTuple

from testbench.chips import BY_NAME, CHIPS, Chip
from testbench.flows import bitstream, pin_tests
from testbench.tools import run

from .. import design
from ..context import Context, Result
from ..design import Fault

NEEDS = [*bitstream.NEEDS, "python", "apt make"]

PLAIN, FINE = BY_NAME["lm1229"], BY_NAME["lm1229-fine"]
_EARLY_DRIVE = "the drive is on from configuration"


class Trial(NamedTuple):
    chip: Chip
    fault: Fault | None = None
    # Each thing that the fault does, and how the complaint about it begins.
    symptoms: tuple[tuple[str, str], ...] = ()


PLANTED = (
    Trial(
        FINE,
        Fault(
            f"{bitstream.BOARD}/ice40_front_end.v",
            r"\(rst_no\)(, \.D_OUT_0\(hdrive_late\), \.D_OUT_1)\(hdrive_early\)",
            r"(1'b1)\1(hdrive_late)",
        ),
        (("a drive pad enabled in reset", _EARLY_DRIVE), ("a drive of 8 phases", "the jitter is")),
    ),
    Trial(
        PLAIN,
        Fault(f"{bitstream.BOARD}/{bitstream.top(PLAIN)}.v", r"\|\| !rst_n", "&& rst_n"),
        (("a drive that is on in reset", _EARLY_DRIVE),),
    ),
    Trial(
        design.FAULTY_CHIP,
        Fault(
            bitstream.pin_file(design.FAULTY_CHIP),
            r"(?s)red_gain_o(.*?)blue_gain_o",
            r"blue_gain_o\1red_gain_o",
        ),
        (("two pins swapped", "the mean of red_gain_o"),),
    ),
    Trial(
        BY_NAME["lm1262"],
        Fault(f"{bitstream.BOARD}/lm1262_icebreaker.v", r"ready_i\(button_ni", "ready_i(1'b1"),
        (("a button that is not wired", "button_ni does not reset"),),
    ),
)


def carry_out(context: Context, trial: Trial) -> Result:
    folder = context.folder(f"board/{trial.chip}{'-planted' if trial.fault else ''}")
    design.copy(folder, trial.fault)
    if context.sample and trial.chip.has_fine_edges:
        return pin_tests.run_all(context.binary, bitstream.from_rtl(trial.chip, folder))
    return bitstream.build_and_test(context.binary, trial.chip, folder)


def builds_with_fusesoc(context: Context, chip: Chip) -> bool:
    work = design.copy(context.folder(f"board/{chip}-fusesoc")).parent
    (work / "fusesoc.conf").write_text("[main]\ncache_root = cache\n", "utf-8")
    command = f"fusesoc --config fusesoc.conf --cores-root rtl run --target icebreaker_{chip.stem}"
    ran = run([*command.split(), "lm12xx"], cwd=work, statuses=(0, 1))
    return ran.returncode == 0 and any(work.glob("build/**/*.bin"))


def assess(context: Context) -> Result:
    chips = (FINE, design.FAULTY_CHIP) if context.sample else CHIPS
    trials = [*map(Trial, chips), *(trial for trial in PLANTED if trial.chip in chips)]
    built = (design.FAULTY_CHIP,) if context.sample else CHIPS
    result = Result(f"the bitstream of {', '.join(map(str, built))}, at its pins")
    result.summary += f"; the board's RTL of {FINE}" if context.sample else ""

    outcomes = context.map(lambda trial: carry_out(context, trial), trials)
    for trial, outcome in zip(trials, outcomes, strict=True):
        for fault, complaint in trial.symptoms:
            noticed = any(each.startswith(complaint) for each in outcome.shortfalls)
            result.require_noticed(noticed, fault)
        if not trial.fault:
            result.shortfalls += [f"{trial.chip}: {each}" for each in outcome.shortfalls]
            result.details += [str(trial.chip), "", *(f"- {each}" for each in outcome.details), ""]
    verdicts = context.map(lambda chip: builds_with_fusesoc(context, chip), built)
    for chip, is_built in zip(built, verdicts, strict=True):
        result.require(is_built, f"FuseSoC's target icebreaker_{chip.stem} gives no bitstream")
    return result
