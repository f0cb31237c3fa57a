#!/usr/bin/env bash
# The schema accepts our configs. With the public benchmarks at hand: `fetch` gets them from a
# loopback server, every design has its published counts, and every circuit's config gives a
# floorplan that the independent verifier accepts.
set -euo pipefail

pip install --quiet 'jsonschema>=4.23,<5'
python3 .ci/checks/schema.py docs/config.schema.json $(git ls-files 'configs/*.toml')

if [ ! -d "$SHARED/benchmarks" ]; then
    echo "no public benchmarks in $SHARED: skipped"
    exit
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/benchmarks"
cp -r configs "$work"
cp -r benchmarks/power "$work/benchmarks"

python3 .ci/checks/public_designs.py "$VOLTPLAN" "$SHARED/benchmarks" "$work/benchmarks"

for config in "$work"/configs/{n10,n30,n50,n100,n200,n300,apte,xerox,hp,ami33,ami49}-{hard,soft}.toml; do
    "$VOLTPLAN" run "$config" --out "$work/out" --set search.effort="${EFFORT:-0.1}" --quiet
    python3 "$SHARED/tools/verify.py" "$config" "$work/out/result.json" >/dev/null
    echo "verified $(basename "$config")"
done
