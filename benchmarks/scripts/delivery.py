"""The search's and the sizing's figures in docs/benchmarks.md."""

import argparse
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

# The hottest block's power density is up to this many times the coolest's.
DENSITY_RANGE = 10.0
VOLTAGE = 1.5

Figures = dict[str, float]


def report(voltplan: str, *arguments: str | Path) -> Any:
    command = [voltplan, *arguments, "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        raise SystemExit(done.stderr)
    return json.loads(done.stdout)


def write_power(voltplan: str, design: Path, scratch: Path) -> Path:
    """One supply, with each block's power density drawn log-uniformly."""
    report(voltplan, "run", design, "--set=search.effort=0.01", "--out", scratch)
    draw = random.Random(1)
    lines = [f"chip_voltage = {VOLTAGE}", "[blocks]"]
    for block in json.loads((scratch / "result.json").read_text())["blocks"]:
        power = block["width"] * block["height"] * DENSITY_RANGE ** draw.random()
        name = json.dumps(block["name"])
        lines.append(f"{name} = {{ voltages = [{VOLTAGE}], power = [{power}] }}")
    path = scratch / "power.toml"
    path.write_text("\n".join(lines) + "\n")
    return path


def measure(voltplan: str, design: Path, keys: list[str], weight: str, out: Path) -> Figures:
    """Plans with `weight`, and analyses what it is meant to lower; with none, everything."""
    options = [f"--set={key}" for key in keys] + [f"--set=weights.{weight}"] * bool(weight)
    metrics = report(voltplan, "run", design, "--threads=1", "--out", out, *options)
    figures = {"wire": metrics["hpwl"]}
    if not weight.startswith("decap"):
        (supply,) = report(voltplan, "grid", out)["supplies"]
        figures["drop mV"] = 1e3 * supply["worst_drop"]
    if not weight.startswith("ir_drop"):
        decap = report(voltplan, "decap", out)
        figures["decap nF"] = 1e9 * (decap["capacitance"] + decap["missing_capacitance"])
        figures["of it missing"] = 1e9 * decap["missing_capacitance"]
        for method in ("uniform", "zhao"):
            farads = decap[f"{method}_capacitance"]
            figures[f"{method} nF"] = math.inf if farads is None else 1e9 * farads
    return figures


def describe(figures: Figures) -> str:
    return ", ".join(f"{name} {value:.6g}" for name, value in figures.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voltplan")
    parser.add_argument("designs", nargs="+", type=Path)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--set", action="append", default=[], help="for every run")
    parser.add_argument("--weights", default=",ir_drop=0.3,decap=0.1", help="empty: none")
    arguments = parser.parse_args()
    for design in arguments.designs:
        with tempfile.TemporaryDirectory() as folder:
            scratch = Path(folder)
            power = write_power(arguments.voltplan, design, scratch)
            keys = [f"design.power={power}", "design.pads=scaled"]
            keys += ["outline.whitespace=0.15", *arguments.set]
            for weight in arguments.weights.split(","):
                runs = []
                for seed in range(1, arguments.seeds + 1):
                    own, out = [*keys, f"search.seed={seed}"], scratch / f"{weight}-{seed}"
                    runs.append(measure(arguments.voltplan, design, own, weight, out))
                    print(f"  {design.name} {weight} {seed}: {describe(runs[-1])}", file=sys.stderr)
                medians = {name: statistics.median(run[name] for run in runs) for name in runs[0]}
                print(f"{design.name} {weight or 'no weight'}: {describe(medians)}", flush=True)


if __name__ == "__main__":
    main()
