#!/usr/bin/env bash
# Runs a command with the cached native target folder, and the page as site.sh last built it.
set -euo pipefail
source "$(dirname "$0")/env.sh"

use_target_folder native
export BOOLWEAVE_SITE="$SITE" BOOLWEAVE_PYTHON="$CACHE/python/bin/python"
cd "$ROOT"
exec "$@"
