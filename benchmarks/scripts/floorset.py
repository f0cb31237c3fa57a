"""Plans the cases of FloorSet-Lite (ICCAD 2026 contest, problem C), and collects the layouts.

Each case becomes one TOML design. The layouts are voltplan's own, as `{name: [[x, y, w, h], ...]}`.
"""

import argparse
import gzip
import json
import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

Case = dict[str, Any]
Layout = list[list[float]]

# A case gives a block's sides as a sum of these.
SIDES = {8: "bottom", 4: "top", 1: "left", 2: "right"}
# The contest does not bound a soft block's aspect ratio, but voltplan needs some bound.
ASPECT = [0.2, 5]
# The contest's cost is about (wire + area) / 2 + 2 x the share of its soft rules that are broken.
WEIGHTS = {"wirelength": 1, "area": 1, "broken_rules": 4}


def toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml(own)}" for key, own in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value)


def lists(blocks: dict[str, Case], key: str) -> list[list[str]]:
    members: dict[int, list[str]] = defaultdict(list)
    for name, block in blocks.items():
        if key in block:
            members[block[key]].append(name)
    return list(members.values())


def shape(block: Case) -> Case:
    if "size" in block:
        return dict(zip(("width", "height"), block["size"]))
    return {"area": block["area"], "aspect": ASPECT}


def design(case: Case, effort: float) -> str:
    blocks = {f"b{index}": block for index, block in enumerate(case["blocks"])}
    links = [(f"b{a}", f"b{b}", weight) for a, b, weight in case["b2b"]]
    links += [(f"p{pad}", f"b{b}", weight) for pad, b, weight in case["p2b"]]
    edges = {
        name: "-".join(side for bit, side in SIDES.items() if block["boundary"] & bit)
        for name, block in blocks.items()
        if "boundary" in block
    }
    tables: dict[str, Case] = {
        "design": {"rotate": False},
        "search": {"effort": effort},
        "weights": dict(WEIGHTS),
        "blocks": {name: shape(block) for name, block in blocks.items()},
        "pads": {f"p{index}": {"x": x, "y": y} for index, (x, y) in enumerate(case["pins"])},
        "nets": {f"n{i}": {"pins": [a, b], "weight": w} for i, (a, b, w) in enumerate(links)},
        "constraints.blocks": {
            name: {"fixed": dict(zip("xy", block["at"]))}
            for name, block in blocks.items()
            if "at" in block
        },
        "constraints.preferred": {
            "edge": edges,
            "abut": lists(blocks, "group"),
            "same_shape": lists(blocks, "mib"),
        },
    }
    return "".join(
        f"[{name}]\n" + "".join(f"{key} = {toml(value)}\n" for key, value in table.items())
        for name, table in tables.items()
    )


def plan(voltplan: str, case: Case, effort: float, folder: Path) -> Layout:
    path, out = folder / f"{case['name']}.toml", folder / case["name"]
    path.write_text(design(case, effort))
    subprocess.run([voltplan, "run", path, "--out", out, "--quiet"], check=True)
    placed = {own["name"]: own for own in json.loads((out / "result.json").read_text())["blocks"]}
    names = (f"b{index}" for index in range(len(case["blocks"])))
    return [[placed[name][key] for key in ("x", "y", "width", "height")] for name in names]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voltplan")
    parser.add_argument("cases", type=Path, help="a .jsonl.gz file with one case in each line")
    parser.add_argument("layouts", type=Path, help="the JSON file to write")
    parser.add_argument("--effort", type=float, default=0.3)
    parser.add_argument("--keep", type=Path, help="a folder for the designs and their results")
    args = parser.parse_args()
    layouts, seconds = {}, []
    with gzip.open(args.cases, "rt") as lines, tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for case in map(json.loads, lines):
            start = time.monotonic()
            layouts[case["name"]] = plan(args.voltplan, case, args.effort, folder)
            seconds.append(time.monotonic() - start)
    args.layouts.write_text(json.dumps(layouts))
    print(f"{len(layouts)} cases, {statistics.mean(seconds):.2f} s each")


if __name__ == "__main__":
    main()
