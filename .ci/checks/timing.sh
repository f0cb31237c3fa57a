#!/usr/bin/env bash
# SciPy's integer programming judges the default assigner and its bound on generated designs. The
# independent verifier, if it is at hand, judges the floorplans.
set -euo pipefail

pip install --quiet 'scipy>=1.11,<2'
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$VOLTPLAN" gen design --blocks 60 --out "$work/chip" 2>/dev/null
for kind in timing2 timing4; do
    "$VOLTPLAN" gen power "$work/chip" --kind $kind --out "$work/power.toml" 2>/dev/null
    for method in islands per-block; do
        cat >"$work/config.toml" <<CONFIG
design = { path = "chip", power = "power.toml", pads = "scaled" }
outline = { whitespace = 0.15 }
voltage = { method = "$method" }
CONFIG
        "$VOLTPLAN" run "$work/config.toml" --out "$work/$method" --quiet
        if [ -f "$SHARED/tools/verify.py" ]; then
            python3 "$SHARED/tools/verify.py" "$work/config.toml" "$work/$method/result.json" >/dev/null
        fi
    done
    python3 benchmarks/scripts/timing_optimum.py "$work/per-block/result.json" 0.01
done
