"""usage: timing_optimum.py RESULT.json [TOLERANCE]

The least power that meets the cycle time on a result's floorplan, by integer programming with
SciPy. Shifters cost no detour. With a tolerance, it fails if the result draws that share more,
or if the bound in its timing report is above the optimum.
"""

import json
import math
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

from scipy.optimize import LinearConstraint, milp
from scipy.sparse import lil_array

Terms = list[tuple[int, float]]


def optimum(result: Any, seconds: float = 120) -> tuple[float, float]:
    """The least power that was found, and a proven bound on it."""
    model = result["problem"]["power"]
    cycle, cell = model["timing"]["cycle_time"], defaultdict(float, model.get("level_shifter", {}))
    centres = {
        b["name"]: (b["x"] + b["width"] / 2, b["y"] + b["height"] / 2) for b in result["blocks"]
    }
    columns: list[tuple[float, float, bool]] = []
    # Each row's sum is at least its number.
    rows: list[tuple[Terms, float]] = []

    def column(cost: float, most: float = 1, is_whole: bool = False) -> int:
        columns.append((cost, most, is_whole))
        return len(columns) - 1

    starts: dict[str, int] = {}
    picks: dict[str, dict[float, int]] = {}
    before_finish: dict[str, Terms] = {}
    for table in model["blocks"]:
        name = table["name"]
        own = [column(power, is_whole=True) for power in table["power"]]
        starts[name], picks[name] = column(0, cycle), dict(zip(table["voltages"], own, strict=True))
        delays = zip(own, table.get("delay", [0] * len(own)), strict=True)
        before_finish[name] = [(starts[name], -1), *((pick, -delay) for pick, delay in delays)]
        rows += [([(pick, sign) for pick in own], sign) for sign in (1, -1)]
        rows.append((before_finish[name], -cycle))
    for signal in model.get("signals", []):
        source, sink = signal["from"], signal["to"]
        rises = column(cell["power"] * signal.get("bits", 1))
        for voltage in picks[source]:
            low = [(pick, -1.0) for v, pick in picks[source].items() if v <= voltage]
            high = [(pick, -1.0) for v, pick in picks[sink].items() if v > voltage]
            rows.append(([(rises, 1), *low, *high], -1))
        length = sum(abs(a - b) for a, b in zip(centres[source], centres[sink], strict=True))
        wire = model["timing"]["wire_delay"] * length
        terms = [*before_finish[source], (rises, -cell["delay"])]
        if signal.get("registered"):
            rows.append((terms, wire - cycle))
        else:
            rows.append(([*terms, (starts[sink], 1)], wire))

    matrix = lil_array((len(rows), len(columns)))
    for row, (terms, _) in enumerate(rows):
        for index, factor in terms:
            matrix[row, index] += factor
    costs, tops, whole = zip(*columns, strict=True)
    found = milp(
        costs,
        constraints=LinearConstraint(matrix.tocsr(), [least for _, least in rows]),
        integrality=whole,
        bounds=(0, tops),
        options={"time_limit": seconds},
    )
    return (math.inf, 0) if found.x is None else (found.fun, found.mip_dual_bound)


def main(path: str, tolerance: str = "inf") -> None:
    result = json.loads(Path(path).read_text())
    report = json.loads(Path(path).with_name("timing-report.json").read_text())
    least, bound = optimum(result)
    power, claimed = report["power"], report["power_bound"]
    print(f"power {power:.6g}, its bound {claimed:.6g}; optimum {bound:.6g} to {least:.6g}")
    if power > least * (1 + float(tolerance)) or claimed > least * (1 + 1e-6):
        sys.exit("the result and the integer programme disagree")


if __name__ == "__main__":
    main(*sys.argv[1:])
