#!/usr/bin/env bash
# Builds the Python wheel into the cache, and installs it in each environment that is named there.
set -euo pipefail
source "$(dirname "$0")/env.sh"
cd "$ROOT"

rm -rf "$CACHE/wheel"
scripts/native.sh "$CACHE/maturin/bin/maturin" build --quiet --release --locked --manifest-path python/Cargo.toml --out "$CACHE/wheel"
for environment in "$@"; do
    "$CACHE/$environment/bin/pip" install --quiet --disable-pip-version-check --force-reinstall --no-deps "$CACHE"/wheel/*.whl
done
