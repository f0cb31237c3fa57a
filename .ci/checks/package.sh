#!/usr/bin/env bash
# The crate's archive, and a clone, each install a command that runs in an empty folder.
set -euo pipefail

root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

first_run() {
    local name=$1
    shift
    # The tests have built the dependencies with this profile already, and one short run needs no speed.
    cargo install --quiet --locked --debug --config profile.dev.package.voltplan.opt-level=0 \
        --target-dir "$root/target" --root "$work/$name" "$@"
    mkdir "$work/$name/empty"
    (cd "$work/$name/empty" && ../bin/voltplan run --set search.effort=0.01 && test -s out/demo/floorplan.svg)
}

cargo package --quiet --locked --no-verify --allow-dirty --target-dir "$work"
tar -xzf "$work"/package/voltplan-*.crate -C "$work"
first_run archive --path "$work"/voltplan-*/

git clone --quiet "$root" "$work/repository"
CARGO_NET_GIT_FETCH_WITH_CLI=true first_run clone --git "file://$work/repository" --rev "$(git rev-parse HEAD)"
