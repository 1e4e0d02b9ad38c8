"""Starts other programs, and installs them."""

import os
import shlex
import subprocess
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TOOLS = Path(os.environ.get("LM12XX_TOOLS") or ROOT / ".tools").absolute()
VENV = TOOLS / "venv/bin"
CURRENT_VERILATOR = TOOLS / "verilator-current/bin/verilator"

Command = Sequence[str | Path]

_running: set[subprocess.Popen[str]] = set()
_stopping = False


class ToolError(Exception):
    """A tool is missing, failed or said something unexpected, so there is no verdict."""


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
    if _stopping:
        raise ToolError("interrupted")
    try:
        process = subprocess.Popen(
            words,
            cwd=cwd,
            env={**os.environ, "PATH": path, **(env or {})},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        raise ToolError(f"cannot start {words[0]}: {error}") from error

    _running.add(process)
    try:
        stdout, stderr = process.communicate(timeout=seconds)
    except subprocess.TimeoutExpired:
        raise ToolError(f"`{shlex.join(words)}` took over {seconds:.0f} s") from None
    finally:
        _running.discard(process)
        process.kill()
        process.wait()

    if process.returncode not in statuses:
        tail = "\n".join((stdout + stderr).splitlines()[-15:])
        raise ToolError(f"`{shlex.join(words)}` exited with {process.returncode}:\n{tail}")
    return subprocess.CompletedProcess(words, process.returncode, stdout, stderr)


def stop_all() -> None:
    """Ends what `run` has started, and lets it start no more."""
    global _stopping
    _stopping = True
    for process in list(_running):
        process.kill()


def install(needs: Sequence[str]) -> None:
    """Each need is a line of arguments for tools/install.sh."""
    for need in needs:
        run([ROOT / "tools/install.sh", *need.split()])


def yosys(script: Sequence[str], cwd: Path) -> None:
    """Runs Yosys commands. Their paths are relative to `cwd`, since few of them take spaces."""
    run(["yosys", "-q", "-p", "; ".join(script)], cwd=cwd)


def version(command: Command) -> str:
    """The first line that a program prints about itself."""
    ran = run(command)
    return (ran.stdout or ran.stderr).splitlines()[0].strip()
