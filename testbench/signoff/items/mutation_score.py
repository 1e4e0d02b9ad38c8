"""The regression kills 99 % of the Yosys mutants that are not proved equivalent.

The pins alone, which know nothing of the model, get a score of their own.
"""

import math
import random
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from testbench.chips import CHIPS, Chip
from testbench.tools import ROOT

from .. import design, regression, report
from ..context import Context, Result
from ..mutation import equivalence
from ..mutation.campaign import Campaign, Fate
from ..mutation.equivalence import Answer
from ..mutation.ledger import Ledger, digest
from ..mutation.netlist import Mutant, Netlist

NEEDS = ["verilator", "apt yosys yosys-abc:yosys"]

MUTANTS = {chip: 600 if chip.has_deflection else 250 if chip.has_shadows else 150 for chip in CHIPS}
MAX_SURVIVORS_PERCENT = 1
# Many mutants only move an edge within what the specification allows, and must pass the pins.
MIN_PINS_PERCENT = 80
PROOF_SECONDS, SHORT_FORM_PROOF_SECONDS = 30, 10
# Killed mutants of each core that the prover is shown, and must not call equivalent.
DECOYS, SHORT_FORM_DECOYS = 6, 1


class Score(NamedTuple):
    killed: int
    equivalent: int
    survived: int

    @classmethod
    def of(cls, fates: Mapping[Mutant, Fate]) -> "Score":
        counts = Counter(fates.values())
        return cls(counts[Fate.KILLED], counts[Fate.EQUIVALENT], counts[Fate.SURVIVED])

    def is_enough(self, is_sample: bool) -> bool:
        """A sample under 100 would otherwise fail on any survivor that the full run allows."""
        allowed = (self.killed + self.survived) * MAX_SURVIVORS_PERCENT / 100
        return self.killed > 0 and self.survived <= (math.ceil(allowed) if is_sample else allowed)

    def rates(self) -> tuple[str, str]:
        """Of all mutants, and of those not proved equivalent. Rounded down."""
        raw, filtered = (
            f"{self.killed * 1000 // max(count, 1) / 10:.1f} %"
            for count in (sum(self), self.killed + self.survived)
        )
        return raw, filtered


def try_the_flow(campaign: Campaign, killed: list[Mutant], result: Result) -> None:
    context, netlist = campaign.context, campaign.netlist
    lengths = {test.name: test.cycles for test in campaign.tests}
    # Those that took the longest tests are the nearest to equivalent.
    killers = {mutant: campaign.ledger[mutant.key].killer or "" for mutant in killed}
    subtle = sorted(killed, key=lambda mutant: -lengths.get(killers[mutant], 0))
    decoys = subtle[: SHORT_FORM_DECOYS if context.sample else DECOYS]
    answers = context.map(lambda decoy: equivalence.prove(netlist, decoy, 1), decoys)
    for decoy, answer in zip(decoys, answers, strict=True):
        fault = f"{decoy.change} at {decoy.place} is killed, but was proved equivalent"
        result.require_noticed(answer != Answer.EQUIVALENT, fault)

    if netlist.chip == design.FAULTY_CHIP:
        some = netlist.draw(16, 1)
        kills = campaign.killed_by(campaign.tests[0], some)
        is_enough = Score(kills, 0, len(some) - kills).is_enough(is_sample=True)
        result.require_noticed(not is_enough, "a regression of one short test")


def why_it_stands(campaign: Campaign, mutant: Mutant) -> str:
    if mutant in campaign.trouble:
        return f"no verdict: {campaign.trouble[mutant]}"
    is_different = campaign.ledger[mutant.key].answer == Answer.DIFFERENT.value
    return "proved to differ" if is_different else "the proof ran out of time"


def row(name: str, lockstep: Score, pins: Score) -> tuple[object, ...]:
    return (name, sum(lockstep), *lockstep, *lockstep.rates(), pins.killed, *pins.rates())


