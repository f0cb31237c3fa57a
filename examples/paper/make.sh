#!/usr/bin/env bash
# Runs the study, makes every figure and table of the paper from it, and compiles the paper.
#
#   examples/paper/make.sh [FOLDER]    writes FOLDER/paper.pdf, by default in out/paper
#
# It needs pdflatex with booktabs, and `voltplan` on the path or in $VOLTPLAN.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
out=${1:-out/paper}
voltplan=${VOLTPLAN:-voltplan}
column=(--width 3.3in --print --no-title)
page=(--width 6.9in --print --no-title)

# Only the first call runs the searches. Later ones find them done.
sweep() { "$voltplan" sweep "$here/study.toml" --out "$out/study" --quiet "$@"; }
run() { echo "$out/study/runs/islands-$1_power-3_seed-1"; }

sweep "${page[@]}" --columns ok,hpwl,power,power_saving,power_network_hpwl --mark-best
cp "$out/study/summary.tex" "$out/all-settings.tex"

sweep "${column[@]}" --format pdf --columns hpwl,power \
    --pivot voltage.islands --geomean --normalise --mark-best --no-deviation

"$voltplan" plot "$(run 2)" "$(run 4)" "$(run 6)" "${page[@]}" --out "$out/islands.pdf"
"$voltplan" plot "$(run 4)" "${column[@]}" --colour power-density --no-figures --out "$out/density.pdf"
"$voltplan" plot "$(run 2)" "$(run 6)" "${column[@]}" --convergence=hpwl,power --out "$out/search.pdf"

# The map is worth showing whether or not the mesh passes, and a failed check has status 1.
for islands in 2 6; do
    "$voltplan" grid "$(run $islands)" --quiet || [ $? -eq 1 ]
done
"$voltplan" plot "$(run 2)" "$(run 6)" "${column[@]}" --colour drop-1.0V --no-figures --no-names \
    --out "$out/drop.pdf"

# The second pass fills in the references.
for _ in 1 2; do
    (cd "$out" && pdflatex -interaction=batchmode -halt-on-error "$here/paper.tex" >/dev/null) ||
        { echo "pdflatex failed: see $out/paper.log" >&2; exit 1; }
done
echo "wrote $out/paper.pdf"
