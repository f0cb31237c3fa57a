#!/usr/bin/env bash
# Every dependency may be used under a permissive licence.
set -euo pipefail

cargo metadata --locked --format-version 1 --filter-platform host-tuple |
    python3 .ci/checks/licences.py
