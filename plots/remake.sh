#!/usr/bin/env bash
# Remakes every picture in this folder. Like any sweep, it resumes where it was stopped.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ -z "${VOLTPLAN:-}" ]; then
    cargo build --release --locked
    VOLTPLAN=target/release/voltplan
fi
out=out/gallery

"$VOLTPLAN" run --out $out/demo
cp $out/demo/floorplan.svg plots/demo.svg

"$VOLTPLAN" fetch gsrc mcnc
sweep() { "$VOLTPLAN" sweep "configs/sweeps/$1.toml" --out "$out/$1" --set search.effort="$2"; }

sweep islands 0.3
cp $out/islands/charts/by-voltage-islands.svg plots/islands.svg
cp $out/islands/runs/islands-4_seed-1/floorplan.svg plots/n100.svg

sweep front 0.3
cp $out/front/charts/pareto.svg plots/front.svg

for suite in gsrc mcnc; do
    sweep $suite 0.05
    cp $out/$suite/charts/by-config.svg plots/$suite.svg
done
