"""usage: inputs.py VOLTPLAN [utilisation | limits]

Prints the tables of docs/benchmarks.md.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

SIZES = [(10, 10), (20, 10), (15, 25), (30, 12)]
MACROS = 70
SEEDS = 20


def utilisation(program: str, folder: Path) -> None:
    print(f"| utilisation | legal seeds of {SEEDS} |\n|---|---|")
    for share in [0.015, 0.85, 0.90, 0.95]:
        lines = [f"outline.whitespace = {1 / share - 1}"]
        for index in range(MACROS):
            width, height = SIZES[index % len(SIZES)]
            lines.append(f"blocks.m{index} = {{ width = {width}, height = {height} }}")
            lines.append(f"nets.n{index} = ['m{index}', 'm{(index + 1) % MACROS}']")
        design = folder / "macros.toml"
        design.write_text("\n".join(lines))
        run = [program, "run", str(design), "-o", str(folder), "--set", "search.effort=0.1"]
        statuses = [
            subprocess.run([*run, "--seed", str(seed)], capture_output=True, check=False).returncode
            for seed in range(1, SEEDS + 1)
        ]
        print(f"| {share:.1%} | {statuses.count(0)} |", flush=True)


def limits(program: str, folder: Path) -> None:
    print("| blocks | nets | file | CPU seconds | peak memory |\n|---|---|---|---|---|")
    for blocks, nets in [(10_000, 60_000), (100_000, 2_500_000)]:
        stem = folder / "design"
        size = [f"--blocks={blocks}", f"--nets={nets}"]
        subprocess.run([program, "gen", "design", *size, "-o", stem], check=True)
        reader = subprocess.Popen([program, "info", stem], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(reader.pid, 0)
        if status:
            sys.exit("the design was not read")
        megabytes = stem.with_suffix(".nets").stat().st_size / 1e6
        seconds, memory = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e3
        print(f"| {blocks:,} | {nets:,} | {megabytes:.0f} MB | {seconds:.2f} | {memory:.0f} MB |")


def main(program: str, *names: str) -> None:
    for table in [utilisation, limits]:
        if not names or table.__name__ in names:
            with tempfile.TemporaryDirectory() as folder:
                table(program, Path(folder))


if __name__ == "__main__":
    main(*sys.argv[1:])
