"""Measures the figures of docs/benchmarks.md, and prints them as Markdown.

It needs SciPy, and the circuits of `voltplan fetch`.
"""

import argparse
import json
import resource
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median

from timing_optimum import optimum

ROOT = Path(__file__).resolve().parents[2]
CASES = [f"n{blocks}-timing{voltages}" for blocks in (30, 100, 300) for voltages in (2, 4)]
ASSIGNERS = ["auto", "flow", "discrete-flow", "curves", "greedy"]

Figures = dict[str, float]


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def call(program: str, command: list[str], out: Path, *keys: str) -> Figures:
    """The metrics of a legal result, with its score and the CPU time that it took."""
    start = cpu_seconds()
    sets = [word for key in keys for word in ("--set", key)]
    line = [program, *command, "--out", str(out), "--quiet", "--json", *sets]
    figures: Figures = json.loads(subprocess.run(line, stdout=subprocess.PIPE, check=True).stdout)
    score = figures["hpwl"] * (1 - figures.get("power_saving", 0))
    return figures | {"score": score, "seconds": cpu_seconds() - start}


def measure(args: argparse.Namespace, case: str, seed: int, folder: Path) -> dict[str, Figures]:
    circuit = case.split("-")[0]
    design = f"design.path={(args.circuits / 'gsrc/hard' / circuit).resolve()}"
    power = f"design.power={ROOT / 'benchmarks/power' / case.replace('-', '.')}.toml"
    run = ["run", str(ROOT / f"configs/{case}.toml"), "--seed", str(seed), "--threads", "1"]
    found = {"together": call(args.voltplan, run, folder / "together", design)}
    found["islands"] = call(args.voltplan, run, folder / "k", design, "voltage.method=islands")
    call(args.voltplan, run, folder / "first", design, "design.power=")
    for assigner in ASSIGNERS:
        assign, key = ["assign", str(folder / "first")], f"voltage.assigner={assigner}"
        found[assigner] = call(args.voltplan, assign, folder / assigner, power, key)
    result = json.loads((folder / "together/result.json").read_text())
    report = json.loads((folder / "together/timing-report.json").read_text())
    least, bound = optimum(result, args.solver_seconds)
    found["together"] |= {"least": least, "proven": bound, "reported": report["power_bound"]}
    return found


def table(heads: list[str], rows: list[list[str]]) -> None:
    for cells in [heads, ["---"] * len(heads), *rows]:
        print("| " + " | ".join(cells) + " |")
    print()


def rows_of(case: str, runs: list[dict[str, Figures]]) -> dict[str, list[str]]:
    def mid(name: str, key: str) -> float:
        return median(run[name][key] for run in runs)

    def plan(name: str) -> list[str]:
        saving, score = mid(name, "power_saving"), mid(name, "score")
        return [f"{mid(name, 'hpwl'):,.0f}", f"{saving:.1%}", f"{score:,.0f}"]

    def above(key: str) -> str:
        return f"{median(run['together']['power'] / run['together'][key] - 1 for run in runs):.2%}"

    def effort(name: str) -> list[str]:
        return [f"{mid(name, 'level_shifters'):.0f}", f"{mid(name, 'seconds'):.1f}"]

    gain = f"{1 - mid('together', 'score') / mid('auto', 'score'):.1%}"
    gaps = [above(key) for key in ("least", "proven", "reported")]
    assigners = [f"{mid(a, 'power_saving'):.1%} ({mid(a, 'seconds'):.1f} s)" for a in ASSIGNERS]
    return {
        "planning": [case, *plan("together"), *plan("auto"), gain],
        "gaps": [case, *gaps, *effort("together")],
        "assigners": [case, *assigners],
        "islands": [case, *plan("islands"), *effort("islands")],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voltplan")
    parser.add_argument("cases", nargs="*", default=CASES)
    parser.add_argument("--circuits", type=Path, default=ROOT / "benchmarks")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--solver-seconds", type=float, default=120)
    args = parser.parse_args()
    tables = defaultdict(list)
    for case in args.cases:
        with tempfile.TemporaryDirectory() as folder:
            runs = [measure(args, case, seed + 1, Path(folder)) for seed in range(args.seeds)]
        for name, row in rows_of(case, runs).items():
            tables[name].append(row)
    plan, effort = ["wirelength", "saving", "score"], ["shifters", "CPU seconds"]
    table(["case", *plan, *(f"{head}, afterwards" for head in plan), "gain"], tables["planning"])
    table(["case", "over best found", "over proven", "over reported", *effort], tables["gaps"])
    table(["case", *ASSIGNERS], tables["assigners"])
    table(["case", *plan, *effort], tables["islands"])


if __name__ == "__main__":
    main()
