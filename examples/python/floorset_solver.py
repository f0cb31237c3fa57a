"""A solver with the Python interface of the ICCAD 2026 contest on FloorSet (problem C).

    python iccad2026_evaluate.py --evaluate floorset_solver.py

It takes PyTorch's tensors, NumPy's arrays or lists. Run alone, it solves a small made-up case.
"""

from collections import defaultdict
from typing import Any

import voltplan

Box = tuple[float, float, float, float]

# The contest fills its arrays up with this.
PADDING = -1
# The columns of `constraints`.
FIXED_SHAPE, PREPLACED, SAME_SHAPE, CLUSTER, BOUNDARY = range(5)
# A boundary is a sum of these.
SIDES = {8: "bottom", 4: "top", 1: "left", 2: "right"}
# The contest does not bound a soft block's aspect ratio, but voltplan needs some bound.
ASPECT = [0.2, 5]
# The contest's cost is about (wire + area) / 2 + 2 x the share of its soft rules that are broken.
WEIGHTS = {"wirelength": 1, "area": 1, "broken_rules": 4}


def plain(array: Any) -> Any:
    return array.tolist() if hasattr(array, "tolist") else array


def groups(rules: dict[str, list[float]], column: int) -> list[list[str]]:
    members = defaultdict(list)
    for name, row in rules.items():
        if row[column] > 0:
            members[row[column]].append(name)
    return list(members.values())


class MyOptimizer:
    """The evaluator finds the solver by this name."""

    def __init__(self, verbose: bool = False, effort: float = 0.3) -> None:
        self.verbose, self.effort = verbose, effort

    def solve(
        self,
        block_count: int,
        area_targets: Any,
        b2b_connectivity: Any,
        p2b_connectivity: Any,
        pins_pos: Any,
        constraints: Any,
        target_positions: Any = None,
    ) -> list[Box]:
        names = [f"b{index}" for index in range(block_count)]
        rules = dict(zip(names, plain(constraints), strict=False))
        targets = {} if target_positions is None else dict(zip(names, plain(target_positions)))
        blocks = {
            name: {"area": area, "aspect": ASPECT} for name, area in zip(names, plain(area_targets))
        }
        fixed = {}
        for name, (x, y, width, height) in targets.items():
            if rules[name][FIXED_SHAPE] or rules[name][PREPLACED]:
                blocks[name] = {"width": width, "height": height}
            if rules[name][PREPLACED]:
                fixed[name] = {"fixed": {"x": x, "y": y}}
        links = [
            {"pins": [f"{kind}{int(first)}", f"b{int(second)}"], "weight": weight}
            for kind, rows in [("b", b2b_connectivity), ("p", p2b_connectivity)]
            for first, second, weight in plain(rows)
            if first != PADDING
        ]
        edges = {
            name: "-".join(side for bit, side in SIDES.items() if int(row[BOUNDARY]) & bit)
            for name, row in rules.items()
            if row[BOUNDARY] > 0
        }
        preferred = {
            "edge": edges,
            "abut": groups(rules, CLUSTER),
            "same_shape": groups(rules, SAME_SHAPE),
        }
        design = {
            "design": {"rotate": False},
            "search": {"effort": self.effort},
            "weights": WEIGHTS,
            "blocks": blocks,
            "pads": {f"p{index}": {"x": x, "y": y} for index, (x, y) in enumerate(plain(pins_pos))},
            "nets": {f"n{index}": link for index, link in enumerate(links)},
            "constraints": {"blocks": fixed, "preferred": preferred},
        }
        plan = voltplan.plan(voltplan.load(design))
        if self.verbose:
            print(plan.metrics, *plan.check(), sep="\n")
        return [(block.x, block.y, block.width, block.height) for block in plan.blocks]


if __name__ == "__main__":
    free = [PADDING] * 4
    boxes = MyOptimizer(verbose=True, effort=0.05).solve(
        block_count=4,
        area_targets=[12, 20, 20, 6, PADDING],
        b2b_connectivity=[[0, 1, 1.0], [1, 2, 2.0], [2, 3, 0.5], [PADDING] * 3],
        p2b_connectivity=[[0, 3, 1.0]],
        pins_pos=[[9, 9]],
        constraints=[[0, 1, 0, 0, 0], [0, 0, 1, 1, 0], [0, 0, 1, 1, 0], [1, 0, 0, 0, 4]],
        target_positions=[[0, 0, 4, 3], free, free, [PADDING, PADDING, 2, 3]],
    )
    print(*boxes, sep="\n")
    assert boxes[0] == (0, 0, 4, 3) and boxes[3][2:] == (2, 3)
