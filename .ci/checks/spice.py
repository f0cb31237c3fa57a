"""Compares `voltplan grid`, `solve` and `decap` with ngspice on the built-in SoC."""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

DC_TOLERANCE = 1e-6  # volts
PEAK_TOLERANCE = 0.01  # of the peak drop

# Meshes that are coarser than the default keep ngspice's transients short.
COARSE = ["pitch=500", "width=100", "pad_pitch=500", "patterns=1", "cycles=2"]
CASES = {
    "bumps": [*COARSE, "bump_reach=600"],
    "ring": [*COARSE, "pads=ring", "pad_inductance=0"],
    "ringing": [*COARSE, "pad_inductance=3", "wake_time=0.7"],
    "blocked": [*COARSE, "blockages=[{x=1500,y=1500,width=1000,height=1400}]"],
}


def run(*command: str | Path) -> str:
    """Returns the output. Status 1, a missed limit, is no obstacle to comparing."""
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"{command} failed:\n{done.stderr}")
    return done.stdout


def voltages(table: str) -> dict[str, float]:
    rows = re.findall(r"^\s*(n\d+_\d+|tap\d+)\s+(\S+)\s*$", table, re.MULTILINE)
    return {node: float(value) for node, value in rows}


def compare_static(voltplan: str, folder: Path) -> bool:
    agrees = True
    for supply in json.loads((folder / "grid.json").read_text())["supplies"]:
        deck = folder / supply["spice"]
        theirs = voltages(run("ngspice", "-b", deck))
        ours = voltages(run(voltplan, "solve", deck))
        worst_drop = supply["voltage"] - min(theirs.values())
        errors = [abs(ours[node] - theirs[node]) for node in ours]
        error = max(abs(worst_drop - supply["worst_drop"]), *errors)
        agrees &= error <= DC_TOLERANCE and len(ours) == supply["nodes"]
        print(f"{folder.name} {deck.name}: off by {error * 1e6:.2f} uV")
    return agrees


def compare_transient(folder: Path) -> bool:
    agrees = True
    for supply in json.loads((folder / "decap.json").read_text())["supplies"]:
        deck = folder / supply["spice"]
        (lowest,) = re.findall(r"lowest\s*=\s*(\S+)", run("ngspice", "-b", deck))
        error = abs(supply["noise"] / (supply["voltage"] - float(lowest)) - 1)
        agrees &= error <= PEAK_TOLERANCE
        print(f"{folder.name} {deck.name}: off by {error:.2%} in {supply['scenario']}")
    return agrees


def compare_forms(deck: Path) -> bool:
    """The unit tests take these voltages on trust."""
    agrees = True
    for line in Path("tests/fixtures/spice-forms.txt").read_text().splitlines():
        expected, cards = line.replace(" | ", "\n").split(" ", 1)
        deck.write_text(f"t\nR9 out 0 3k\n{cards}\n.op\n.end\n")
        (found,) = re.findall(r"^\s*out\s+(\S+)", run("ngspice", "-b", deck), re.MULTILINE)
        if abs(float(found) - float(expected)) > DC_TOLERANCE:
            print(f"ngspice gives {found} for: {line}")
            agrees = False
    return agrees


def main(voltplan: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        agrees = compare_forms(Path(scratch, "form.spice"))
        result = Path(scratch, "result")
        run(voltplan, "run", "--quiet", "--set=search.effort=0.1", "--out", result)
        for name, keys in CASES.items():
            folder = Path(scratch, name)
            options = [f"--set=technology.{key}" for key in keys]
            for command in ("grid", "decap"):
                run(voltplan, command, result, "--out", folder, *options)
            agrees &= compare_static(voltplan, folder)
            agrees &= compare_transient(folder)
    if not agrees:
        sys.exit("voltplan and ngspice disagree")


if __name__ == "__main__":
    main(sys.argv[1])
