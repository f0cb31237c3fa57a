#!/usr/bin/env bash
# KLayout reads the exported LEF and DEF back, and tclsh runs both UPF dialects and the macro
# placement against stand-in commands. What they see must be what result.json says.
set -euo pipefail

if ! command -v tclsh >/dev/null; then
    sudo=$([ "$(id -u)" -eq 0 ] || echo sudo)
    $sudo apt-get update -qq
    $sudo apt-get install -qq --yes tcl
fi
pip install --quiet 'klayout>=0.29,<0.31'

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

check() {
    local out=$work/$1 config=$2
    shift 2
    "$VOLTPLAN" run "$config" --out "$out" --quiet --set search.effort=0.02 "$@" >/dev/null
    for format in lef def upf upf-openroad tcl; do
        "$VOLTPLAN" export "$out" --format "$format" --microns-per-unit 1
    done
    python3 .ci/checks/exports_klayout.py "$out"
    python3 .ci/checks/exports_tcl.py "$out"
}

check awkward tests/fixtures/awkward.toml \
    --set 'constraints.keep_out=[{ x = 60, y = 60, width = 9.5, height = 8 }]'
check islands configs/demo.toml
check shifters configs/demo-timed.toml
