"""How `replay` and `check` grow with their input: capture_scaling.py LM12XX [TRANSFERS]."""

import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

SAMPLE_NS = 250
VCD_HEADER = """$timescale 1 ns $end
$var wire 1 ! SCL $end
$var wire 1 " SDA $end
$enddefinitions $end
"""
SR_METADATA = """[device 1]
capturefile=logic-1
samplerate=4 MHz
probe1=SCL
probe2=SDA
unitsize=1
"""


def levels(transfers: int) -> Iterator[tuple[int, int, int]]:
    """Nanoseconds, SCL and SDA of writes to DAC1 at 400 kHz."""
    now = 0
    for index in range(transfers):
        steps = [(1, 1, 2000), (1, 0, 1000)]
        for bit in f"{0xDC:08b}0{0x04:08b}0{index % 256:08b}00":
            steps += [(0, int(bit), 1500), (1, int(bit), 1000)]
        for scl, sda, length in steps:
            yield now, scl, sda
            now += length
    yield now, 1, 1
    yield now + 2000, 1, 1


def write_captures(folder: Path, transfers: int) -> None:
    """The same bus in each format. Nothing is held in memory, which a child would inherit."""
    with (folder / "bus.vcd").open("w") as vcd, (folder / "bus.csv").open("w") as csv:
        vcd.write(VCD_HEADER)
        csv.write("Time [s],SCL,SDA\n")
        for ns, scl, sda in levels(transfers):
            vcd.write(f'#{ns}\n{scl}!\n{sda}"\n')
            csv.write(f"{ns / 1e9:.9f},{scl},{sda}\n")
    with zipfile.ZipFile(folder / "bus.sr", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("metadata", SR_METADATA)
        with archive.open("logic-1", "w") as samples:
            for (ns, scl, sda), (end, _, _) in pairwise(levels(transfers)):
                samples.write(bytes([scl | sda << 1]) * ((end - ns) // SAMPLE_NS))


def write_dump(folder: Path, lm12xx: str, transfers: int) -> None:
    """The model's own waveform, with its inputs and outputs moved into one scope."""
    scenario = f"chip lm1262\ni2c 400kHz\nrepeat {transfers}\nwrite DAC1 0x55\nend\n"
    (folder / "t.scn").write_text(scenario)
    run([lm12xx, "run", "t.scn", "--only", "model", "--waves", "t.vcd"], folder)
    with (folder / "t.vcd").open() as source, (folder / "dump.vcd").open("w") as dump:
        for line in source:
            dump.write(line.replace("module inputs", "module model"))


def run(command: list[str], folder: Path) -> tuple[float, float]:
    """The processor seconds and the peak megabytes of a command that must succeed."""
    quiet = subprocess.DEVNULL
    child = subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet)
    _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode != 0:
        sys.exit(f"failed: {' '.join(command)}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def measure(lm12xx: str, transfers: int) -> dict[str, tuple[float, float, float]]:
    """The file's megabytes, the seconds and the peak megabytes of each command."""
    results = {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_captures(folder, transfers)
        write_dump(folder, lm12xx, transfers // 20)
        for stem in ("bus", "dump"):
            run(["vcd2fst", f"{stem}.vcd", f"{stem}.fst"], folder)
        replays = [f"replay bus.{ending} --only model" for ending in ("vcd", "csv", "sr", "fst")]
        for words in [*replays, "check dump.vcd", "check dump.fst"]:
            command = [lm12xx, *words.split(), "--chip", "lm1262"]
            seconds, peak = min(run(command, folder) for _ in range(3))
            results[words] = ((folder / command[2]).stat().st_size / 1e6, seconds, peak)
    return results


def main() -> None:
    lm12xx = str(Path(sys.argv[1]).resolve())
    transfers = int(sys.argv[2]) if len(sys.argv) > 2 else 5000
    usual, large = measure(lm12xx, transfers), measure(lm12xx, 10 * transfers)
    print("| command | file, MB | time | peak memory, MB |\n|---|---|---|---|")
    for words, (size, seconds, peak) in usual.items():
        big_size, big_seconds, big_peak = large[words]
        print(
            f"| `{words}` | {size:.2g} → {big_size:.3g} | {big_seconds / seconds:.1f} times "
            f"({big_seconds:.1f} s) | {peak:.0f} → {big_peak:.0f} |"
        )


if __name__ == "__main__":
    main()
