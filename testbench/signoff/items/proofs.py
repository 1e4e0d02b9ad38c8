"""The proofs of testbench/formal, each with its cover and its planted bug."""

import json
import sys
from pathlib import Path

from testbench.chips import CHIPS
from testbench.tools import ROOT, run

from .. import report
from ..context import Context, Result

NEEDS = ["apt yosys yosys-abc:yosys"]


def assess(context: Context) -> Result:
    flags: list[str | Path] = ["--out", context.folder("proofs"), "--json", "--jobs", "1"]
    flags += ["--bugs-once"] if context.sample else []
    script = ROOT / "testbench/formal/prove.py"
    runs = context.map(
        lambda chip: run([sys.executable, script, "--chip", chip.name, *flags], statuses=(0, 1)),
        CHIPS,
    )
    proofs = [proof for ran in runs for proof in json.loads(ran.stdout)["proofs"]]

    result = Result()
    chips: dict[tuple[str, ...], list[str]] = {}
    for proof in proofs:
        outcome = (proof["proof"], proof["cover"], proof["planted_bug"])
        wanted = ("proved", "reached", "refuted" if proof["bug"] else "skipped")
        result.require(
            proof["verdict"] == "pass" and outcome == wanted,
            "{} on the {}: proof {}, cover {}, planted bug {}".format(
                proof["name"], proof["chip"], *outcome
            ),
        )
        reach = "bounded" if proof["bounded"] else "unbounded"
        chips.setdefault((proof["name"], reach, *outcome), []).append(proof["chip"])

    bounded = sum(proof["bounded"] for proof in proofs)
    result.summary = (
        f"{len(proofs) - len(result.shortfalls)} of {len(proofs)} hold; {bounded} are bounded"
    )
    result.require(
        bool(proofs) and not any(ran.returncode for ran in runs), f"{script} did not pass"
    )
    result.details = report.table(
        ["property", "reach", "proof", "cover", "planted bug", "cores"],
        [(*row, " ".join(names)) for row, names in chips.items()],
    )
    return result
