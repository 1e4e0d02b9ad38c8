"""The report, in Markdown."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from .context import Result


class Entry(NamedTuple):
    name: str
    # PASS, FAIL, or ERROR if the item could not be carried out.
    verdict: str
    cpu_seconds: float
    result: Result


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    def line(cells: Sequence[object]) -> str:
        texts = (" ".join(str(cell).split()).replace("|", "\\|") for cell in cells)
        return f"| {' | '.join(texts)} |"

    return [line(header), "|" + "---|" * len(header), *map(line, rows), ""]


def text(headline: str, entries: Sequence[Entry]) -> str:
    lines = [f"# Sign-off: {headline}", ""]
    lines += table(
        ["item", "verdict", "result", "CPU s"],
        [(name, verdict, result.summary, round(cpu)) for name, verdict, cpu, result in entries],
    )
    for entry in entries:
        shortfalls = ["- " + each.replace("\n", "\n  ") for each in entry.result.shortfalls]
        body = [*shortfalls, ""] * bool(shortfalls) + entry.result.details
        if body:
            lines += [f"## {entry.name}", "", *body]
    return "\n".join(lines)


def save(path: Path, contents: str) -> None:
    """Writes a file in one step."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(path.name + ".partial")
    partial.write_text(contents, "utf-8")
    partial.replace(path)
