#!/usr/bin/env bash
# With HotSpot's reference grids at hand: every cell of every layer agrees, and all heat leaves.
set -euo pipefail

if [ ! -d "$SHARED/benchmarks/thermal" ]; then
    echo "no thermal references in $SHARED: skipped"
    exit
fi
python3 benchmarks/scripts/hotspot.py "$VOLTPLAN" "$SHARED/benchmarks/thermal"
