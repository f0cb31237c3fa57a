"""The tables in docs/benchmarks.md. Run `voltplan fetch` first."""

import argparse
import json
import os
import re
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from quadtree import Chip, best_powers

POWER = Path(__file__).parents[1] / "power"
# The shares of the quadtree's greatest saving at which islands are counted.
SAVINGS = (0.25, 0.5, 0.75, 0.9, 1.0)
DOMAIN_KEYS = (
    "weights.fragmentation=0",
    "weights.fragmentation=0.1",
    "weights.fragmentation=0.3",
    "weights.fragmentation=1",
    "voltage.min_region=5",
)
PIN_KEYS = (
    "voltage.method=islands",
    "voltage.islands=2",
    'voltage.pins=[{x="100%",y="100%"},{x="100%",y="75%"}]',
    "search.effort=0.2",
)


@dataclass
class Bench:
    voltplan: str
    data: Path
    out: Path
    seeds: range

    def report(self, *arguments: str | Path) -> Any:
        command = [self.voltplan, *arguments, "--json"]
        return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)

    def plan(self, circuit: str, kind: str, seed: int, *keys: str) -> Path:
        """The folder of a result, `per-block` unless `keys` say otherwise. An old one is kept."""
        folder = self.out / re.sub(r"[^\w.=]+", "_", " ".join([circuit, kind, str(seed), *keys]))
        design = self.data / ("hbplus" if circuit.startswith("ibm") else "gsrc/hard") / circuit
        settings = [
            f"design.power={POWER / f'{circuit}.{kind}.toml'}",
            "design.pads=scaled",
            "outline.whitespace=0.15",
            "voltage.method=per-block",
            f"search.seed={seed}",
            *keys,
        ]
        if not (folder / "result.json").exists():
            options = [f"--set={setting}" for setting in settings]
            self.report("run", design, "--quiet", "--threads=1", "--out", folder, *options)
        return folder


def read(folder: Path) -> Any:
    return json.loads((folder / "result.json").read_text())


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def regroup(bench: Bench) -> None:
    shares = [f"{share:.0%}" for share in SAVINGS]
    heading("circuit", "seed", "saving", *shares, "ratio", "worse at", "free background")
    for circuit in ("n100", "n300"):
        for seed in bench.seeds:
            folder = bench.plan(circuit, "timing4", seed)
            baseline = best_powers(Chip.of(read(folder)))
            unsaved, least = baseline[0][1], baseline[-1][1]
            pairs, free = [], 0
            for share in SAVINGS:
                wanted = least + (1 - share) * (unsaved - least)
                theirs, power = next(point for point in baseline if point[1] <= wanted)
                command = ("regroup", folder, f"--budget={power}")
                pairs.append((bench.report(*command)["islands"], theirs))
                free += bench.report(*command, "--free-background")["islands"]
            curve = bench.report("regroup", folder)["curve"]
            worse = sum(
                not any(p["islands"] <= count and p["power"] <= power for p in curve)
                for count, power in baseline
            )
            ours, theirs = map(sum, zip(*pairs, strict=True))
            row(
                circuit,
                seed,
                f"{1 - least / unsaved:.1%}",
                *(f"{pair[0]} / {pair[1]}" for pair in pairs),
                f"{ours / theirs:.2f}",
                f"{worse} of {len(baseline)}",
                f"{free / theirs:.2f}",
            )


def domains(bench: Bench) -> None:
    columns = {"regions": ".1f", "fragmentation": ".0f", "corners": ".0f"}
    compare(bench, "timing2", (), DOMAIN_KEYS, columns)


def pins(bench: Bench) -> None:
    weights = tuple(f"weights.pin_distance={weight}" for weight in (0, 0.3, 1))
    compare(bench, "islands", PIN_KEYS, weights, {"pin_distance": ".0f"})


def compare(
    bench: Bench, kind: str, common: tuple[str, ...], keys: tuple[str, ...], columns: dict[str, str]
) -> None:
    """The means on n100 under each of `keys`. `columns` gives each metric's format."""
    columns = columns | {"power_saving": ".1%", "hpwl": ",.0f"}
    heading("key", *(f"`{column}`" for column in columns))
    for key in keys:
        runs = [read(bench.plan("n100", kind, seed, *common, key)) for seed in bench.seeds]
        means = {c: statistics.mean(run["metrics"][c] for run in runs) for c in columns}
        row(f"`{key}`", *(format(means[column], style) for column, style in columns.items()))


def speed(bench: Bench) -> None:
    heading(
        "result", "`supplies --count 3`", "`balance --rails 4`", "gap", "`regroup --islands 16`"
    )
    for circuit, kind in (("n300", "timing4"), ("n300", "islands"), ("ibm01", "islands")):
        keys = ["search.effort=0.1"] if kind == "islands" else []
        folder = bench.plan(circuit, kind, 1, *keys)
        cells = []
        for command in ("supplies --count=3", "balance --rails=4", "regroup --islands=16"):
            before = os.times()
            report = bench.report(*command.split(), folder)
            cells.append(f"{sum(os.times()[2:4]) - sum(before[2:4]):.2f} s")
            if "gap" in report:
                cells.append(f"{report['gap']:.2%}")
        row(f"{circuit}, `{kind}`", *cells)


def main() -> None:
    tables = {table.__name__: table for table in (regroup, domains, pins, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voltplan")
    parser.add_argument("--table", choices=tables, action="append", help="default: all")
    parser.add_argument("--data", type=Path, default=Path("benchmarks"))
    parser.add_argument("--out", type=Path, default=Path("out/supplies"))
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    bench = Bench(args.voltplan, args.data, args.out, range(1, args.seeds + 1))
    for name in args.table or tables:
        tables[name](bench)


if __name__ == "__main__":
    main()
