"""What every item is given, and what it gives back."""

import shutil
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from testbench import tools

Item = TypeVar("Item")
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Context:
    binary: Path
    out: Path
    jobs: int
    # The number of mutants in the short form, which also cuts the slow simulations short.
    sample: int | None
    mutant_seed: int
    # The number of mutants in the full form, if not all.
    mutants: int | None = None

    def folder(self, name: str) -> Path:
        """An empty folder for an item's files."""
        path = self.out / "work" / name
        shutil.rmtree(path, ignore_errors=True)
        path.mkdir(parents=True)
        return path

    def map(
        self, job: Callable[[Item], Answer], items: Iterable[Item], threads: int = 0
    ) -> list[Answer]:
        """Runs the job on each item, several at a time, and on the caller's account of CPU time."""
        pool, caller = ThreadPoolExecutor(threads or self.jobs), copy_context()
        try:
            return list(pool.map(lambda item: caller.copy().run(job, item), items))
        except KeyboardInterrupt:
            tools.stop_all()
            raise
        finally:
            pool.shutdown(cancel_futures=True)


@dataclass
class Result:
    """An item passes if it has no shortfall."""

    summary: str = ""
    shortfalls: list[str] = field(default_factory=list)
    # Lines of Markdown for the item's section of the report.
    details: list[str] = field(default_factory=list)

    def require(self, holds: bool, shortfall: str) -> None:
        if not holds:
            self.shortfalls.append(shortfall)

    def require_noticed(self, noticed: bool, fault: str) -> None:
        """An item that passes a planted fault shows nothing by passing the RTL."""
        self.require(noticed, f"the item missed its planted fault: {fault}")


def progress(text: str) -> None:
    print(f"  {text}", file=sys.stderr, flush=True)
