"""Measures the figures of docs/benchmarks.md, and prints them as Markdown.

It needs the circuits of `voltplan fetch`.
"""

import argparse
import json
import resource
import statistics
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

FIVE_FIXED = """
constraints.blocks.sb0.fixed = { x = 100, y = 80 }
constraints.blocks.sb1.fixed = { x = 300, y = 100 }
constraints.blocks.sb2.fixed = { x = 200, y = 210 }
constraints.blocks.sb3.fixed = { x = 90, y = 320 }
constraints.blocks.sb4.fixed = { x = 320, y = 330 }
"""
CORNER = "constraints.keep_out = [{ x = 0, y = 0, width = 40, height = 40 }]"
MIDDLE = "constraints.keep_out = [{ x = 190, y = 270, width = 70, height = 60 }]"
EDGES = """
constraints.blocks.sb0.edge = "left"
constraints.blocks.sb1.edge = "top-right"
constraints.blocks.sb2 = { edge = "top", rotate = false, halo = [0, 5] }
constraints.blocks.sb3.edge = "bottom"
"""
BSTAR = "search.representation = 'bstar'\n"
ISLANDS = f"design.power = '{ROOT / 'benchmarks/power/n100.islands.toml'}'\nweights.power = 3\n"

# Each series starts with the case that the others are compared with.
SERIES = {
    "fixed": {
        "none": "",
        "five fixed, keep-out in a corner": FIVE_FIXED + CORNER,
    },
    "others": {
        "none": "",
        "five fixed, keep-out in a corner, B*-trees": BSTAR + FIVE_FIXED + CORNER,
        "five fixed, keep-out of 70 x 60 in the middle": FIVE_FIXED + MIDDLE,
        "four blocks on edges": EDGES,
        "halo of 0 x 3, grid of 0.5": "constraints = { halo = [0, 3], grid = 0.5 }",
    },
    "islands": {
        "none": ISLANDS,
        "five fixed, keep-out in a corner": ISLANDS + FIVE_FIXED + CORNER,
        "island gap of 4": ISLANDS + "constraints.island_gap = 4",
    },
}


def run(args: argparse.Namespace, lines: str, seed: int) -> dict[str, float] | None:
    """The metrics of one run, or None if it ends illegal."""
    design = (args.circuits / "gsrc/hard/n100").resolve()
    base = f"design.path = '{design}'\ndesign.pads = 'scaled'\noutline.whitespace = 0.15\n"
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "c.toml")
        config.write_text(base + lines)
        command = [args.voltplan, "run", str(config), "--out", folder, "--seed", str(seed)]
        command += ["--threads", "1", "--set", f"search.effort={args.effort}", "--quiet", "--json"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        raise SystemExit(done.stderr)
    return json.loads(done.stdout) if done.returncode == 0 else None


def cpu_seconds() -> float:
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("series", choices=SERIES)
    parser.add_argument("--voltplan", default=str(ROOT / "target/release/voltplan"))
    parser.add_argument("--circuits", type=Path, default=ROOT / "benchmarks")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--effort", type=float, default=1.0)
    args = parser.parse_args()
    print("| constraints | legal | mean HPWL | more wire | worst seed | saving | CPU s |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    baseline = 0.0
    for name, lines in SERIES[args.series].items():
        start = cpu_seconds()
        legal = [found for s in range(args.seeds) if (found := run(args, lines, s + 1))]
        seconds = (cpu_seconds() - start) / args.seeds
        if not legal:
            print(f"| {name} | 0 of {args.seeds} | | | | | {seconds:.1f} |")
            continue
        wires = [metrics["hpwl"] for metrics in legal]
        saving = statistics.mean(metrics.get("power_saving", 0) for metrics in legal)
        mean = statistics.mean(wires)
        baseline = baseline or mean
        print(
            f"| {name} | {len(legal)} of {args.seeds} | {mean:,.0f} | {mean / baseline - 1:+.1%} "
            f"| {max(wires) / baseline - 1:+.1%} | {saving:.1%} | {seconds:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
