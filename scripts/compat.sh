#!/usr/bin/env bash
# Fails if a program written against the released crates would no longer build.
set -euo pipefail
source "$(dirname "$0")/env.sh"

if ! git -C "$ROOT" cat-file -e "$RELEASE^{commit}" 2>/dev/null; then
    echo "This checkout lacks the released commit $RELEASE. Get it with: git fetch --unshallow" >&2
    exit 1
fi
# The frontend's library is left out: it is what the page and its own worker say to each other.
"$ROOT/scripts/native.sh" cargo semver-checks --baseline-rev "$RELEASE" --release-type minor --all-features \
    --package boolweave-shared --package boolweave
