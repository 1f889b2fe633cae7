#!/usr/bin/env bash
# Runs a command (trunk, cargo) with the compiler and target folder for WASM.
set -euo pipefail
source "$(dirname "$0")/env.sh"

if [[ $1 == trunk ]]; then "$ROOT/scripts/setup.sh" trunk; fi
if [[ -z "$(wasm_route)" ]]; then
    echo "The WASM tools that build Boolweave's page are missing. Get them with: $ROOT/scripts/setup.sh wasm" >&2
    exit 1
fi
if [[ "$(wasm_route)" == debian ]]; then
    # Debian ships neither a WASM standard library for rustc-web nor a linker for it.
    linker="$(rustc --print sysroot)/lib/rustlib/$(rustc --print host-tuple)/bin/rust-lld"
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER="$linker"
    export PATH="$TOOLS/bin:/usr/bin:$PATH" CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc
    export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_abort
    # `cargo clippy` would find rustup's clippy first.
    if [[ $1 == cargo && $2 == clippy ]]; then set -- /usr/bin/cargo-clippy "${@:2}"; fi
fi
use_target_folder wasm
cd "$ROOT"
exec "$@"
