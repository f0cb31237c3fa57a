"""Measures the figures of docs/benchmarks.md, and prints them as Markdown.

Every run has one thread. All measures but `small` need the circuits of `voltplan fetch`.
"""

import argparse
import json
import math
import os
import random
import statistics
import subprocess
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
REFUSED = 2

Size = tuple[int, int]


@dataclass
class Run:
    status: int
    cpu_seconds: float
    search_seconds: float = math.nan
    # Infinite unless the floorplan is legal.
    cost: float = math.inf


@dataclass
class Bench:
    voltplan: str
    circuits: Path
    seeds: int
    effort: float
    outlines: list[str]

    def run(self, design: Path, *settings: str) -> Run:
        with tempfile.TemporaryDirectory() as out:
            command = [self.voltplan, "run", str(design), "--out", out, "--threads=1", "--quiet"]
            command += [f"--set={setting}" for setting in settings]
            child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
            message = child.stderr.read().decode() if child.stderr else ""
            _, status, usage = os.wait4(child.pid, 0)
            run = Run(os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime)
            if run.status == REFUSED and "not fit" in message:
                return run
            if run.status not in (0, 1):
                raise SystemExit(f"{' '.join(command)}\n{message}")
            result = json.loads(Path(out, "result.json").read_text())
            run.search_seconds = result["run"]["seconds"]
            run.cost = result["metrics"]["cost"] if run.status == 0 else math.inf
            return run

    def runs(self, circuit: str, *settings: str) -> list[Run]:
        """One run for each seed. `circuit` is a name such as `gsrc/hard/n100`."""
        common = ["design.pads=scaled", *settings]
        design = self.circuits / circuit
        return [self.run(design, f"search.seed={n + 1}", *common) for n in range(self.seeds)]


def islands(circuit: str, is_fixed: bool = True) -> list[str]:
    table = ROOT / "benchmarks/power" / f"{Path(circuit).name}.islands.toml"
    outline = ["outline.whitespace=0.15"] if is_fixed else []
    return [f"design.power={table}", "voltage.islands=4", *outline]


def median(runs: list[Run], field: str) -> float:
    return float(statistics.median(getattr(run, field) for run in runs))


def legal(runs: list[Run]) -> str:
    if all(run.status == REFUSED for run in runs):
        return "none exists"
    return f"{sum(run.status == 0 for run in runs)}/{len(runs)}"


def row(cells: Iterable[object]) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*names: str) -> None:
    row(names)
    row(["---"] + ["--:"] * (len(names) - 1))


def compare(bench: Bench) -> None:
    """How much dearer B*-trees are than slicing trees."""
    tight, loose = ["outline.whitespace=0.1"], ["outline.whitespace=0.15"]
    heading("circuit", "problem", "B* cost over slicing", "slicing CPU", "B* CPU", "legal")
    for circuit, problem, settings in [
        ("gsrc/hard/n30", "10% whitespace", tight),
        ("mcnc/hard/ami49", "15% whitespace", loose),
        ("gsrc/hard/n100", "10% whitespace", tight),
        ("gsrc/hard/n100", "5% whitespace", ["outline.whitespace=0.05"]),
        ("gsrc/hard/n100", "free outline", []),
        ("gsrc/hard/n100", "4 islands", islands("n100")),
        ("gsrc/soft/n100", "10% whitespace", tight),
        ("gsrc/hard/n300", "10% whitespace", tight),
    ]:
        polish, bstar = (
            bench.runs(
                circuit, f"search.representation={name}", f"search.effort={bench.effort}", *settings
            )
            for name in ("polish", "bstar")
        )
        excess = math.expm1(median(bstar, "cost") - median(polish, "cost"))
        times = [f"{median(runs, 'cpu_seconds'):.1f} s" for runs in (polish, bstar)]
        row([f"`{circuit}`", problem, f"{excess:+.1%}", *times, legal(polish + bstar)])


def mcnc(bench: Bench) -> None:
    """How often the hard MCNC circuits end legal with islands at 15% whitespace."""
    heading("circuit", "aspect 1", "aspect 2", "aspect 3")
    for name in ("apte", "xerox", "hp", "ami33", "ami49"):
        settings = [f"search.effort={bench.effort}", *islands(name)]
        runs = (
            bench.runs(f"mcnc/hard/{name}", f"outline.aspect={a}", *settings) for a in (1, 2, 3)
        )
        row([name, *map(legal, runs)])


