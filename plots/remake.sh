#!/usr/bin/env bash
# Remakes every picture in this folder, from fresh runs in out/gallery.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ -z "${VOLTPLAN:-}" ]; then
    cargo build --release --locked
    VOLTPLAN=target/release/voltplan
fi
out=out/gallery
# A sweep would keep the runs of an earlier build of the same version.
rm -rf $out

"$VOLTPLAN" run --out $out/demo
"$VOLTPLAN" run configs/demo-stack.toml --out $out/stack
"$VOLTPLAN" fetch gsrc/hard/n100 mcnc
for name in islands front mcnc; do
    "$VOLTPLAN" sweep configs/sweeps/$name.toml --out $out/$name --set search.effort=0.1 \
        --columns hpwl,power,power_saving,power_saving_bound,power_network_hpwl
done

cp $out/demo/floorplan.svg plots/demo.svg
cp $out/stack/floorplan.svg plots/stack.svg
cp $out/islands/runs/islands-4_seed-1/floorplan.svg plots/n100.svg
cp $out/islands/charts/by-voltage-islands.svg plots/islands.svg
cp $out/front/charts/pareto.svg plots/front.svg
cp $out/mcnc/charts/by-config.svg plots/mcnc.svg
