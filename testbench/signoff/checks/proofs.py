"""The proofs of testbench/formal, each with its cover and its planted bug."""

import json
import sys
from pathlib import Path

from testbench.tools import ROOT, run

from .. import design, report
from ..context import Context, Result

NEEDS = ["apt yosys yosys-abc:yosys"]


def check(context: Context) -> Result:
    flags: list[str | Path] = ["--rtl", design.RTL, "--out", context.folder("proofs"), "--json"]
    script = ROOT / "testbench/formal/prove.py"
    ran = run([sys.executable, script, *flags, "--jobs", str(context.jobs)], statuses=(0, 1))
    proofs = json.loads(ran.stdout)["proofs"]

    result = Result()
    chips: dict[tuple[str, ...], list[str]] = {}
    for proof in proofs:
        outcome = (proof["proof"], proof["cover"], proof["planted_bug"])
        result.require(
            proof["verdict"] == "pass" and outcome == ("proved", "reached", "refuted"),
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
    result.require(bool(proofs) and ran.returncode == 0, f"{script} did not pass")
    result.details = report.table(
        ["property", "reach", "proof", "cover", "planted bug", "cores"],
        [(*row, " ".join(names)) for row, names in chips.items()],
    )
    return result
