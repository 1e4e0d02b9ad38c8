"""Starts other programs, and installs them."""

import os
import shlex
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO

ROOT = Path(__file__).resolve().parents[1]
TOOLS = Path(os.environ.get("LM12XX_TOOLS") or ROOT / ".tools").absolute()
VENV = TOOLS / "venv/bin"
CURRENT_VERILATOR = TOOLS / "verilator-current/bin/verilator"

Command = Sequence[str | Path]

# If this is set, `run` adds the CPU seconds of each program to it.
cpu_account: ContextVar[list[float]] = ContextVar("cpu_account")

_slots = threading.Semaphore(os.cpu_count() or 1)
_installing = threading.Lock()
_running: set[int] = set()
_stopping = False


class ToolError(Exception):
    """A tool is missing, failed or said something unexpected, so there is no verdict."""


def limit_jobs(jobs: int) -> None:
    """Lets `run` have this many programs going at a time, over all threads."""
    global _slots
    _slots = threading.Semaphore(jobs)


def _text_file() -> IO[str]:
    return tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace")


def _kill(pid: int) -> None:
    with suppress(ProcessLookupError):
        os.kill(pid, signal.SIGKILL)


def _ends_within(seconds: float, process: subprocess.Popen[bytes]) -> bool:
    start, timer = time.monotonic(), threading.Timer(seconds, _kill, [process.pid])
    _running.add(process.pid)
    timer.start()
    try:
        _, status, usage = os.wait4(process.pid, 0)
    finally:
        timer.cancel()
        _running.discard(process.pid)
    process.returncode = os.waitstatus_to_exitcode(status)
    cpu_account.get([]).append(usage.ru_utime + usage.ru_stime)
    return time.monotonic() - start < seconds


def run(
    command: Command,
    *,
    cwd: Path = ROOT,
    env: Mapping[str, str] | None = None,
    statuses: Collection[int] = (0,),
    seconds: float = 3600,
) -> subprocess.CompletedProcess[str]:
    """Runs a program to its end. An exit status outside `statuses` is an error."""
    words = [str(word) for word in command]
    path = os.pathsep.join([str(VENV), os.environ.get("PATH", os.defpath), str(TOOLS / "bin")])
    # Files and not pipes, so that the program can be waited for in the way that tells its CPU time.
    with _slots, _text_file() as out, _text_file() as err:
        if _stopping:
            raise ToolError("interrupted")
        try:
            process = subprocess.Popen(
                words,
                cwd=cwd,
                env={**os.environ, "PATH": path, **(env or {})},
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
            )
        except OSError as error:
            raise ToolError(f"cannot start {words[0]}: {error}") from error
        if not _ends_within(seconds, process):
            raise ToolError(f"`{shlex.join(words)}` took over {seconds:.0f} s")
        out.seek(0)
        err.seek(0)
        stdout, stderr = out.read(), err.read()

    if process.returncode not in statuses:
        tail = "\n".join((stdout + stderr).splitlines()[-15:])
        raise ToolError(f"`{shlex.join(words)}` exited with {process.returncode}:\n{tail}")
    return subprocess.CompletedProcess(words, process.returncode, stdout, stderr)


def stop_all() -> None:
    """Ends what `run` has started, and lets it start no more."""
    global _stopping
    _stopping = True
    for pid in list(_running):
        _kill(pid)


def install(needs: Sequence[str]) -> None:
    """Each need is a line of arguments for tools/install.sh."""
    with _installing:
        for need in needs:
            run([ROOT / "tools/install.sh", *need.split()])


def yosys(script: Sequence[str], cwd: Path) -> None:
    """Runs Yosys commands. Their paths are relative to `cwd`, since few of them take spaces."""
    run(["yosys", "-q", "-p", "; ".join(script)], cwd=cwd)


def version(command: Command) -> str:
    """The first line that a program prints about itself."""
    ran = run(command)
    return (ran.stdout or ran.stderr).splitlines()[0].strip()
