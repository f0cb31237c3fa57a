"""The quadtree baseline against which `voltplan regroup` is measured.

The die is quartered again and again, and a block belongs to the quarter that holds its centre. A
node can be an island if the box around its blocks overlaps no other block. Where the published
baseline merges siblings greedily, this one takes the best nodes for every count. It is also spared
the placing of shifters and the cycle time, so all doubt is in its favour.
"""

from dataclasses import dataclass
from typing import Any

Box = tuple[float, float, float, float]
# Its blocks and their voltage.
Island = tuple[list[int], float]
# The greatest saving with 0, 1, ... islands, and those islands.
Curve = list[tuple[float, list[Island]]]

# An island is priced alone, with each of these shares of the shifters on its border.
SHIFTER_SHARES = (0.0, 0.25, 0.5, 0.75, 1.0)


@dataclass
class Chip:
    die: Box
    boxes: list[Box]
    # Each block's power at its present voltage and at the higher ones.
    levels: list[dict[float, float]]
    voltage: float
    # Each signal's source, its sink, and the power of its shifters if it needs them.
    signals: list[tuple[int, int, float]]

    @classmethod
    def of(cls, result: Any) -> "Chip":
        blocks, model = result["blocks"], result["problem"]["power"]
        index = {block["name"]: i for i, block in enumerate(blocks)}
        tables = {table["name"]: table for table in model["blocks"]}
        levels = []
        for block in blocks:
            table = tables[block["name"]]
            pairs = zip(table["voltages"], table["power"], strict=True)
            levels.append({v: power for v, power in pairs if v >= block["voltage"]})
        shifter = model.get("level_shifter", {}).get("power", 0.0)
        return cls(
            die=(0.0, 0.0, result["outline"]["width"], result["outline"]["height"]),
            boxes=[(b["x"], b["y"], b["x"] + b["width"], b["y"] + b["height"]) for b in blocks],
            levels=levels,
            voltage=model["chip_voltage"],
            signals=[
                (index[signal["from"]], index[signal["to"]], shifter * signal["bits"])
                for signal in model.get("signals", [])
            ],
        )

    def power(self, islands: list[Island]) -> float:
        voltages = [self.voltage] * len(self.boxes)
        for members, voltage in islands:
            for block in members:
                voltages[block] = voltage
        blocks = sum(own[v] for own, v in zip(self.levels, voltages, strict=True))
        return blocks + sum(p for a, b, p in self.signals if voltages[a] < voltages[b])

    def cuts_no_block(self, members: list[int]) -> bool:
        left, bottom, right, top = zip(*(self.boxes[block] for block in members), strict=True)
        slack = 1e-6 * max(self.die)
        x0, y0 = min(left) + slack, min(bottom) + slack
        x1, y1 = max(right) - slack, max(top) - slack
        inside = sum(b[0] < x1 and x0 < b[2] and b[1] < y1 and y0 < b[3] for b in self.boxes)
        return inside == len(members)


def best_powers(chip: Chip) -> list[tuple[int, float]]:
    """Islands and power, for each count that lowers the power."""
    everything = list(range(len(chip.boxes)))
    points = sorted(
        (len(islands), chip.power(islands))
        for share in SHIFTER_SHARES
        for _, islands in solve(chip, chip.die, everything, share)
    )
    front = points[:1]
    for point in points:
        if point[1] < front[-1][1]:
            front.append(point)
    return front


def solve(chip: Chip, window: Box, members: list[int], share: float) -> Curve:
    curve: Curve = [(0.0, [])]
    if len(members) > 1:
        for quarter, own in quarters(chip, window, members):
            curve = side_by_side(curve, solve(chip, quarter, own, share))
    if chip.cuts_no_block(members):
        whole = as_island(chip, members, share)
        if whole[0] > 0:
            curve = [curve[0], *(max(entry, whole) for entry in curve[1:] or [whole])]
    return curve


def quarters(chip: Chip, window: Box, members: list[int]) -> list[tuple[Box, list[int]]]:
    x0, y0, x1, y1 = window
    x, y = (x0 + x1) / 2, (y0 + y1) / 2
    parts: dict[Box, list[int]] = {}
    for block in members:
        left, bottom, right, top = chip.boxes[block]
        across = (x0, x) if left + right < 2 * x else (x, x1)
        up = (y0, y) if bottom + top < 2 * y else (y, y1)
        parts.setdefault((across[0], up[0], across[1], up[1]), []).append(block)
    return list(parts.items())


def as_island(chip: Chip, members: list[int], share: float) -> tuple[float, list[Island]]:
    def power(voltage: float) -> float:
        return sum(chip.levels[block][voltage] for block in members)

    inside = set(members)
    voltage = min(set.intersection(*(set(chip.levels[block]) for block in members)), key=power)
    shifters = sum(p for a, b, p in chip.signals if a in inside and b not in inside)
    return power(chip.voltage) - power(voltage) - share * shifters, [(members, voltage)]


def side_by_side(first: Curve, second: Curve) -> Curve:
    curve: Curve = [(0.0, [])] * (len(first) + len(second) - 1)
    for i, (saving, islands) in enumerate(first):
        for j, (more, others) in enumerate(second):
            if saving + more > curve[i + j][0]:
                curve[i + j] = (saving + more, islands + others)
    return curve
