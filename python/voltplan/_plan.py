"""Problems, plans and reports. Each leads to the others."""

from __future__ import annotations

import json
import math
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

from . import _native, _toml
from ._native import BlockView, Error, InputWarning
from ._records import Block, Decap, Island, LevelShifter, Net, Pad, PlacedBlock, Signal, Svg
from ._toml import Settings

Location = str | PathLike[str]
Source = Location | Mapping[str, Any] | None
Pull = tuple[int, int | tuple[float, float], float]


def _warn(messages: Iterable[str], depth: int = 3) -> None:
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=depth)


def _require(value: object, kind: type, maker: str) -> None:
    if not isinstance(value, kind):
        found = type(value).__name__
        raise TypeError(f"expected a {kind.__name__}, as `voltplan.{maker}` returns, not {found}")


def load(source: Source = None, settings: Settings | None = None, *, name: str = "chip") -> Problem:
    """Reads and validates a problem.

    `source` is the path of a config or a design, or a dict with the tables of a TOML design, which
    then gets `name`. Without one, the problem is the built-in SoC. `settings` override keys, as in
    `{"voltage.islands": 3}`, and `None` removes one.
    """
    overrides = _toml.assignments(settings)
    if isinstance(source, Mapping):
        native, messages = _native.Problem.from_toml(name, _toml.document(source), overrides)
    else:
        native, messages = _native.Problem.load(source, overrides)
    _warn(messages)
    return Problem(native)


def plan(
    problem: Problem, *, threads: int = 0, progress: Callable[[float, float], object] | None = None
) -> Plan:
    """Searches for the best floorplan, which is the one that `voltplan run` finds.

    If none is legal it is the nearest miss, so ask `check()`. `progress` is called with the share
    that is done and the best cost so far. `threads=0` uses every core.
    """
    _require(problem, Problem, "load")
    return Plan(problem._native.plan(threads, progress))


def read_result(path: Location) -> Plan:
    """Reads a `result.json`, or the one in a folder."""
    return Plan(_native.Plan.read(path))


def diff(before: Plan, after: Plan) -> Report:
    """Compares two plans: metrics, moves, voltages and islands."""
    for own in (before, after):
        _require(own, Plan, "plan")
    return Report(_native.diff(before._native, after._native))


class Problem:
    """A validated design with its settings, as `load` returns it. Its lists are copies."""

    def __init__(self, native: _native.Problem) -> None:
        self._native = native
        own = json.loads(native.describe())
        self.name: str = own["name"]
        self.blocks = [Block(**block) for block in own["blocks"]]
        self.pads = [Pad(**pad) for pad in own["pads"]]
        self.nets = [Net(**net) for net in own["nets"]]
        self.signals = [Signal(**signal) for signal in own["signals"]]
        self.outline: tuple[float, float] | None = own["outline"] and tuple(own["outline"])
        self.dies: int = own["dies"]
        self.chip_voltage: float | None = own["chip_voltage"]
        self.cycle_time: float | None = own["cycle_time"]

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {len(self.blocks)} blocks, {len(self.nets)} nets>"

    def with_term(
        self,
        name: str,
        measure: Callable[[list[BlockView]], float],
        *,
        weight: float = 1.0,
        scale: float = 1.0,
        blocks: Sequence[str] | None = None,
        pulls: Callable[[list[BlockView]], Sequence[Pull]] | None = None,
    ) -> Problem:
        """A copy whose cost also has weight x ln(1 + measure(blocks) / scale).

        `measure` sees the named `blocks` in their order, or else all. It is called from other
        threads after each move of one of them, so name as few as you can. `pulls` may tell
        refinement the way down: each is a block's index among those, another's index or a point
        (x, y), and what the metric gains for each unit of Manhattan distance between the two.
        """
        return Problem(self._native.with_term(name, measure, weight, scale, blocks, pulls))

    def place(
        self,
        blocks: Iterable[PlacedBlock],
        islands: Iterable[Island] = (),
        level_shifters: Iterable[LevelShifter] = (),
    ) -> Plan:
        """The plan of a floorplan of your own, legal or not.

        A block without an island or a voltage gets those of the island around its centre.
        """
        renamed = {"source": "from", "sink": "to"}

        def as_json(parts: Iterable[PlacedBlock | Island | LevelShifter]) -> str:
            records = [{renamed.get(k, k): v for k, v in asdict(own).items()} for own in parts]
            try:
                return json.dumps(records, allow_nan=False, default=lambda own: own.tolist())
            except (ValueError, AttributeError) as cause:
                raise Error(f"a floorplan needs finite numbers: {cause}") from None

        return Plan(self._native.place(as_json(blocks), as_json(islands), as_json(level_shifters)))

    def read_placement(self, path: Location) -> Plan:
        """The plan of another tool's Bookshelf `.pl` or DEF."""
        native, messages = self._native.read_placement(path)
        _warn(messages)
        return Plan(native)

    def supplies(self, count: int) -> Report:
        """Chooses at most `count` voltages, with which the design draws least."""
        return Report(_native.supplies(self._native, count))

    def balance(self, rails: int) -> Report:
        """Assigns the blocks to so many rails, so that the most loaded one draws least."""
        return Report(_native.balance(self._native, rails))


