"""Measures the routing figures of docs/benchmarks.md. It needs the circuits of `voltplan fetch`."""

import argparse
import json
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TRACKS = "routing.tracks=5"

Figures = dict[str, float]


@dataclass
class Bench:
    voltplan: str
    circuits: Path
    out: Path

    def figures(self, command: list[str | Path], *keys: str) -> Figures:
        line = [self.voltplan, *command, "--json", *(f"--set={key}" for key in keys)]
        done = subprocess.run(line, capture_output=True, text=True, check=False)
        # Routes that overflow have status 1.
        if done.returncode not in (0, 1):
            raise SystemExit(done.stderr)
        figures: Figures = json.loads(done.stdout)
        return figures

    def plan(self, circuit: str, seed: int, *keys: str) -> Figures:
        power = ROOT / f"benchmarks/power/{circuit}.islands.toml"
        common = [f"design.power={power}", "design.pads=scaled", "outline.whitespace=0.15"]
        command: list[str | Path] = ["run", self.circuits / "gsrc/hard" / circuit, "-o", self.out]
        return self.figures(command, *common, "search.effort=0.1", f"search.seed={seed}", *keys)

    def route(self, *keys: str) -> Figures:
        return self.figures(["route", self.out], *keys)


def power(bench: Bench) -> None:
    """What power-driven rerouting saves at the least capacity that routes."""
    for circuit in ("n100", "n300"):
        savings = []
        for seed in (1, 2, 3):
            bench.plan(circuit, seed)
            plain, driven = (bench.route(f"routing.power_driven={on}") for on in ("false", "true"))
            savings.append(1 - driven["wire_power"] / plain["wire_power"])
        print(f"{circuit}: {statistics.median(savings):.1%} less wire power", flush=True)


def congestion(bench: Bench) -> None:
    """What `weights.congestion` does at a capacity that overflows."""
    for weight in (0, 0.2):
        runs = [
            bench.plan("n100", seed, TRACKS, f"weights.congestion={weight}") | bench.route(TRACKS)
            for seed in range(1, 6)
        ]
        overflow, wire = (statistics.mean(run[key] for run in runs) for key in ("overflow", "hpwl"))
        print(f"weight {weight}: overflow {overflow:.0f}, wirelength {wire:,.0f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voltplan")
    parser.add_argument("--circuits", type=Path, default=ROOT / "benchmarks")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as out:
        bench = Bench(args.voltplan, args.circuits, Path(out))
        power(bench)
        congestion(bench)


if __name__ == "__main__":
    main()
