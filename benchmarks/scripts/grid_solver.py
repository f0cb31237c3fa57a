"""The solver's figures in docs/benchmarks.md. Needs ngspice and a quiet machine."""

import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path


def measure(*command: str | Path) -> tuple[float, str]:
    """Runs a command, and returns its CPU seconds with a description of what it took."""
    start = time.perf_counter()
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    wall, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    if status != 0:
        raise SystemExit(f"{command} failed")
    return cpu, f"{cpu:.2f} s of CPU, {wall:.2f} s in all, {usage.ru_maxrss >> 10} MB"


def voltages(path: Path) -> dict[str, float]:
    rows = (line.split() for line in path.read_text().splitlines())
    return {node.lower(): float(value) for node, value in rows}


def ibm(voltplan: str, deck: Path, scratch: Path) -> None:
    _, cost = measure(voltplan, "solve", deck, "--out", scratch / "voltages")
    ours = voltages(scratch / "voltages")
    published = voltages(deck.with_suffix(".solution"))
    published["0"] = published.pop("g")
    error = max(abs(ours[node] - voltage) for node, voltage in published.items())
    print(f"{deck.stem}: {len(published)} nodes within {error * 1e6:.2f} uV; {cost}")
    side_by_side(voltplan, deck)


def side_by_side(voltplan: str, deck: Path) -> None:
    ours, our_cost = measure(voltplan, "solve", deck)
    theirs, their_cost = measure("ngspice", "-b", deck)
    print(f"{deck.name}: voltplan {our_cost}; ngspice {their_cost}")
    print(f"{deck.name}: {theirs / ours:.0f} times as fast")


def mesh(voltplan: str, lines: int, scratch: Path) -> Path:
    """Analyses a square mesh over the built-in SoC, and returns its deck."""
    result, folder = scratch / "result", scratch / f"mesh{lines}"
    single = ["--set=voltage.method=single", "--set=search.effort=0.1"]
    measure(voltplan, "run", *single, "--out", result)
    side = json.loads((result / "result.json").read_text())["outline"]["width"]
    pitch = side / (lines - 1)
    keys = [f"pitch={pitch}", f"width={pitch / 2}", "pads=ring", "sheet_resistance=0.01"]
    keys += ["current_limit=1000", "pad_current=1000"]
    options = [f"--set=technology.{key}" for key in keys]
    _, cost = measure(voltplan, "grid", result, "--out", folder, *options)
    (supply,) = json.loads((folder / "grid.json").read_text())["supplies"]
    print(f"grid with {supply['nodes']} nodes, files written: {cost}")
    return folder / str(supply["spice"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voltplan")
    parser.add_argument("--ibm", type=Path, help="ibmpg1.spice, beside its .solution")
    parser.add_argument("--dense", action="store_true", help="also race on a full mesh")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        if arguments.ibm:
            ibm(arguments.voltplan, arguments.ibm, scratch)
        mesh(arguments.voltplan, 1000, scratch)
        if arguments.dense:
            side_by_side(arguments.voltplan, mesh(arguments.voltplan, 165, scratch))


if __name__ == "__main__":
    main()
