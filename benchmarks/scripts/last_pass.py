"""Measures the figures of docs/benchmarks/last-pass.md, and prints them as Markdown.

It needs the circuits of `voltplan fetch`.
"""

import argparse
import json
import math
import statistics
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

ONE_SUPPLY = ["voltage.method=single", "outline.whitespace=0.1"]
CASES = {
    "n100 hard": ("n100-hard", ONE_SUPPLY),
    "n300 hard": ("n300-hard", ONE_SUPPLY),
    "n100 soft": ("n100-soft", ONE_SUPPLY),
    "n100 hard, 4 islands": ("n100-hard", []),
    "n100 soft, 4 islands": ("n100-soft", []),
    "ami49 hard, 4 islands": ("ami49-hard", []),
}


def gain(args: argparse.Namespace, config: str, overrides: list[str], seed: int) -> float:
    """The fall from the best legal step, or else the last, to the result, as a share of wire."""
    with tempfile.TemporaryDirectory() as folder:
        command = [args.voltplan, "run", str(args.configs / f"{config}.toml"), "--out", folder]
        command += ["--seed", str(seed), "--quiet"]
        for override in [*overrides, f"search.effort={args.effort}"]:
            command += ["--set", override]
        subprocess.run(command, check=True)
        result = json.loads(Path(folder, "result.json").read_text())
    legal = [step["cost"] for step in result["history"] if step["overflow"] == 0]
    searched = min(legal, default=result["history"][-1]["cost"])
    return 1 - math.exp(result["metrics"]["cost"] - searched)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--voltplan", default=str(ROOT / "target/release/voltplan"))
    parser.add_argument("--configs", type=Path, default=ROOT / "configs")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--effort", type=float, default=1.0)
    args = parser.parse_args()
    print("| design | median gain | least | most |")
    print("|---|--:|--:|--:|")
    for name, (config, overrides) in CASES.items():
        gains = [gain(args, config, overrides, seed + 1) for seed in range(args.seeds)]
        cells = [f"{of(gains):.1%}" for of in (statistics.median, min, max)]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
