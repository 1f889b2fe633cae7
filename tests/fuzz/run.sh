#!/usr/bin/env bash
# Fuzzes each parser for FUZZ_SECONDS (300), and the HTTP API: run.sh [files tables cxt arff json pbm ods xls parquet parts gmt maf spmf biom tenx tar sav dta document link dwave api]
set -euo pipefail
source "$(dirname "$0")/../../scripts/env.sh"
cd "$ROOT"
work="$CACHE/fuzz"

fuzz_api() (
    folder="$(mktemp -d)"
    cd "$folder"
    # Random tokens go to the stand-in, never to D-Wave. It exits when this shell does.
    coproc stand_in { "$CACHE/python/bin/python" "$ROOT/tests/dwave/stand_in.py"; }
    read -r endpoint <&"${stand_in[0]}"
    env -i DWAVE_CONFIG_FILE=/dev/null DWAVE_API_ENDPOINT="$endpoint" "$ROOT/target/release/boolweave" serve \
        --port 0 --writes-per-minute 1000000 --max-job-seconds 5 >address 2>log &
    trap 'kill $! && rm -rf "$folder"' EXIT
    for _ in $(seq 100); do [[ -s address ]] || sleep 0.1; done
    "$CACHE/schemathesis/bin/schemathesis" run "$(grep -o 'http://.*' address)/api/v1/openapi.json" --max-examples 200 \
        --checks not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance
)

"$CACHE/python/bin/python" tests/fuzz/seeds.py "$work/corpus"
[[ $# -gt 0 ]] || set -- files tables cxt arff json pbm ods xls parquet parts gmt maf spmf biom tenx tar sav dta document link dwave api
for target in "$@"; do
    if [[ $target == api ]]; then
        fuzz_api
    else
        # The code is safe Rust, so it needs no sanitizer, and so no nightly compiler.
        [[ -f tests/fuzz/$target.rs ]] && binary=$target || binary=files
        FUZZ_FORMAT=$target cargo fuzz run --fuzz-dir tests/fuzz --target-dir "$work/target" --sanitizer none --codegen-units 16 "$binary" "$work/corpus/$target" -- \
            -max_total_time="${FUZZ_SECONDS:-300}" -max_len=8192 -timeout=60 -rss_limit_mb=4096 -verbosity=0 -print_final_stats=1 -artifact_prefix="$work/$target-"
    fi
done
