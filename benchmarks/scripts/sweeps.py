"""Measures the figures of docs/benchmarks.md, and prints them as Markdown.

`speed` needs a machine with two idle cores, and `goals` the circuits of `voltplan fetch`.
"""

import argparse
import csv
import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# The first is the baseline.
GOALS_AND_WEIGHTS: dict[str, list[object]] = {
    "voltage.method": ["single"],
    "weights.power": [0.25, 0.5, 1, 1.5, 2, 3],
    "goal.min_power_saving": [0.1, 0.2, 0.25],
    "goal.max_wirelength_overhead": [0.05, 0.1],
}


@dataclass
class Measured:
    seconds: float
    peak_megabytes: float
    rows: list[dict[str, str]]


def sweep(voltplan: str, config: Path, swept: str, *options: str) -> Measured:
    """Sweeps `config` in a new folder. `swept` holds the lines of the [sweep] table."""
    with tempfile.TemporaryDirectory() as folder:
        file, out = Path(folder, "s.toml"), Path(folder, "out")
        file.write_text(f"[sweep]\nconfig = ['{config}']\n{swept}\n")
        command = [voltplan, "sweep", str(file), "--out", str(out), "--quiet", *options]
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command).pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            raise SystemExit(f"failed: {' '.join(command)}")
        with (out / "runs.csv").open() as table:
            return Measured(seconds, usage.ru_maxrss / 1024, list(csv.DictReader(table)))


def seeds(count: int) -> str:
    return f"search.seed = {{ from = 1, to = {count} }}"


def speed(args: argparse.Namespace) -> None:
    def seconds(threads: int) -> float:
        options = ["--set", "search.effort=0.05", "--threads", str(threads)]
        return sweep(args.voltplan, ROOT / "configs/demo.toml", seeds(100), *options).seconds

    one, two = map(statistics.median, zip(*[(seconds(1), seconds(2)) for _ in range(3)]))
    print("| one thread | two threads | speed-up |\n|--:|--:|--:|")
    print(f"| {one:.1f} s | {two:.1f} s | {one / two:.2f} |")


def memory(args: argparse.Namespace) -> None:
    config = ROOT / "tests/fixtures/tiny/tiny.toml"
    print("| runs | peak resident memory |\n|--:|--:|")
    for runs in (100, 1000, 10_000):
        options = ["--set", "search.effort=0.001", "--threads", "2"]
        peak = sweep(args.voltplan, config, seeds(runs), *options).peak_megabytes
        print(f"| {runs:,} | {peak:.1f} MB |", flush=True)


def goals(args: argparse.Namespace) -> None:
    print("| setting | saving | wirelength | over a single supply |\n|---|--:|--:|--:|")
    baseline = None
    for key, values in GOALS_AND_WEIGHTS.items():
        options = ["--set", f"search.effort={args.effort}"]
        rows = sweep(args.voltplan, args.config, f"{key} = {values}\n{seeds(3)}", *options).rows
        for value in map(str, values):
            saving, hpwl = (
                statistics.mean(float(row[name]) for row in rows if row[key] == value)
                for name in ("power_saving", "hpwl")
            )
            baseline = baseline or hpwl
            cells = f"{saving:.1%} | {hpwl:,.0f} | {hpwl / baseline - 1:.1%}"
            print(f"| `{key} = {value}` | {cells} |", flush=True)


def main() -> None:
    measures = {"speed": speed, "memory": memory, "goals": goals}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("--voltplan", default=str(ROOT / "target/release/voltplan"))
    parser.add_argument("--config", type=Path, default=ROOT / "configs/n100-hard.toml")
    parser.add_argument("--effort", type=float, default=0.05, help="of the searches of `goals`")
    args = parser.parse_args()
    args.config = args.config.resolve()
    measures[args.measure](args)


if __name__ == "__main__":
    main()
