#!/usr/bin/env bash
# Builds the first release into the cache, once, and prints the path of its binary.
set -euo pipefail
source "$(dirname "$0")/../env.sh"

folder="$CACHE/release-$FIRST_RELEASE"
if [[ ! -x $folder/target/release/boolweave ]]; then
    mkdir -p "$folder"
    git -C "$ROOT" archive "$FIRST_RELEASE" | tar -x -C "$folder"
    (cd "$folder" && CARGO_TARGET_DIR=target BOOLWEAVE_SITE="$CACHE/site" cargo build --quiet --release --locked)
fi
echo "$folder/target/release/boolweave"
