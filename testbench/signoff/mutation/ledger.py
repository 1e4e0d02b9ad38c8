"""What is known about each mutant, kept between runs."""

import hashlib
import json
import threading
import time
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path

from testbench.tools import ROOT

from .. import report

VERSION = 2
_PROVER = [
    *(Path(__file__).with_name(name) for name in ("equivalence.py", "netlist.py")),
    *sorted(ROOT.glob("crates/prove/src/**/*.rs")),
    *sorted(ROOT.glob("crates/synth/src/**/*.rs")),
]


def digest(paths: Iterable[Path]) -> str:
    parts = (hashlib.sha256(path.read_bytes()).digest() for path in paths)
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


@dataclass
class Record:
    # The test that killed it last. With other stimulus it is only the first one to try.
    killer: str | None = None
    # The digest of the stimulus on which `killer`, or the lack of one, is a verdict.
    stimulus: str | None = None
    # The same for the pins alone.
    pins_killer: str | None = None
    pins_stimulus: str | None = None
    # The prover's digest, its answer, and the time limit that it had.
    prover: str | None = None
    answer: str = "unknown"
    seconds: int = 0


@dataclass
class Ledger:
    """Records go by a mutant's key, which changes with the RTL."""

    path: Path
    stimulus: str
    prover: str = digest(_PROVER)
    _records: dict[str, Record] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)
    _saved: float = 0

    def __post_init__(self) -> None:
        try:
            stored = json.loads(self.path.read_bytes())
            if stored["version"] == VERSION:
                self._records = {key: Record(**each) for key, each in stored["mutants"].items()}
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            pass  # It only saves work.

    def __getitem__(self, key: str) -> Record:
        with self._lock:
            record = self._records.setdefault(key, Record())
            if record.prover != self.prover:
                record.prover, record.answer, record.seconds = self.prover, "unknown", 0
            return record

    def save(self, unless_within: float = 0) -> None:
        with self._lock:
            if time.monotonic() - self._saved >= unless_within:
                mutants = {key: asdict(record) for key, record in self._records.items()}
                report.save(self.path, json.dumps({"version": VERSION, "mutants": mutants}))
                self._saved = time.monotonic()
