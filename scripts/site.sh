#!/usr/bin/env bash
# Builds the page as a static site: site.sh [FOLDER]. Files that come out the same are left alone,
# so that the binary which embeds them is not rebuilt.
set -euo pipefail
source "$(dirname "$0")/env.sh"

site="${1:-$CACHE/site}"
stage="$(mktemp -d)"
trap 'rm -rf "$stage"' EXIT
# Offline, Trunk downloads no tools of its own, but no crates either.
"$ROOT/scripts/wasm.sh" cargo fetch --locked --quiet
"$ROOT/scripts/wasm.sh" cargo fetch --locked --quiet --target wasm32-unknown-unknown
"$ROOT/scripts/wasm.sh" trunk build --release --offline --skip-version-check --log warn --dist "$stage/site"
cd "$stage/site"

if have wasm-opt && [[ -z ${BOOLWEAVE_SKIP_WASM_OPT:-} ]]; then
    # Only the page: the worker gains little, and loads behind it.
    shrunk="$CACHE/wasm/shrunk-$(cksum <app/page_bg.wasm | tr ' ' -).wasm"
    if [[ ! -f $shrunk ]]; then
        rm -f "$CACHE"/wasm/shrunk-*.wasm
        wasm-opt -Os --strip-debug --enable-simd --enable-bulk-memory --enable-nontrapping-float-to-int \
            --enable-reference-types --enable-sign-ext --enable-multivalue app/page_bg.wasm -o "$stage/page.wasm"
        mv "$stage/page.wasm" "$shrunk"
    fi
    cp "$shrunk" app/page_bg.wasm
fi

# A folder named after its contents can be cached for ever, and never mixes two versions.
app="app-$(cat index.html app/*.* | cksum | cut -d' ' -f1)"
mv app "$app"
sed -e "s|\"app/|\"$app/|g" -e "/data-trunk/d" index.html >page && mv page index.html
listed() { find "$1" -type f | sort | sed 's/.*/"&",/' | tr -d '\n'; }
sed -e "s|^const FILES = .*|const FILES = [$(listed "$app")];|" -e "s|^const WORDS = .*|const WORDS = [$(listed lesson)];|" \
    "$ROOT/static/offline.js" >offline.js
# A static host has no routes, so each page gets a folder.
for page in learn experiments; do
    mkdir "$page"
    sed 's|<base href="./">|<base href="../">|' index.html >"$page/index.html"
done

if ! diff -rq . "$site" >/dev/null 2>&1; then
    if [[ -e $site && -n "$(ls -A "$site")" && ! -f $site/offline.js ]]; then
        echo "$site holds something other than the site; choose another folder" >&2
        exit 1
    fi
    rm -rf "$site"
    mkdir -p "$(dirname "$site")"
    cp -R . "$site"
fi
