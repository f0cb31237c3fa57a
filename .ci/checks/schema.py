"""usage: schema.py SCHEMA CONFIG...

Checks that the schema is well formed, accepts each config, and refuses a misspelt key.
"""

import json
import sys
import tomllib
from pathlib import Path

from jsonschema import Draft7Validator


def main(schema_file: Path, *configs: Path) -> int:
    schema = json.loads(schema_file.read_text())
    Draft7Validator.check_schema(schema)
    validator = Draft7Validator(schema)
    faults = [
        f"{config}: {error.json_path}: {error.message}"
        for config in configs
        for error in validator.iter_errors(tomllib.loads(config.read_text()))
    ]
    if validator.is_valid({"voltage": {"island": 4}}):
        faults.append("the schema accepts an unknown key")
    print("\n".join(faults) or f"the schema accepts {len(configs)} configs")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])))
