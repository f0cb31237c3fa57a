#!/usr/bin/env bash
# Headless Chromium loads both reports and the animation, and uses them as a reader would.
set -euo pipefail
cd "$(dirname "$0")/../.."

if ! command -v chromium >/dev/null || ! command -v chromedriver >/dev/null; then
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends chromium chromium-driver
fi
pip install --quiet 'selenium>=4.20,<5'
python3 .ci/checks/report.py "${VOLTPLAN:-target/release/voltplan}" target/screenshots
