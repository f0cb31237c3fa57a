"""Compares `voltplan thermal` with HotSpot's steady grids, and on request with its speed.

Each folder of `cases` has `hotspot.config`, `power.ptrace`, `grid.steady.gz`, and `die.flp` or
`layers.lcf`. The status is 1 if a cell is off by more than 0.02 K, or if heat is lost.
"""

import argparse
import gzip
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TOLERANCE = 0.02
REPEATS = 7


def cells(text: str) -> list[float]:
    return [float(line.split()[1]) for line in text.splitlines() if line[:1].isdigit()]


def seconds(command: list[str], folder: Path) -> float:
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def compare(voltplan: Path, hotspot: Path | None, case: Path, scratch: Path) -> bool:
    is_stack, grid = (case / "layers.lcf").exists(), str(scratch / "grid")
    ours = [str(voltplan), "thermal", "layers.lcf" if is_stack else "die.flp", "--json"]
    ours += ["--power", "power.ptrace", "--config", "hotspot.config", "--grid-out", grid]
    report = json.loads(subprocess.check_output(ours, cwd=case))
    reference = cells(gzip.decompress((case / "grid.steady.gz").read_bytes()).decode())
    worst = max(abs(a - b) for a, b in zip(cells(Path(grid).read_text()), reference, strict=True))
    lost = abs(report["heat_out"] / report["watts"] - 1)
    line = f"{case.name}: {len(reference):,} cells within {worst:.3f} K, heat within {lost:.0e}"
    if hotspot:
        theirs = [str(hotspot), "-c", "hotspot.config", "-p", "power.ptrace"]
        theirs += ["-steady_file", str(scratch / "blocks"), "-grid_steady_file", grid]
        theirs += (
            ["-f", "die0.flp", "-grid_layer_file", "layers.lcf"] if is_stack else ["-f", "die.flp"]
        )
        pairs = [(seconds(ours, case), seconds(theirs, case)) for _ in range(REPEATS)]
        own, other = (statistics.median(times) for times in zip(*pairs))
        line += f"; {own:.3f} s against {other:.3f} s, {other / own:.1f} times as fast"
    print(line)
    return worst <= TOLERANCE and lost < 1e-6


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voltplan", type=Path)
    parser.add_argument("cases", type=Path)
    parser.add_argument("--hotspot", type=Path, help="HotSpot 6.0's program, to time it")
    args = parser.parse_args()
    programs = args.voltplan.resolve(), args.hotspot and args.hotspot.resolve()
    cases = sorted(path.parent for path in args.cases.glob("*/grid.steady.gz"))
    with tempfile.TemporaryDirectory() as scratch:
        agreed = [compare(*programs, case, Path(scratch)) for case in cases]
    return not (agreed and all(agreed))


if __name__ == "__main__":
    sys.exit(main())
