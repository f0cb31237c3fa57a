"""Measures the figures of docs/benchmarks.md, and writes them into that page and its plot.

Needs the circuits of `voltplan fetch` and two idle cores. Finished runs are kept in `--runs` and
not repeated, so empty that folder after a change to the program.
"""

import argparse
import csv
import json
import os
import random
import re
import statistics
import subprocess
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from race_plot import draw

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs/benchmarks.md"
POWER = ROOT / "benchmarks/power"
LARGE_GSRC = ("n100", "n200", "n300")
# The blocks of each circuit, and the width and height of its rows.
HB_PLUS = {"ibm01": (911, 2295, 2304), "ibm02": (1471, 3256, 3248), "ibm07": (1120, 3851, 3840)}

Settings = dict[str, object]
Figures = dict[str, float]
Table = list[list[str]]

# Saving and dead space in per cent, and seconds, for K = 0 to 6: table 3.3 of Ma's thesis.
MA_N100 = [
    (0.0, 1.1, 326),
    (12.6, 2.3, 334),
    (16.1, 5.2, 368),
    (21.6, 5.6, 397),
    (26.4, 6.5, 438),
    (32.4, 7.2, 452),
    (40.2, 7.3, 492),
]


@dataclass
class Bench:
    voltplan: str
    data: Path
    runs: Path
    seeds: int

    def run(self, name: str, design: Path, settings: Settings, seed: int, threads: int) -> Figures:
        out = self.runs / name / str(seed)
        record = out / "measured.json"
        if not record.exists():
            command = [self.voltplan, "run", str(design), "--out", str(out), "--quiet"]
            command += ["--seed", str(seed), "--threads", str(threads)]
            command += [f"--set={key}={value}" for key, value in settings.items()]
            process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
            if os.waitstatus_to_exitcode(status) not in (0, 1):
                raise SystemExit(f"failed: {' '.join(command)}")
            record.write_text(json.dumps({"legal": status == 0, "mb": usage.ru_maxrss / 1024}))
        result = json.loads((out / "result.json").read_text())
        figures: Figures = result["metrics"] | result["run"] | json.loads(record.read_text())
        return figures

    def repeat(
        self, name: str, design: Path, settings: Settings, seeds: int = 0, threads: int = 2
    ) -> list[Figures]:
        """Runs that must all be legal."""
        count = seeds or self.seeds
        runs = [self.run(name, design, settings, seed + 1, threads) for seed in range(count)]
        if not all(run["legal"] for run in runs):
            raise SystemExit(f"{name} has an illegal run")
        return runs

    def circuit(self, name: str, blocks: str = "hard") -> Path:
        return self.data / ("gsrc" if name.startswith("n") else "mcnc") / blocks / name

    def generated(self, blocks: int) -> Path:
        stem = self.runs / f"generated-{blocks}"
        command = [self.voltplan, "gen", "design", "--blocks", str(blocks), "--out", str(stem)]
        if not stem.with_suffix(".blocks").exists():
            subprocess.run(command, check=True, capture_output=True)
        return stem


def median(runs: list[Figures], key: str) -> float:
    return statistics.median(run[key] for run in runs)


def spread(runs: list[Figures], key: str, style: str = ",.0f") -> str:
    values = [run[key] for run in runs]
    return f"{median(runs, key):{style}} ({min(values):{style}} to {max(values):{style}})"


def framed(whitespace: float) -> Settings:
    return {"design.pads": "scaled", "outline.whitespace": whitespace}


def wire(bench: Bench) -> Table:
    table = [["circuit", "blocks", "wirelength", "seconds"]]
    for blocks in ("hard", "soft"):
        for name in LARGE_GSRC:
            runs = bench.repeat(f"wire-{name}-{blocks}", bench.circuit(name, blocks), framed(0.1))
            table.append([name, blocks, spread(runs, "hpwl"), f"{median(runs, 'seconds'):.1f}"])
    return table


