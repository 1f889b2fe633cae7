# Sourced by the other scripts: where things are cached, and which compiler builds for WASM.
# shellcheck shell=bash

ROOT="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
CACHE="${BOOLWEAVE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/boolweave}"
TOOLS="$CACHE/tools"
export PATH="$TOOLS/bin:$TOOLS/node_modules/.bin:$PATH"

FIRST_RELEASE=b6183d2
RELEASE=89d60a6
TRUNK_VERSION=0.21.14
SEMVER_CHECKS_VERSION=0.51.0
BINDGEN_VERSION="$(grep -A1 -x 'name = "wasm-bindgen"' "$ROOT/Cargo.lock" | sed -n 's/version = "\(.*\)"/\1/p')"

# A quick build is for trying Boolweave out, and a full one for serving it to others.
if [[ -n ${BOOLWEAVE_QUICK:-} ]]; then
    PAGE_PROFILE=quick WORKER_PROFILE=quick NATIVE_PROFILE=quick SITE="$CACHE/quick-site"
else
    PAGE_PROFILE=page WORKER_PROFILE=web NATIVE_PROFILE=release SITE="$CACHE/site"
fi

have() { command -v "$1" >/dev/null 2>&1; }

# Prints "rustup" if the default compiler has the WASM target, "debian" if Debian's
# rustc-web can build it from source, and nothing otherwise. BOOLWEAVE_WASM_ROUTE picks one.
wasm_route() {
    local wanted="${BOOLWEAVE_WASM_ROUTE:-}"
    if [[ $wanted != debian && -d "$(rustc --print sysroot)/lib/rustlib/wasm32-unknown-unknown" ]]; then
        echo rustup
    elif [[ $wanted != rustup ]] && have dpkg && dpkg -s rustc-web cargo-web rust-web-src rust-web-clippy >/dev/null 2>&1; then
        echo debian
    fi
}

# Cargo judges freshness by file times, so a target folder that last served another
# checkout could pass off that checkout's code as this one's.
use_target_folder() {
    export CARGO_TARGET_DIR="$CACHE/$1"
    mkdir -p "$CARGO_TARGET_DIR"
    if [[ "$(cat "$CARGO_TARGET_DIR/checkout" 2>/dev/null)" != "$ROOT" ]]; then
        find "$CARGO_TARGET_DIR" -maxdepth 4 -path '*/.fingerprint/boolweave*' -prune -exec rm -rf {} +
        echo "$ROOT" >"$CARGO_TARGET_DIR/checkout"
    fi
}
