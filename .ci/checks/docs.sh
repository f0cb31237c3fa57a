#!/usr/bin/env bash
# Every link in the manual leads somewhere, and it names every command and option.
set -euo pipefail

python3 .ci/checks/docs.py "$VOLTPLAN" $(git ls-files '*.md')
