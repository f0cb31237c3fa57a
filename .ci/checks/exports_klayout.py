"""Reads FOLDER/floorplan.{lef,def} with KLayout, and compares the geometry with result.json."""

import json
import re
import sys
from pathlib import Path
from typing import Any

from klayout import db

# KLayout's names for DEF's orientations: `mA` mirrors in the axis at the angle A.
TRANSFORMS = {
    "N": "r0",
    "W": "r90",
    "S": "r180",
    "E": "r270",
    "FN": "m90",
    "FW": "m45",
    "FS": "m0",
    "FE": "m135",
}
DATABASE_UNIT = 5e-5
# Corners and sizes are each rounded down, to a thousandth of a micron at worst.
TOLERANCE = 2.1e-3

Corners = tuple[float, float, float, float]


def read(folder: Path) -> Any:
    options = db.LoadLayoutOptions()
    config = options.lefdef_config
    config.lef_files = [str(folder / "floorplan.lef")]
    config.read_lef_with_def = False
    config.macro_resolution_mode = 1
    config.dbu = DATABASE_UNIT
    config.instance_property_name = "name"
    options.lefdef_config = config
    layout = db.Layout()
    layout.read(str(folder / "floorplan.def"), options)
    return layout


def corners(rect: dict[str, Any]) -> Corners:
    x, y = rect.get("x", 0), rect.get("y", 0)
    return (x, y, x + rect["width"], y + rect["height"])


def is_same(box: Any, expected: Corners) -> bool:
    found = (box.left, box.bottom, box.right, box.top)
    return all(abs(a - b) <= TOLERANCE for a, b in zip(found, expected, strict=True))


def require_same(what: str, boxes: list[Any], rects: list[dict[str, Any]]) -> None:
    missing = [rect for rect in rects if not any(is_same(box, corners(rect)) for box in boxes)]
    if missing or len(boxes) != len(rects):
        raise SystemExit(f"{what}: KLayout sees {list(map(str, boxes))}, not {rects}")


def decoded(word: str) -> str:
    return re.sub(r"_x([0-9A-F]+)_", lambda match: chr(int(match[1], 16)), word)


def main(folder: Path) -> None:
    result = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    layout = read(folder)
    top = layout.top_cell()
    layers = {layout.get_info(index).name: index for index in layout.layer_indexes()}

    def boxes(layer: str) -> list[Any]:
        shapes = top.shapes(layers[layer]).each() if layer in layers else []
        return [shape.dbbox() for shape in shapes]

    require_same("die", boxes("OUTLINE"), [result["outline"]])
    require_same("islands", boxes("REGIONS"), result["islands"])
    keep_outs = result["problem"].get("constraints", {}).get("keep_out", [])
    require_same("keep-outs", boxes("PLACEMENT_BLK"), keep_outs)

    instances = {decoded(instance.property("name")): instance for instance in top.each_inst()}
    for block in result["blocks"]:
        instance = instances.pop(block["name"])
        require_same(block["name"], [instance.dbbox(layers["OUTLINE"])], [block])
        if str(instance.trans).split()[0] != TRANSFORMS[block["orientation"]]:
            raise SystemExit(f"{block['name']}: {instance.trans} is not {block['orientation']}")
    cells = [instance.dbbox(layers["OUTLINE"]) for instance in instances.values()]
    require_same("cells", cells, result["level_shifters"] + result.get("decaps", []))
    counts = [len(part) for part in (result["blocks"], result["islands"], keep_outs, cells)]
    print("KLayout agrees on {} blocks, {} islands, {} keep-outs and {} cells".format(*counts))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
