"""usage: public_designs.py VOLTPLAN BENCHMARKS OUT

Fetches the benchmarks into OUT from a loopback copy of their repository, and compares what
`voltplan info` finds in each design with the table of counts in BENCHMARKS/SOURCES.md.
"""

import json
import math
import re
import shutil
import subprocess
import sys
import threading
from collections.abc import Iterator
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path
from typing import Any
from urllib.parse import unquote

COUNTS = re.compile(
    r"^\| (\S+) \| (\d+) \((\d+)\) \| (\d+) \| (\d+) \| (\d+) \| ([\d.]+) \|", re.MULTILINE
)
COLUMNS = ["blocks", "soft_blocks", "pads", "nets", "pins", "block_area"]

# Designs that the table leaves out: their blocks, and why they are refused as they stand.
OTHERS: dict[str, tuple[int, str | None]] = {
    "hbplus/ibm01.aux": (911, None),
    "hbplus/ibm01.nodes": (911, None),
    "hbplus/ibm02.aux": (1471, None),
    "wild/corblivar/xerox": (10, None),
    "wild/iccad-style/case01-input.txt": (20, None),
    "wild/iccad-style/n10-input.txt": (10, None),
    "wild/kmt-crlf/example.yal": (2, None),
    "wild/kmt-crlf/hp.yal": (11, None),
    "wild/kmt-crlf/n10.blocks": (10, "n10.pl"),
    "wild/kmt-crlf/n50.blocks": (50, "n50.pl"),
    "wild/mcnc-other-yal/fan.yal": (10, None),
    "wild/mcnc-other-yal/g2.yal": (199, "has no position"),
}
# This one comes without its nets and pads, which are those of the NTHU form of n100.
WITHOUT_NETS = "wild/nthu-softblocks/n100.softblocks"


def fetch(program: str, benchmarks: Path, out: Path) -> None:
    class Repository(SimpleHTTPRequestHandler):
        def translate_path(self, path: str) -> str:
            *folders, name = unquote(path).strip("/").split("/")
            folder = "hbplus" if folders[0] == "IBMHB+" else "/".join(folders).lower()
            return str(benchmarks / folder / name)

        def log_message(self, format: str, *args: Any) -> None:
            pass

    with HTTPServer(("127.0.0.1", 0), Repository) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        mirror = f"http://127.0.0.1:{server.server_port}"
        subprocess.run(
            [program, "fetch", "gsrc", "hbplus", "--mirror", mirror, "-o", out], check=True
        )
        server.shutdown()
    subprocess.run([program, "fetch", "--from", benchmarks, "-o", out], check=True)


def faults(program: str, benchmarks: Path, out: Path) -> Iterator[str]:
    def info(name: str, *options: str) -> subprocess.CompletedProcess[str]:
        command = [program, "info", str(benchmarks / name), "--json", *options]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    def areas(name: str) -> dict[str, float]:
        brief = ["--set", "search.effort=0.001", "--set", "outline.free=true", "--quiet"]
        command = [program, "run", str(benchmarks / name), "-o", str(out / "run"), *brief]
        subprocess.run(command, capture_output=True, check=True)
        blocks = json.loads((out / "run/result.json").read_text())["problem"]["blocks"]
        return {block["name"]: block["width"] * block["height"] for block in blocks}

    rows = COUNTS.findall((benchmarks / "SOURCES.md").read_text())
    if not rows:
        yield "SOURCES.md has no table of counts"
    for name, *expected in rows:
        done = info(name)
        if done.returncode:
            yield done.stderr
            continue
        found = [json.loads(done.stdout)[column] for column in COLUMNS]
        if not all(math.isclose(a, float(b), rel_tol=1e-6) for a, b in zip(found, expected)):
            yield f"{name} has {found}, not {expected}"
    for name, (blocks, reason) in OTHERS.items():
        done = info(name)
        if reason:
            if done.returncode != 2 or reason not in done.stderr:
                yield f"{name} is not refused with {reason!r}"
            done = info(name, "--set", "design.pads=ignored")
        if done.returncode or json.loads(done.stdout)["blocks"] != blocks:
            yield f"{name} does not have {blocks} blocks: {done.stdout}{done.stderr}"
    if "n100.nets" not in info(WITHOUT_NETS).stderr:
        yield f"{WITHOUT_NETS} is not refused for its missing nets"
    for part in [WITHOUT_NETS, "gsrc/nthu/n100.nets", "gsrc/nthu/n100.pl"]:
        shutil.copy(benchmarks / part, out)
    if '"soft_blocks": 100' not in info(str(out.absolute() / "n100.softblocks")).stdout:
        yield f"{WITHOUT_NETS} does not have 100 soft blocks"
    for circuit in ["apte", "xerox", "hp", "ami33", "ami49"]:
        if areas(f"mcnc/yal/{circuit}.yal") != areas(f"mcnc/hard/{circuit}.blocks"):
            yield f"the YAL and Bookshelf forms of {circuit} differ"
    print(f"read {len(rows) + len(OTHERS) + 1} designs")


def main(program: str, benchmarks: str, out: str) -> int:
    fetch(program, Path(benchmarks), Path(out))
    found = list(faults(program, Path(benchmarks), Path(out)))
    for fault in found:
        print(fault, file=sys.stderr)
    return bool(found)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
