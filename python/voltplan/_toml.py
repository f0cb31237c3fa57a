"""Python's values in TOML, so that one reader validates every design and setting."""

import json
import os
from collections.abc import Iterable, Mapping

Settings = Mapping[str, object]


def value(item: object) -> str:
    # NumPy's and PyTorch's arrays and numbers know their plain form.
    item = getattr(item, "tolist", lambda: item)()
    if isinstance(item, os.PathLike):
        item = os.fspath(item)
    if isinstance(item, bool):
        return str(item).lower()
    if isinstance(item, int | float):
        return repr(item)
    if isinstance(item, str):
        # TOML's strings are JSON's, but for this one character.
        return json.dumps(item, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(item, Mapping):
        return "{ " + ", ".join(_pairs(item)) + " }"
    if isinstance(item, Iterable) and not isinstance(item, bytes | set | frozenset):
        return "[" + ", ".join(map(value, item)) + "]"
    raise TypeError(f"voltplan takes numbers, texts, lists and dicts, but not {item!r}")


def document(tables: Mapping[str, object]) -> str:
    """Each entry of a table has a line of its own, which a message can quote."""
    lines = _pairs({key: own for key, own in tables.items() if not isinstance(own, Mapping)})
    for key, table in tables.items():
        if isinstance(table, Mapping):
            lines += [f"[{value(str(key))}]", *_pairs(table)]
    return "\n".join(lines)


def assignments(settings: Settings | None) -> list[str]:
    """As after `--set`, where no value removes a key."""
    return [f"{key}={'' if own is None else value(own)}" for key, own in (settings or {}).items()]


def _pairs(table: Mapping[str, object]) -> list[str]:
    return [f"{value(str(key))} = {value(own)}" for key, own in table.items() if own is not None]