def stacks(bench: Bench) -> Table:
    table = [["circuit", "dies", "whitespace", "wirelength", "vias", "seconds"]]
    for name in ("n100", "n300"):
        for dies, whitespace in [(2, 0.15), (4, 0.25)]:
            settings = framed(whitespace) | {"stack.dies": dies}
            runs = bench.repeat(f"stack-{name}-{dies}", bench.circuit(name), settings)
            figures = [spread(runs, "hpwl"), f"{median(runs, 'tsvs'):,.0f}"]
            seconds = f"{median(runs, 'seconds'):.1f}"
            table.append([name, str(dies), f"{whitespace:.0%}", *figures, seconds])
    return table


def area(bench: Bench) -> Table:
    table = [["circuit", "dead space", "seconds"]]
    settings: Settings = {"design.pads": "ignored", "weights.wirelength": 0}
    for name in ("ami33", "ami49", "n100"):
        runs = bench.repeat(f"area-{name}-hard", bench.circuit(name), settings)
        table.append([name, spread(runs, "dead_space", ".2%"), f"{median(runs, 'seconds'):.1f}"])
    return table


def islands(bench: Bench) -> Table:
    table = [["circuit", "blocks", "table", "wirelength", "saving", "score", "seconds"]]
    cases = [(name, "hard", "islands") for name in ("n30", *LARGE_GSRC)]
    cases += [(name, "soft", "islands") for name in ("n100", "n300")]
    cases += [(name, "soft", "sleep") for name in LARGE_GSRC]
    for name, blocks, kind in cases:
        whitespace, weight = (0.15, 1) if blocks == "hard" else (0.02, 3)
        settings = framed(whitespace) | {"weights.power": weight}
        settings["design.power"] = POWER / f"{name}.{kind}.toml"
        runs = bench.repeat(f"{kind}-{name}-{blocks}", bench.circuit(name, blocks), settings)
        for run in runs:
            run["score"] = run["hpwl"] * (1 - run["power_saving"]) ** weight
        figures = [f"{median(runs, 'hpwl'):,.0f}", f"{median(runs, 'power_saving'):.1%}"]
        seconds = f"{median(runs, 'seconds'):.1f}"
        table.append([name, blocks, kind, *figures, spread(runs, "score"), seconds])
    return table


def by_k(bench: Bench) -> Table:
    table = [["K", "saving", "dead space", "seconds", "Ma: saving", "dead space", "seconds"]]
    settings: Settings = {"design.pads": "scaled", "design.power": POWER / "n100.sleep.toml"}
    settings |= {"weights.power": 3, "weights.area": 3, "search.effort": 0.5}
    for k, (saving, dead, seconds) in enumerate(MA_N100):
        design = bench.circuit("n100", "soft")
        runs = bench.repeat(f"k-{k}", design, settings | {"voltage.islands": k})
        ours = [f"{median(runs, key):.1%}" for key in ("power_saving", "dead_space")]
        ours.append(f"{median(runs, 'seconds'):.1f}")
        table.append([str(k), *ours, f"{saving}%", f"{dead}%", str(seconds)])
    return table


def paper(bench: Bench) -> Table:
    table = [["`weights.power`", "saving", "dead space"]]
    settings: Settings = {"design.pads": "scaled", "design.power": POWER / "n100.sleep.toml"}
    for weight in (1, 3):
        own = settings | {"search.preset": "paper", "weights.power": weight}
        runs = bench.repeat(f"paper-{weight}", bench.circuit("n100", "soft"), own)
        dead_space = f"{median(runs, 'dead_space'):.1%}"
        table.append([str(weight), spread(runs, "power_saving", ".1%"), dead_space])
    return table


