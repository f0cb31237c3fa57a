#!/usr/bin/env bash
# The example SoC goes from RTL through Yosys to a legal plan that has a row for every cell.
set -euo pipefail

library=$SHARED/benchmarks/netlists/pdk/ihp
if [ ! -d "$library" ]; then
    echo "skipped: IHP's library is not in $library"
    exit 0
fi
if ! command -v yosys >/dev/null; then
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends yosys
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

examples/soc/synthesise.sh "$library" "$work"
"$VOLTPLAN" run "$work/soc.toml" --out "$work/plan" --quiet
"$VOLTPLAN" check "$work/plan/result.json"
"$VOLTPLAN" export "$work/plan/result.json" --format cells --out "$work/cells.csv"

# No module of the example has two instances, so the netlist names each cell once.
cells=$(grep -c '^ *sg13g2_' "$work/soc.v")
rows=$(grep -c ',sg13g2_' "$work/cells.csv")
if [ "$rows" != "$cells" ]; then
    echo "the netlist has $cells cells, but the export has $rows" >&2
    exit 1
fi
