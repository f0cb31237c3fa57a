"""Plans the cases of FloorSet-Lite (ICCAD 2026 contest, problem C), and collects the layouts.

It needs the Python package, and calls the solver in `examples/python` as the contest would. The
layouts are written as `{name: [[x, y, w, h], ...]}`.
"""

import argparse
import gzip
import json
import runpy
import statistics
import time
from pathlib import Path
from typing import Any

SOLVER = Path(__file__).parents[2] / "examples/python/floorset_solver.py"


def arguments(case: dict[str, Any]) -> list[Any]:
    blocks = case["blocks"]
    rules = [
        [
            "size" in own,
            "at" in own,
            own.get("mib", -1) + 1,
            own.get("group", -1) + 1,
            own.get("boundary", 0),
        ]
        for own in blocks
    ]
    targets = [own.get("at", [-1, -1]) + own.get("size", [-1, -1]) for own in blocks]
    areas = [own["area"] for own in blocks]
    return [len(blocks), areas, case["b2b"], case["p2b"], case["pins"], rules, targets]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, help="a .jsonl.gz file with one case in each line")
    parser.add_argument("layouts", type=Path, help="the JSON file to write")
    parser.add_argument("--effort", type=float, default=0.3)
    args = parser.parse_args()
    solver = runpy.run_path(str(SOLVER))["MyOptimizer"](effort=args.effort)
    layouts, seconds = {}, []
    with gzip.open(args.cases, "rt") as lines:
        for case in map(json.loads, lines):
            start = time.monotonic()
            layouts[case["name"]] = solver.solve(*arguments(case))
            seconds.append(time.monotonic() - start)
    args.layouts.write_text(json.dumps(layouts))
    print(f"{len(layouts)} cases, {statistics.mean(seconds):.2f} s each")


if __name__ == "__main__":
    main()