def race(bench: Bench) -> Table:
    """Draws wirelength against time, and finds the least effort that matches each peer."""
    curves: dict[str, list[tuple[float, float]]] = {name: [] for name in LARGE_GSRC}
    for name, curve in curves.items():
        for effort in (0.00003, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3):
            settings = framed(0.1) | {"search.effort": effort}
            runs = bench.repeat(f"race-{name}-{effort}", bench.circuit(name), settings, threads=1)
            curve.append((median(runs, "seconds"), median(runs, "hpwl")))
    with (ROOT / "benchmarks/peers.csv").open() as file:
        lines = csv.DictReader(file)
        peers = [(r["circuit"], r["tool"], float(r["seconds"]), float(r["hpwl"])) for r in lines]
    (ROOT / "docs/race.svg").write_text(draw(curves, peers))
    table = [["circuit", "peer", "its wirelength", "its seconds", "ours", "seconds", "ratio"]]
    for name, tool, their_seconds, theirs in peers:
        seconds, ours = min(point for point in curves[name] if point[1] <= theirs)
        row = [name, tool, f"{theirs:,.0f}", f"{their_seconds:.1f}", f"{ours:,.0f}"]
        table.append([*row, f"{seconds:.3f}", f"1/{their_seconds / seconds:.0f}"])
    return table


def legality(bench: Bench) -> Table:
    table = [["whitespace", "aspect", "legal runs", "median wirelength", "longest, seconds"]]
    for whitespace, aspect, seeds in [(0.1, 1, 100), (0.1, 2, 100), (0.1, 3, 100), (0.05, 1, 100)]:
        settings = framed(whitespace) | {"outline.aspect": aspect, "search.effort": 0.1}
        name, design = f"legal-{whitespace}-{aspect}", bench.circuit("n100")
        runs = [bench.run(name, design, settings, seed + 1, 2) for seed in range(seeds)]
        row = [f"{whitespace:.0%}", str(aspect), f"{sum(run['legal'] for run in runs)} of {seeds}"]
        longest = max(run["seconds"] for run in runs)
        table.append([*row, f"{median(runs, 'hpwl'):,.0f}", f"{longest:.1f}"])
    return table


def scale(bench: Bench) -> Table:
    table = [["design", "blocks", "wirelength", "seconds", "MB"]]
    cases: list[tuple[str, int, Path, Settings]] = [
        (f"HB+ {name}", blocks, bench.data / "hbplus" / name, rows(name))
        for name, (blocks, _, _) in HB_PLUS.items()
    ]
    cases.append(("HB large", 4147, bench.data / "hb-large/ibm01", framed(0.15)))
    cases += [("generated", n, bench.generated(n), framed(0.15)) for n in (1000, 10_000)]
    for name, blocks, design, settings in cases:
        [run] = bench.repeat(f"scale-{blocks}", design, settings, seeds=1)
        row = [name, f"{blocks:,}", f"{run['hpwl']:,.0f}"]
        table.append([*row, f"{run['seconds']:.1f}", f"{run['mb']:.0f}"])
    return table


def rows(circuit: str) -> Settings:
    _, width, height = HB_PLUS[circuit]
    return {"outline.width": width, "outline.height": height}


def efforts(bench: Bench) -> Table:
    steps = (0.01, 0.1, 1, 10)
    table = [["circuit", *(f"effort {effort}" for effort in steps)]]
    cases = [(name, bench.circuit(name), framed(0.15), 0) for name in ("ami33", "ami49", "n100")]
    cases += [(name, bench.data / "hbplus" / name, rows(name), 1) for name in ("ibm01", "ibm02")]
    for name, design, settings, seeds in cases:
        row = [name]
        for effort in steps:
            own = settings | {"search.effort": effort}
            runs = bench.repeat(f"effort-{name}-{effort}", design, own, seeds)
            row.append(f"{median(runs, 'hpwl'):,.0f}")
        table.append(row)
    return table


def scatter(bench: Bench) -> Table:
    table = [["circuit", "one supply", "four islands"]]
    for name in ("ami33", "ami49", "n100", "n200"):
        row = [name]
        power: Settings = {"design.power": POWER / f"{name}.islands.toml"}
        for kind, settings in (("wire", framed(0.15)), ("islands", framed(0.15) | power)):
            runs = bench.repeat(f"scatter-{name}-{kind}", bench.circuit(name), settings, seeds=10)
            costs = [run["cost"] for run in runs]
            row.append(f"{max(costs) - min(costs):.3f}")
        table.append(row)
    return table


