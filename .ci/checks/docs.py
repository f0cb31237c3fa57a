"""usage: docs.py VOLTPLAN PAGE...

Checks the pages' relative links, their length, and that they name each command and option of
`--help`.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

# People finish only a short manual. Words are counted as `wc -w` counts them.
MOST_WORDS = 24_000


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page: Path) -> Iterator[str]:
    for link in re.findall(r"\]\(([^):\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield f"{page}: {link} leads nowhere"


def unnamed(command: list[str], manual: str) -> Iterator[str]:
    usage = subprocess.check_output([*command, "-h"], text=True)
    for option in re.findall(r"^ +(?:-\w, )?(--[\w-]+)", usage, re.MULTILINE):
        if option not in manual:
            yield f"the manual lacks {' '.join(command[1:])} {option}"
    listed = "".join(re.findall(r"^[\w ]*[Cc]ommands:\n((?:.+\n)+)", usage, re.MULTILINE))
    if "<COMMAND>" in usage and not listed:
        yield f"no commands were found in the help of {' '.join(command)}"
    for name in re.findall(r"^  (?!help )(\S+)", listed, re.MULTILINE):
        if len(command) == 1 and f"`{name}`" not in Path("docs/commands.md").read_text():
            yield f"docs/commands.md lacks {name}"
        yield from unnamed([*command, name], manual)


def main(program: str, *names: str) -> int:
    pages = [Path(name) for name in names]
    faults = [fault for page in pages for fault in broken_links(page)]
    manual = "\n".join(page.read_text() for page in pages)
    faults += unnamed([program], manual)
    words = len(manual.split())
    if words > MOST_WORDS:
        faults.append(f"the manual has {words:,} words, over its limit of {MOST_WORDS:,}")
    print("\n".join(faults) or f"{len(pages)} pages, of {words:,} words, agree with the command")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