def dissection(size: Size, blocks: int, generator: random.Random) -> list[Size]:
    """Rectangles that fill `size`, made by straight cuts and by wheels of five."""

    def share(length: int, low: float, high: float) -> int:
        return round(length * generator.uniform(low, high))

    pieces = [size]
    while len(pieces) < blocks:
        pieces.sort(key=math.prod)
        width, height = pieces.pop()
        if len(pieces) + 5 <= blocks and generator.random() < 0.5:
            left, right = share(width, 0.2, 0.4), share(width, 0.6, 0.8)
            low, high = share(height, 0.2, 0.4), share(height, 0.6, 0.8)
            pieces += [(right, low), (width - right, high), (width - left, height - high)]
            pieces += [(left, height - low), (right - left, high - low)]
        elif generator.random() < width / (width + height):
            part = share(width, 0.25, 0.75)
            pieces += [(part, height), (width - part, height)]
        else:
            part = share(height, 0.25, 0.75)
            pieces += [(width, part), (width, height - part)]
    generator.shuffle(pieces)
    return pieces


def planted(blocks: int, whitespace: float, seed: int) -> str:
    """A design that is known to fit its outline."""
    generator = random.Random(100 * seed + blocks)
    size = (1000, generator.choice([1000, 2000, 3000]))
    width, height = (side * math.sqrt(1 + whitespace) for side in size)
    lines = ["[outline]", f"width = {width}", f"height = {height}", "[blocks]"]
    for index, (across, up) in enumerate(dissection(size, blocks, generator)):
        lines.append(f"b{index} = {{ width = {across}, height = {up} }}")
    lines.append("[nets]")
    for index in range(2 * (blocks - 1)):
        lines.append(f"n{index} = {[f'b{block}' for block in generator.sample(range(blocks), 2)]}")
    return "\n".join(lines)


def small(bench: Bench) -> None:
    """How often designs of 1 to 15 blocks end legal where a packing is known."""
    names = ("polish", "bstar", "auto")
    heading("whitespace", *(f"`{name}`" for name in names))
    with tempfile.TemporaryDirectory() as folder:
        design = Path(folder, "planted.toml")
        for whitespace in (0.15, 0.05, 0.0):
            runs: dict[str, list[Run]] = {name: [] for name in names}
            for blocks in range(1, 16):
                for seed in range(bench.seeds):
                    design.write_text(planted(blocks, whitespace, seed))
                    for name in names:
                        choice = f"search.representation={name}"
                        runs[name].append(
                            bench.run(design, choice, f"search.effort={bench.effort}")
                        )
            row([f"{whitespace:.0%}", *map(legal, runs.values())])


def quickest(bench: Bench, circuit: str, settings: list[str], cost: float) -> list[Run] | None:
    """The quickest runs of the default search that are all legal, and reach `cost` in the median."""
    good: list[list[Run]] = []
    # Too little effort ends illegal and has to recover, so the least effort need not be quickest.
    for effort in (1e-6 * 4**power for power in range(11)):
        runs = bench.runs(circuit, f"search.effort={effort}", *settings)
        if all(run.status == 0 for run in runs) and median(runs, "cost") <= cost:
            good.append(runs)
        if len(good) == 3:
            break
    return min(good, key=lambda runs: median(runs, "search_seconds"), default=None)


def paper(bench: Bench) -> None:
    """How much sooner the default search reaches the final cost of the `paper` preset."""
    heading("circuit", "outline", "`paper` legal", "its time", "default", "its cost", "speed-up")
    for outline in bench.outlines:
        for name in ("n100", "n200", "n300"):
            circuit, settings = f"gsrc/hard/{name}", islands(name, outline == "fixed")
            effort = f"search.effort={bench.effort}"
            slow = bench.runs(circuit, "search.preset=paper", effort, *settings)
            cost, seconds = median(slow, "cost"), median(slow, "search_seconds")
            cells = [name, outline, legal(slow), f"{seconds:.2f} s"]
            if fast := quickest(bench, circuit, settings, cost):
                ours, excess = median(fast, "search_seconds"), median(fast, "cost") - cost
                cells += [
                    f"{1000 * ours:.1f} ms",
                    f"{math.expm1(excess):+.0%}",
                    f"{seconds / ours:.0f}",
                ]
            row(cells)


def main() -> None:
    measures = {"compare": compare, "mcnc": mcnc, "small": small, "paper": paper}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("--voltplan", default=str(ROOT / "target/release/voltplan"))
    parser.add_argument("--circuits", type=Path, default=ROOT / "benchmarks")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--effort", type=float, default=1.0)
    outlines = ["free", "fixed"]
    parser.add_argument(
        "--outlines", nargs="+", choices=outlines, default=outlines, help="for paper"
    )
    args = parser.parse_args()
    bench = Bench(args.voltplan, args.circuits.resolve(), args.seeds, args.effort, args.outlines)
    measures[args.measure](bench)


if __name__ == "__main__":
    main()