def disguises(bench: Bench) -> Table:
    table = [["n100", "wirelength", "with 4 islands: score"]]
    for disguise in ("as published", "renamed and reordered", "transposed", "in nanometres"):
        name = disguise.replace(" ", "-")
        stem, unit = disguised(bench.circuit("n100"), disguise, bench.runs / name)
        brief: Settings = {"search.effort": 0.3}
        plain = bench.repeat(f"{name}-wire", stem, framed(0.1) | brief)
        brief["design.power"] = stem.with_suffix(".power.toml")
        powered = bench.repeat(f"{name}-islands", stem, framed(0.15) | brief)
        for run in plain + powered:
            run["score"] = run["hpwl"] / unit * (1 - run.get("power_saving", 0))
        table.append([disguise, spread(plain, "score"), spread(powered, "score")])
    return table


def disguised(source: Path, disguise: str, stem: Path) -> tuple[Path, int]:
    """Writes a GSRC circuit and its power table in another form. Returns the stem and its unit."""
    texts = {end: source.with_suffix(end).read_text() for end in (".blocks", ".nets", ".pl")}
    texts[".power.toml"] = (POWER / f"{source.name}.islands.toml").read_text()
    unit = 1000 if disguise == "in nanometres" else 1

    def moved(x: str, y: str) -> Iterable[str]:
        pair = (y, x) if disguise == "transposed" else (x, y)
        return (f"{float(value) * unit:.0f}" for value in pair)

    corner, place = r"\((\d+), (\d+)\)", r"(?m)^(\w+)\s+(\d+)\s+(\d+)"
    texts[".blocks"] = re.sub(
        corner, lambda m: f"({', '.join(moved(m[1], m[2]))})", texts[".blocks"]
    )
    texts[".pl"] = re.sub(place, lambda m: " ".join([m[1], *moved(m[2], m[3])]), texts[".pl"])
    if disguise == "renamed and reordered":
        lines = texts[".blocks"].splitlines()
        rows = [at for at, line in enumerate(lines) if "hardrectilinear" in line]
        for at, line in zip(rows, random.Random(1).sample([lines[at] for at in rows], len(rows))):
            lines[at] = line
        texts[".blocks"] = "\n".join(lines) + "\n"
        texts = {end: re.sub(r"\bsb(\d+)", r"u\1_core", text) for end, text in texts.items()}
    for end, text in texts.items():
        stem.with_suffix(end).write_text(text)
    return stem, unit


def publish(name: str, table: Table) -> None:
    """Replaces the table after the page's comment of that name."""
    rule = ["---" if re.match("[A-Za-z]", cell) else "--:" for cell in table[1]]
    text = "".join(f"| {' | '.join(row)} |\n" for row in [table[0], rule, *table[1:]])
    print(text, flush=True)
    old = rf"(<!-- {name} -->\n)(\|.*\n)*"
    PAGE.write_text(re.sub(old, lambda match: match[1] + text, PAGE.read_text()))


def main() -> None:
    every: list[Callable[[Bench], Table]] = [wire, race, area, islands, by_k, paper, legality]
    parts = {part.__name__: part for part in [*every, scale, efforts, scatter, disguises, stacks]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(parts)}; all by default")
    parser.add_argument("--voltplan", default=str(ROOT / "target/release/voltplan"))
    parser.add_argument("--data", type=Path, default=ROOT / "benchmarks")
    parser.add_argument("--runs", type=Path, default=ROOT / "out/benchmarks")
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    if unknown := set(args.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    args.runs.mkdir(parents=True, exist_ok=True)
    bench = Bench(args.voltplan, args.data.resolve(), args.runs.resolve(), args.seeds)
    for name in args.parts or parts:
        publish(name, parts[name](bench))


if __name__ == "__main__":
    main()
