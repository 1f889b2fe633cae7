#!/usr/bin/env bash
# Fails unless `trunk build` makes the files that site.sh made without it.
set -euo pipefail
source "$(dirname "$0")/env.sh"

built="$(mktemp -d)"
trap 'rm -rf "$built"' EXIT
# Offline, Trunk downloads no tools of its own, but no crates either.
"$ROOT/scripts/wasm.sh" cargo fetch --locked --quiet
"$ROOT/scripts/wasm.sh" trunk build --offline --skip-version-check --log warn --dist "$built"
# Only site.sh shrinks the page.
diff -rq --exclude page_bg.wasm "$built/app" "$SITE"/app-*
diff -rq "$built/lesson" "$SITE/lesson"
test -s "$built/app/page_bg.wasm" -a -s "$built/index.html"
