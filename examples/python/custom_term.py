"""Keeps the SoC's noisy processor away from its sensitive PLL, with a cost term of one's own."""

import math
import os

import voltplan

CLEARANCE = 3500.0  # µm between the centres
PAIR = ["cpu_big0", "pll"]


def shortfall(blocks: list[voltplan.BlockView]) -> float:
    noisy, sensitive = blocks
    return max(0.0, CLEARANCE - math.dist(noisy.centre, sensitive.centre))


def main() -> None:
    plain = voltplan.load(None, {"search.effort": float(os.environ.get("EFFORT", "0.1"))})
    quiet = plain.with_term("shortfall", shortfall, blocks=PAIR, scale=CLEARANCE, weight=3)

    before = voltplan.plan(plain)
    # Any floorplan can be judged under the new cost.
    judged = quiet.place(before.blocks, before.islands)
    after = voltplan.plan(quiet)
    assert after.check() == []
    for title, plan in [("without the term", judged), ("with it", after)]:
        lack, wire = plan.term_metrics["shortfall"], plan.metrics["hpwl"]
        print(f"{title}: {lack:.0f} µm too near, {wire / 1e3:,.0f} mm of wire")
    assert after.term_metrics["shortfall"] < 0.1 * CLEARANCE


if __name__ == "__main__":
    main()
