#!/usr/bin/env bash
# Builds the page as a static site: site.sh [FOLDER]. Files that come out the same are left alone,
# so that the binary which embeds them is not rebuilt.
set -euo pipefail
source "$(dirname "$0")/env.sh"

site="${1:-$SITE}"
stage="$(mktemp -d)"
trap 'rm -rf "$stage"' EXIT

# compile PROFILE ARGUMENTS: binaries of one profile share their libraries.
compile() {
    "$ROOT/scripts/wasm.sh" cargo build --locked --target wasm32-unknown-unknown -p boolweave-frontend --profile "$@"
}
if [[ $PAGE_PROFILE == "$WORKER_PROFILE" ]]; then
    compile "$PAGE_PROFILE" --bins
else
    # Each ends in a long link on one core, so they run side by side.
    compile "$PAGE_PROFILE" --bin page &
    page=$!
    compile "$WORKER_PROFILE" --bin worker
    wait "$page"
fi

# What index.html asks of Trunk.
mkdir "$stage/site"
cp -R "$ROOT"/static/{app,lesson,index.html} "$stage/site"
built="$CACHE/wasm/wasm32-unknown-unknown"
"$ROOT/scripts/native.sh" cargo run --locked -p boolweave-bindgen -- \
    "$stage/site/app" "$built/$PAGE_PROFILE/page.wasm" "$built/$WORKER_PROFILE/worker.wasm"
cd "$stage/site"

if [[ -z ${BOOLWEAVE_QUICK:-}${BOOLWEAVE_SKIP_WASM_OPT:-} ]] && have wasm-opt; then
    # Only the page: the worker gains little, and loads behind it.
    shrunk="$CACHE/wasm/shrunk-$(cksum <app/page_bg.wasm | tr ' ' -).wasm"
    if [[ ! -f $shrunk ]]; then
        rm -f "$CACHE"/wasm/shrunk-*.wasm
        # Functions with like names have like code, which compresses better side by side.
        wasm-opt -Os --reorder-functions-by-name --strip-debug --enable-simd --enable-bulk-memory \
            --enable-nontrapping-float-to-int --enable-reference-types --enable-sign-ext --enable-multivalue \
            app/page_bg.wasm -o "$stage/page.wasm"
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