class Plan:
    """A floorplan with its problem and its metrics. Jupyter shows it as a picture.

    Each analysis takes the settings that its command takes after `--set`. A pickled plan loses its
    custom terms, as a saved one does.
    """

    def __init__(self, native: _native.Plan) -> None:
        self._native = native
        own = json.loads(native.describe())
        parts = own["floorplan"]
        self.metrics: dict[str, float] = {
            key: math.nan if value is None else value for key, value in own["metrics"].items()
        }
        self.term_metrics: dict[str, float] = {
            name: math.nan if value is None else value for name, value in own["term_metrics"]
        }
        self.outline: tuple[float, float] = (parts["outline"]["width"], parts["outline"]["height"])
        self.blocks = [PlacedBlock(**block) for block in parts["blocks"]]
        self.islands = [Island(**island) for island in parts["islands"]]
        self.level_shifters = [
            LevelShifter(cell.pop("from"), cell.pop("to"), **cell)
            for cell in parts["level_shifters"]
        ]
        self.decaps = [Decap(**decap) for decap in parts["decaps"]]
        self.seconds: float = own["run"]["seconds"]
        self.history: list[dict[str, float | None]] = own["history"]

    def __repr__(self) -> str:
        return f"<Plan of {len(self.blocks)} blocks, cost {self.metrics['cost']:.4f}>"

    def __reduce__(self) -> tuple[Callable[[str], Plan], tuple[str]]:
        return Plan.from_json, (self.to_json(),)

    def _repr_svg_(self) -> str:
        return str(self.svg())

    @property
    def problem(self) -> Problem:
        """What was planned."""
        return Problem(_native.Problem.of(self._native))

    def check(self) -> list[str]:
        """A sentence for each rule that the floorplan breaks; none if it is legal."""
        return self._native.check()

    def svg(self, *, nets: bool = False) -> Svg:
        """The floorplan with its legend and key figures."""
        return Svg(self._native.svg(nets))

    def html(self) -> str:
        """The report, as one page that needs no other file."""
        return self._native.html()

    def to_json(self) -> str:
        """The text of a `result.json`."""
        return self._native.to_json()

    @staticmethod
    def from_json(text: str) -> Plan:
        """The plan in the text of a `result.json`."""
        return Plan(_native.Plan.from_json(text))

    def save(self, folder: Location) -> Path:
        """Writes what `voltplan run` writes, and returns the folder that it went to."""
        return self._native.save(folder)

    def export(
        self,
        format: str,
        *,
        microns_per_unit: float | None = None,
        watts_per_unit: float | None = None,
        dbu: int | None = None,
        layer: str | None = None,
        shifter_cell: Sequence[str] | None = None,
    ) -> dict[str, str]:
        """The files that `voltplan export` writes, by their names."""
        units = (microns_per_unit, watts_per_unit, dbu)
        files, messages = self._native.export(format, units, layer, shifter_cell)
        _warn(messages)
        return {str(name): text for name, text in files}

    def timing(self) -> Report:
        """Finds the critical path and each block's slack."""
        return Report(_native.timing(self._native))

    def thermal(self, settings: Settings | None = None) -> Report:
        """Finds the temperatures, and under `[variation]` their spread and the timing yield."""
        return Report(_native.thermal(self._native, _toml.assignments(settings)))

    def route(self, settings: Settings | None = None) -> Report:
        """Routes the nets and signals, and reports their overflow, power and delay."""
        return Report(_native.route(self._native, _toml.assignments(settings)))

    def grid(self, settings: Settings | None = None, *, coarsest: bool = False) -> Report:
        """Builds a power mesh for each supply, and checks its IR drop and current density."""
        return Report(_native.grid(self._native, _toml.assignments(settings), coarsest))

    def decap(
        self,
        settings: Settings | None = None,
        *,
        area: float | None = None,
        activity: Location | None = None,
        worst_case: float | None = None,
        gate_length_sigma: float = 0.0,
    ) -> Report:
        """Simulates switching noise. The report's plan has the decaps."""
        overrides = _toml.assignments(settings)
        return Report(
            _native.decap(self._native, overrides, area, activity, worst_case, gate_length_sigma)
        )

    def assign(self, settings: Settings | None = None) -> Report:
        """Chooses the voltages and places the level shifters anew, in the report's plan."""
        return Report(_native.assign(self._native, _toml.assignments(settings)))

    def regroup(
        self,
        *,
        islands: int | None = None,
        power: float | None = None,
        free_background: bool = False,
    ) -> Report:
        """Gathers the voltages into at most so many islands, or into the fewest within a power."""
        if islands is not None and power is not None:
            raise Error("give either `islands` or `power`")
        return Report(_native.regroup(self._native, islands, power, free_background))

    def supplies(self, count: int) -> Report:
        """As `Problem.supplies`, but no block goes below its voltage here."""
        return Report(_native.supplies(self._native, count))

    def balance(self, rails: int) -> Report:
        """As `Problem.balance`, but no block goes below its voltage here."""
        return Report(_native.balance(self._native, rails))


class Report:
    """What an analysis has found.

    `data` is what its command prints with `--json`, `figures` has the chief numbers, and `files`
    has what the command writes. `plan` is the new plan, if the analysis makes one.
    """

    def __init__(self, native: _native.Report) -> None:
        self._native = native
        own, new = json.loads(native.describe()), native.plan()
        self.passes: bool = own["passes"]
        self.figures: dict[str, float] = own["figures"]
        self.data: dict[str, Any] = json.loads(own["json"])
        self.files: dict[str, str] = {
            name: Svg(text) if name.endswith(".svg") else text
            for name, text in own["files"].items()
        }
        self.plan: Plan | None = None if new is None else Plan(new)
        _warn(own["warnings"], depth=4)

    def __repr__(self) -> str:
        return f"<Report that {'passes' if self.passes else 'fails'}: {self.figures}>"

    def _repr_svg_(self) -> str | None:
        return next((str(own) for own in self.files.values() if isinstance(own, Svg)), None)

    def save(self, folder: Location) -> None:
        """Writes the files, and the new plan if there is one."""
        self._native.save(folder)
