"""The tests that are too long for `make test` pass. Most of them plant faults in the RTL."""

import os
import re
import sys

from testbench.tools import ROOT, run

from .. import report
from ..context import Context, Result

NEEDS = ["rust verilator python yosys yosys-current apt iverilog vcd2fst:gtkwave"]

MARKED = r'#\[ignore = "a campaign of the sign-off"\]\s+fn (\w+)'
# The packages and the C++ flags are those of `make test`, so that its builds serve.
CARGO_TEST = ["cargo", "test", "--locked", "--workspace", "--test", "it"]
ENVIRONMENT = {"LM12XX_CXX_FLAGS": os.environ.get("LM12XX_CXX_FLAGS", "-O1")}
PROOF_RUNNER = "testbench/formal/test_prove.py"


def failure(name: str) -> str | None:
    if name == PROOF_RUNNER:
        ran = run([sys.executable, ROOT / name], statuses=(0, 1))
        return f"{name} fails:\n{ran.stdout}{ran.stderr}" if ran.returncode else None
    ran = run([*CARGO_TEST, "--", "--ignored", name], env=ENVIRONMENT, statuses=(0, 101))
    if ran.returncode:
        return f"{name} fails:\n{ran.stdout[ran.stdout.rfind('running ') :]}"
    return None if f"{name} ... ok" in ran.stdout else f"{name} did not run"


def assess(context: Context) -> Result:
    sources = sorted(ROOT.glob("crates/*/tests/it/**/*.rs"))
    marked = [name for path in sources for name in re.findall(MARKED, path.read_text("utf-8"))]
    names = [*marked, PROOF_RUNNER]
    run([*CARGO_TEST, "--no-run"])
    failures = [found for found in context.map(failure, names) if found]
    result = Result(f"{len(names) - len(failures)} of {len(names)} long tests pass", failures)
    result.require(bool(marked), "no test is marked as a campaign")
    result.details = report.table(["test"], [[name] for name in names])
    return result
