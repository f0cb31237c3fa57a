"""usage: cargo metadata | licences.py

Fails if a package cannot be used under permissive licences alone.
"""

import json
import re
import sys

PERMISSIVE = {
    "0BSD",
    "Apache-2.0",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "CC0-1.0",
    "CDLA-Permissive-2.0",
    "ISC",
    "MIT",
    "Unicode-3.0",
    "Zlib",
}


def is_permissive(expression: str) -> bool:
    """Evaluates an SPDX expression, from its innermost brackets outwards."""
    while inner := re.search(r"\(([^()]*)\)", expression):
        expression = expression.replace(inner[0], "MIT" if is_permissive(inner[1]) else "other")
    return any(
        all(licence.split(" WITH ")[0].strip() in PERMISSIVE for licence in choice.split(" AND "))
        for choice in re.split(r" OR |/", expression)
    )


def main() -> int:
    packages = json.load(sys.stdin)["packages"]
    faults = [
        f"{package['name']} is under {package['license']}"
        for package in packages
        if not is_permissive(package["license"] or "")
    ]
    print("\n".join(faults) or f"all {len(packages)} packages have permissive licences")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
