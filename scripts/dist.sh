#!/usr/bin/env bash
# Packs the built binary, the static site and the wheel into dist/.
set -euo pipefail
source "$(dirname "$0")/env.sh"

binary="$ROOT/target/release/boolweave"
release="$("$binary" --version | tr ' ' -)"
name="$release-$(rustc --print host-tuple)"
stage="$(mktemp -d)"
trap 'rm -rf "$stage"' EXIT

mkdir -p "$ROOT/dist" "$stage/$name/completions"
cp -R "$binary" "$ROOT"/{README.md,LICENSE,deploy,docs} "$stage/$name"
for shell in bash fish zsh; do
    "$binary" completions "$shell" >"$stage/$name/completions/boolweave.$shell"
done
cp -R "$CACHE/site" "$stage/$release-site"
for folder in "$name" "$release-site"; do
    tar -C "$stage" -czf "$ROOT/dist/$folder.tar.gz" "$folder"
    echo "dist/$folder.tar.gz"
done
cp "$CACHE"/wheel/*.whl "$ROOT/dist"
(cd "$CACHE/wheel" && printf 'dist/%s\n' *.whl)
