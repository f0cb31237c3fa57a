#!/usr/bin/env bash
# The example paper compiles with no overfull box, and its figures have embedded fonts and real text.
set -euo pipefail
cd "$(dirname "$0")/../.."

if ! kpsewhich booktabs.sty >/dev/null 2>&1 || ! command -v pdffonts >/dev/null; then
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends texlive-latex-recommended poppler-utils
fi

fail() {
    echo "$1" >&2
    exit 1
}

export VOLTPLAN=${VOLTPLAN:-$PWD/target/release/voltplan}
out=target/paper
rm -rf $out
examples/paper/make.sh $out
! grep -E 'Overfull|undefined|pdfTeX warning' $out/paper.log || fail "LaTeX complains of the paper"

for figure in $out/{islands,density,drop,search}.pdf $out/study/charts/*.pdf; do
    fonts=$(pdffonts "$figure" | tail -n +3)
    [ -n "$fonts" ] || fail "$figure has no text"
    ! grep -v 'yes yes yes' <<<"$fonts" || fail "$figure has a font that is not embedded, or has no Unicode map"
done
grep -q 'Wirelength' <(pdftotext $out/islands.pdf -) || fail "the figure's words cannot be found"

# A sweep's default table has every main figure, and fits a column without being scaled down.
"$VOLTPLAN" sweep examples/paper/study.toml --out $out/study --quiet
cat >$out/column.tex <<'TEX'
\documentclass{article}
\usepackage{booktabs, graphicx}
\setlength{\textwidth}{3.3in}
\renewcommand{\resizebox}[3]{\errmessage{The table was scaled}}
\begin{document}
\noindent\input{study/summary.tex}\par
\noindent\setlength{\linewidth}{6.9in}\sbox1{\input{all-settings.tex}}
\end{document}
TEX
(cd $out && pdflatex -interaction=batchmode -halt-on-error column.tex >/dev/null) || fail "see $out/column.log"
! grep 'Overfull .hbox' $out/column.log || fail "the default table is too wide"
echo "the paper is $out/paper.pdf"
