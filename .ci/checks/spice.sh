#!/usr/bin/env bash
# The decks that `grid` and `decap` write must give ngspice the drops that they report.
set -euo pipefail
cd "$(dirname "$0")/../.."

if ! command -v ngspice >/dev/null; then
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends ngspice
fi
python3 .ci/checks/spice.py "$VOLTPLAN"
