#!/usr/bin/env bash
# Formatters, linters and type checkers, with warnings as errors.
set -euo pipefail
source "$(dirname "$0")/env.sh"
cd "$ROOT"

cargo fmt --all --check
rustfmt --check --edition 2024 tests/fuzz/*.rs
scripts/native.sh cargo clippy --locked --workspace --exclude boolweave-frontend --all-targets -- -D warnings
scripts/wasm.sh cargo clippy --locked --target wasm32-unknown-unknown -p boolweave-frontend -p boolweave-shared -- -D warnings
"$CACHE/python/bin/ruff" check --quiet --line-length 120 scripts tests python
"$CACHE/python/bin/mypy" --strict --ignore-missing-imports --cache-dir "$CACHE/mypy" scripts/bench python/boolweave
tests/node_modules/.bin/eslint --max-warnings 0 --config tests/eslint.config.mjs static tests scripts
