#!/usr/bin/env bash
# The Python package installs with pip, agrees with its stubs, passes its tests and runs its examples.
set -euo pipefail

root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The package installs a command too, which must not replace the one under test.
python3 -m venv "$work/environment"
export PATH=$work/environment/bin:$PATH
pip install --quiet --requirement .ci/requirements.txt 'pytest>=8,<10' 'pandas>=2,<4' 'matplotlib>=3,<4'
# With the tests' profile, only the binding is left to build.
MATURIN_PEP517_ARGS="--profile dev" pip install --quiet "$root"

cd "$work"
python -m mypy.stubtest voltplan._native
pytest --quiet -p no:cacheprovider "$root/python/tests"
for example in "$root"/examples/python/*.py; do
    EFFORT=0.02 MPLBACKEND=agg python "$example"
done
