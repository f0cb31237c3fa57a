#!/usr/bin/env bash
# A sweep that fills its disk says so, and once there is room resumes to an unbroken sweep's figures.
#
# It needs root, for a small file system in a mount namespace of its own.
set -euo pipefail
[ "${1:-}" = inside ] || exec unshare --mount bash "$0" inside

work=$(mktemp -d)
mkdir "$work/disk"
mount -t tmpfs -o size=1m tmpfs "$work/disk"
trap 'umount "$work/disk"; rm -rf "$work"' EXIT
sweep=("$VOLTPLAN" sweep configs/sweeps/demo.toml --set search.effort=0.01 --set weights.power=3)

if "${sweep[@]}" --out "$work/disk/out" 2>"$work/errors"; then
    echo "the disk did not fill" >&2
    exit 1
fi
grep -m 1 'No space left' "$work/errors"
kept=$(find "$work/disk/out" -name status.json | wc -l)
[ "$kept" -gt 0 ]

mount -o remount,size=64m "$work/disk"
"${sweep[@]}" --out "$work/disk/out" | grep "12 ok ($kept done earlier)"
[ -z "$(find "$work/disk" -name '.voltplan-*')" ]

"${sweep[@]}" --out "$work/unbroken" --quiet
python3 - "$work/disk/out" "$work/unbroken" <<'EOF'
import csv, sys
resumed, unbroken = ([{**row, "seconds": ""} for row in csv.DictReader(open(f"{out}/runs.csv"))] for out in sys.argv[1:])
assert resumed == unbroken, (resumed, unbroken)
EOF
