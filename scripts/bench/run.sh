#!/usr/bin/env bash
# Builds the kernels' harness natively and for WASM, and runs the named benchmarks, or all.
set -euo pipefail
source "$(dirname "$0")/../env.sh"
cd "$ROOT"

scripts/native.sh cargo build --quiet --release --locked -p boolweave-kernels
scripts/wasm.sh cargo build --quiet --profile web --locked --target wasm32-unknown-unknown -p boolweave-kernels --lib
scripts/native.sh cargo run --quiet --locked -p boolweave-bindgen -- "$CACHE/bench" "$CACHE/wasm/wasm32-unknown-unknown/web/kernels.wasm"
BOOLWEAVE_CACHE="$CACHE" "$CACHE/peers/bin/python" -B scripts/bench/main.py "$@"
