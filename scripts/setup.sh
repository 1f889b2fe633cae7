#!/usr/bin/env bash
# Installs what is missing, and says so first: setup.sh wasm|trunk|wheel|test|engines|lint|compat|bench|fuzz ...
# System packages come from Debian's or Ubuntu's apt; everything else goes into the cache.
set -euo pipefail
source "$(dirname "$0")/env.sh"

installing() { echo "setup: installing $*" >&2; }

apt_install() {
    if ! have apt-get; then
        echo "setup: please install these with your package manager, then run this again: $*" >&2
        exit 1
    fi
    installing "the system packages $*"
    local sudo=()
    [[ $EUID == 0 ]] || sudo=(sudo)
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Unoptimised tools build in a few minutes, and run fast enough. Some ask to have their libraries optimised.
cargo_install() {
    installing "$1 into $TOOLS"
    (cd / && CARGO_PROFILE_DEV_DEBUG=0 cargo install --quiet --debug --force --root "$TOOLS" \
        --config 'profile.dev.package."*".opt-level=0' "$@")
}

# conda_install PROGRAM [VERSION]: conda-forge's build saves those minutes. It fails without micromamba.
conda_install() {
    have micromamba || return
    installing "$* from conda-forge into $TOOLS"
    micromamba create --quiet --yes --override-channels --channel conda-forge --prefix "$TOOLS/conda/$1" "$1${2:+=$2}" >/dev/null &&
        mkdir -p "$TOOLS/bin" && ln -sf "$TOOLS/conda/$1/bin/$1" "$TOOLS/bin/$1"
}

# python_environment FOLDER REQUIREMENTS
python_environment() {
    cmp -s "$2" "$1/requirements.txt" && return
    python3 -c 'import ensurepip' 2>/dev/null || apt_install python3 python3-venv
    installing "the Python packages of ${2#"$ROOT/"} into $1"
    python3 -m venv "$1"
    "$1/bin/pip" install --quiet -r "$2"
    cp "$2" "$1/requirements.txt"
}

wasm() {
    have cc || apt_install build-essential
    if [[ -z "$(wasm_route)" && ${BOOLWEAVE_WASM_ROUTE:-} != debian ]] && have rustup; then
        installing "rustup's target wasm32-unknown-unknown"
        RUSTUP_MAX_RETRIES=0 rustup target add wasm32-unknown-unknown 2>/dev/null || echo "setup: rustup could not fetch it" >&2
    fi
    if [[ -z "$(wasm_route)" && ${BOOLWEAVE_WASM_ROUTE:-} == rustup ]]; then
        echo "setup: BOOLWEAVE_WASM_ROUTE is rustup, but the WASM target could not be added" >&2
        exit 1
    fi
    [[ -n "$(wasm_route)" ]] || apt_install rustc-web cargo-web rust-web-src rust-web-clippy
    # Optional: it only makes the page smaller.
    if [[ -z ${BOOLWEAVE_QUICK:-} && ! -x $TOOLS/node_modules/.bin/wasm-opt ]] && have npm; then
        installing "binaryen into $TOOLS"
        npm install --silent --prefix "$TOOLS" binaryen || echo "setup: going on without wasm-opt" >&2
    fi
}

# The builds do without Trunk, which takes minutes to install. It is for `trunk serve`.
trunk_tools() {
    wasm
    have trunk || conda_install trunk "$TRUNK_VERSION" || cargo_install "trunk@$TRUNK_VERSION" --locked
    [[ "$(wasm-bindgen --version 2>/dev/null)" == "wasm-bindgen $BINDGEN_VERSION"* ]] ||
        cargo_install "wasm-bindgen-cli@$BINDGEN_VERSION" --bin wasm-bindgen
}

browser() {
    have npm || apt_install nodejs npm
    [[ -n ${BOOLWEAVE_CHROMIUM:-} ]] || have chromium || have chromium-browser || have google-chrome || apt_install chromium fonts-liberation
    if ! cmp -s "$ROOT/tests/package-lock.json" "$ROOT/tests/node_modules/installed.json"; then
        installing "Playwright and ESLint into tests/node_modules"
        (cd "$ROOT/tests" && npm ci --silent && cp package-lock.json node_modules/installed.json)
    fi
}

# Tests and benchmarks start their own PostgreSQL, PgBouncer and nginx, on loopback.
servers() {
    have initdb || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || apt_install postgresql
    have pgbouncer || [[ -x /usr/sbin/pgbouncer ]] || apt_install pgbouncer
    have nginx || [[ -x /usr/sbin/nginx ]] || apt_install nginx
    have openssl || apt_install openssl
    have pgrep || apt_install procps
}

for need in "$@"; do
    case "$need" in
    wasm) wasm ;;
    trunk) trunk_tools ;;
    wheel)
        have cc || apt_install build-essential
        python_environment "$CACHE/maturin" "$ROOT/python/requirements.txt"
        ;;
    test | lint)
        browser
        python_environment "$CACHE/python" "$ROOT/tests/requirements.txt"
        [[ $need == lint ]] || servers
        ;;
    engines)
        browser
        have firefox-esr || have firefox || apt_install firefox-esr
        have geckodriver || conda_install geckodriver || cargo_install geckodriver --locked
        have WebKitWebDriver || apt_install webkit2gtk-driver
        have xvfb-run || apt_install xvfb xauth
        ;;
    compat) have cargo-semver-checks || cargo_install "cargo-semver-checks@$SEMVER_CHECKS_VERSION" --locked ;;
    bench)
        browser
        servers
        [[ -x /usr/bin/time ]] || apt_install time
        python_environment "$CACHE/peers" "$ROOT/scripts/bench/requirements.txt"
        ;;
    fuzz)
        have c++ || apt_install g++
        have cargo-fuzz || cargo_install cargo-fuzz
        python_environment "$CACHE/schemathesis" "$ROOT/tests/fuzz/requirements.txt"
        ;;
    *)
        echo "usage: setup.sh wasm|trunk|wheel|test|engines|lint|compat|bench|fuzz ..." >&2
        exit 2
        ;;
    esac
done
