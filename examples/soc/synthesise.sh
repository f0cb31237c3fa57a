#!/usr/bin/env bash
# Synthesises the example with Yosys, into a folder that then has all that `soc.toml` names.
#
#   examples/soc/synthesise.sh LIBRARY OUT
#   voltplan run OUT/soc.toml
#
# LIBRARY is a folder with IHP's SG13G2 files anywhere below it. They may be compressed.
set -euo pipefail

if [ $# -ne 2 ]; then
    echo "usage: $0 LIBRARY OUT" >&2
    exit 2
fi
library=$1 out=$2 example=$(dirname "$0")

mkdir -p "$out/library"
for name in sg13g2_tech.lef sg13g2_stdcell.lef sg13g2_stdcell_typ_1p{20,50}V_25C.lib; do
    found=$(find -L "$library" -name "$name" -o -name "$name.gz" | sort | sed -n 1p)
    if [ -z "$found" ]; then
        echo "$library has no $name" >&2
        exit 1
    fi
    # By way of a second file, since OUT may hold the library itself.
    gzip --decompress --force <"$found" >"$out/library/$name.new"
    mv "$out/library/$name.new" "$out/library/$name"
done
if ! [ "$example" -ef "$out" ]; then
    cp -R "$example"/{rtl,abc.constr,soc.ys,soc.sdc,soc.upf,soc.toml} "$out"
fi
cd "$out"
yosys -q -l yosys.log -s soc.ys
