#!/usr/bin/env bash
# Builds the one binary, with the page inside, and says what stage it is in.
set -euo pipefail
source "$(dirname "$0")/env.sh"

stage() { printf '[%d:%02d] %s\n' $((SECONDS / 60)) $((SECONDS % 60)) "$*" >&2; }

stage "Stage 1 of 3: the tools for WebAssembly"
"$ROOT/scripts/setup.sh" wasm
stage "Stage 2 of 3: the page, and the engine for the browser (minutes, the first time)"
"$ROOT/scripts/site.sh"
stage "Stage 3 of 3: the server and the command line (minutes, the first time)"
"$ROOT/scripts/native.sh" cargo build --locked -p boolweave --profile "$NATIVE_PROFILE"
mkdir -p "$ROOT/target/release"
install "$CACHE/native/$NATIVE_PROFILE/boolweave" "$ROOT/target/release/boolweave"
stage "Built target/release/boolweave"
