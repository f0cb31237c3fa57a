"""The parts of problems and plans. `pandas.DataFrame` takes a list of any one kind."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Block:
    """A block of the design. A soft one has no width and height."""

    name: str
    area: float
    width: float | None
    height: float | None
    voltages: list[float]
    power: list[float]
    delay: list[float]


@dataclass(frozen=True)
class Pad:
    """A point that does not move, before any scaling onto the outline."""

    name: str
    x: float
    y: float


@dataclass(frozen=True)
class Net:
    """Its `pins` name blocks and pads."""

    name: str | None
    weight: float
    pins: list[str]


@dataclass(frozen=True)
class Signal:
    """A directed connection between two blocks, which timing follows."""

    source: str
    sink: str
    bits: int
    registered: bool


@dataclass(frozen=True)
class PlacedBlock:
    """A block at its lower left corner. `island` is an index into the plan's islands."""

    name: str
    x: float
    y: float
    width: float
    height: float
    orientation: str = "N"
    voltage: float | None = None
    island: int | None = None
    die: int = 0


@dataclass(frozen=True)
class Island:
    """A rectangle whose blocks share a supply."""

    x: float
    y: float
    width: float
    height: float
    voltage: float
    sleep_group: str | None = None
    die: int = 0


@dataclass(frozen=True)
class LevelShifter:
    """The cell for one bit of a signal that rises in voltage."""

    source: str
    sink: str
    x: float
    y: float
    width: float
    height: float
    die: int = 0


@dataclass(frozen=True)
class Decap:
    """A decoupling capacitor, with its capacitance in farads."""

    x: float
    y: float
    width: float
    height: float
    voltage: float
    capacitance: float


class Svg(str):
    """The text of a picture, which Jupyter shows as that picture."""

    def _repr_svg_(self) -> str:
        return str(self)
