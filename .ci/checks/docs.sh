#!/usr/bin/env bash
# Every link in the manual leads somewhere, it names every command and option, and it stays short.
set -euo pipefail

python3 .ci/checks/docs.py "$VOLTPLAN" $(git ls-files '*.md')