def killers(campaign: Campaign, mutant: Mutant) -> tuple[str, str]:
    """What killed it in lockstep, and by the pins."""
    record, fate = campaign.ledger[mutant.key], campaign.pins_fate(mutant)
    if campaign.fate(mutant) != Fate.KILLED:
        return "", ""
    by_pins = {None: "undecided", Fate.KILLED: record.pins_killer}.get(fate) or "survived"
    return record.killer or "", by_pins


def assess(context: Context) -> Result:
    work, result = design.copy(context.folder("mutation")).parent, Result()
    scenarios = sorted((ROOT / regression.SCENARIOS).rglob("*.scn"))
    ledger = Ledger(context.out / "mutants.json", digest([context.binary, *scenarios]))
    netlists = {chip: Netlist(chip, work) for chip in CHIPS}
    mutants = [
        mutant
        for chip, netlist in netlists.items()
        for mutant in netlist.draw(MUTANTS[chip], context.mutant_seed)
    ]
    result.require(len(set(mutants)) == sum(MUTANTS.values()), "Yosys gave too few mutants")
    if size := context.sample or context.mutants:
        mutants = random.Random(context.mutant_seed).sample(mutants, min(size, len(mutants)))

    def decide(chip: Chip) -> Campaign:
        campaign = Campaign(context, netlists[chip], regression.tests(context.binary, chip), ledger)
        own = [mutant for mutant in mutants if mutant.chip == chip]
        campaign.decide(own, SHORT_FORM_PROOF_SECONDS if context.sample else PROOF_SECONDS)
        if not context.sample:
            campaign.decide_by_pins(own)
        try_the_flow(campaign, [each for each in own if campaign.fate(each) == Fate.KILLED], result)
        return campaign

    campaigns = context.map(decide, CHIPS, threads=len(CHIPS))
    fates: dict[Mutant, Fate] = {}
    pins_fates: dict[Mutant, Fate] = {}
    rows, survivors, listing = [], [], []
    for chip, campaign in zip(CHIPS, campaigns, strict=True):
        own = [mutant for mutant in mutants if mutant.chip == chip]
        found = {mutant: campaign.fate(mutant) or Fate.SURVIVED for mutant in own}
        by_pins = {mutant: campaign.pins_fate(mutant) or Fate.SURVIVED for mutant in own}
        fates |= found
        pins_fates |= by_pins
        rows.append(row(chip.name, Score.of(found), Score.of(by_pins)))
        for mutant in sorted(own, key=lambda mutant: (mutant.file, mutant.line)):
            where = (chip, mutant.place, f"`{mutant.change}`")
            listing.append((*where, found[mutant].value, *killers(campaign, mutant)))
            if found[mutant] == Fate.SURVIVED:
                source = (ROOT / mutant.file).read_text("utf-8").splitlines()[mutant.line - 1]
                survivors.append((*where, f"`{source.strip()}`", why_it_stands(campaign, mutant)))

    score, pins = Score.of(fates), Score.of(pins_fates)
    raw, filtered = score.rates()
    result.summary = (
        f"{score.killed} of {len(fates)} killed ({raw}); {filtered} of the"
        f" {score.killed + score.survived} not proved equivalent; by the pins alone,"
        f" {'at least ' * bool(context.sample)}{pins.rates()[1]} of those"
    )
    result.require(score.is_enough(bool(size)), f"{score.survived} mutants survive")
    if not context.sample:
        missed = f"the pins alone kill under {MIN_PINS_PERCENT} % of the mutants"
        result.require(
            pins.killed * 100 >= MIN_PINS_PERCENT * (pins.killed + pins.survived), missed
        )
    header = ["core", "mutants", "killed", "equivalent", "survived", "raw", "filtered"]
    header += ["killed by the pins alone", "raw", "filtered"]
    result.details = report.table(header, [*rows, row("all", score, pins)])
    if context.sample:
        result.details += ["The short form gives the pins only a few tests for each mutant.", ""]
    if survivors:
        result.details += report.table(["core", "survivor", "change", "source", "why"], survivors)
    result.details += [f"Seed {context.mutant_seed}. mutants.md lists every mutant.", ""]
    everything = report.table(
        ["core", "place", "change", "fate", "killed by", "by the pins alone"], listing
    )
    report.save(context.out / "mutants.md", "\n".join(everything))
    return result
