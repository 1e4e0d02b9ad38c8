"""As standard cells, each core has every path constrained and met, and passes in lockstep."""

from testbench.chips import CHIPS, Chip
from testbench.flows import asic

from .. import design
from ..context import Context, Result

NEEDS = asic.NEEDS + asic.LIBRARY_NEEDS

SHORT_FORM_REGRESSION = ("--short", "--tests", "20")
SECOND_CLOCK = design.INVERTED_OUTPUT._replace(
    replacement="reg q; always @(posedge scl_i) q <= sda_i; assign clamp_o = clamp_i | q;"
)
# An odd number, and enough to take twice the direct path's 20 ns.
INVERTERS = 1201


def carry_out(context: Context, chip: Chip, library: bytes) -> Result:
    work = design.copy(context.folder(f"asic/{chip}")).parent
    flags = SHORT_FORM_REGRESSION if context.sample else asic.WHOLE_REGRESSION
    return asic.build_and_test(context.binary, chip, work, library, (*flags, "--jobs", "1"))


def plant_faults(context: Context, library: bytes, result: Result) -> None:
    chip = design.FAULTY_CHIP
    work = design.copy(context.folder("asic/second-clock"), SECOND_CLOCK).parent
    asic.synthesise(chip, work, library)
    noticed = any("unconstrained" in each for each in asic.time(chip, work).shortfalls)
    result.require_noticed(noticed, "a flop clocked by SCL")

    work = design.copy(context.folder("asic/inverters")).parent
    asic.synthesise(chip, work, library)
    constraints = work / "rtl/asic/lm12xx.sdc"
    whole = constraints.read_text("utf-8")
    for fault, complaint, text in (
        ("a lost limit", "no set_max_delay", whole.replace("set_max_delay -ignore", "# ")),
        ("a false path", "timed to dac1_o", f"{whole}set_false_path -to [get_ports dac1_o*]\n"),
    ):
        constraints.write_text(text, "utf-8")
        noticed = any(complaint in each for each in asic.time(chip, work).shortfalls)
        result.require_noticed(noticed, fault)
    constraints.write_text(whole, "utf-8")
    nets = [*(f"late{index}" for index in range(INVERTERS)), "blank_o"]
    chain = "".join(
        f"INVX1 u_{nets[n]} (.A({nets[n]}), .Y({nets[n + 1]}));\n" for n in range(INVERTERS)
    )
    netlist = work / asic.PRODUCT
    text = netlist.read_text("utf-8").replace(".Y(blank_o)", f".Y({nets[0]})")
    netlist.write_text(text.replace("endmodule", f"{chain}endmodule"), "utf-8")
    noticed = any("slack of flyback" in each for each in asic.time(chip, work).shortfalls)
    result.require_noticed(noticed, "a slow path from flyback to blanking")
    lockstep = asic.simulate(context.binary, chip, work, SHORT_FORM_REGRESSION)
    noticed = any("blank_o" in each for each in lockstep.shortfalls)
    result.require_noticed(noticed, "an output inverted in the netlist")


def assess(context: Context) -> Result:
    chips = (design.FAULTY_CHIP,) if context.sample else CHIPS
    library = asic.read_library(None)
    result = Result(f"{', '.join(map(str, chips))} in {asic.DEFAULT_LIBRARY.stem}")
    outcomes = context.map(lambda chip: carry_out(context, chip, library), chips)
    for chip, outcome in zip(chips, outcomes, strict=True):
        result.shortfalls += [f"{chip}: {each}" for each in outcome.shortfalls]
        result.details += [str(chip), "", *(f"- {each}" for each in outcome.details), ""]
    plant_faults(context, library, result)
    return result
