"""A multi-supply-voltage floorplanner.

>>> import voltplan
>>> plan = voltplan.plan(voltplan.load(None, {"voltage.islands": 3, "search.effort": 0.01}))
>>> plan.check()
[]
"""

from ._native import VERSION as __version__
from ._native import BlockView, Error, InputWarning
from ._plan import Plan, Problem, Report, diff, load, plan, read_result
from ._records import Block, Decap, Island, LevelShifter, Net, Pad, PlacedBlock, Signal, Svg
from ._sweep import sweep

__all__ = [
    "Block",
    "BlockView",
    "Decap",
    "Error",
    "InputWarning",
    "Island",
    "LevelShifter",
    "Net",
    "Pad",
    "PlacedBlock",
    "Plan",
    "Problem",
    "Report",
    "Signal",
    "Svg",
    "__version__",
    "diff",
    "load",
    "plan",
    "read_result",
    "sweep",
]
