# Tools and build products are cached outside the checkout; see scripts/env.sh.
BINARY := target/release/boolweave

.PHONY: run build site trunk test test-engines test-dwave lint compat bench fuzz dist

# What is measured or shipped is never the quick build.
bench dist: export BOOLWEAVE_QUICK :=

run: ## Builds quickly and serves the app; ARGS go to `boolweave serve`
	BOOLWEAVE_QUICK=1 scripts/build.sh
	$(BINARY) serve $(ARGS)

site: ## Builds the page
	scripts/setup.sh wasm
	scripts/site.sh

build: ## Leaves one file, with the small, fast page inside
	scripts/build.sh

trunk: ## Serves the page alone, and rebuilds it on every change; ARGS go to `trunk serve`
	scripts/wasm.sh trunk serve $(ARGS)

test: build ## Every test, the browser's included
	scripts/setup.sh test wheel
	scripts/native.sh cargo test --locked
	scripts/wheel.sh python
	scripts/native.sh sh -c '"$$BOOLWEAVE_PYTHON" -B -m pytest --quiet -p no:cacheprovider python/tests'
	scripts/native.sh npm --prefix tests test
	scripts/check-trunk.sh

test-engines: build ## The main path in Firefox and WebKit, with screenshots in tests/test-results
	scripts/setup.sh engines
	scripts/native.sh xvfb-run --auto-servernum npm --prefix tests test -- --config engines

test-dwave: site ## Tries the client on D-Wave itself, with your token, for about 0.1 s of QPU time
	BOOLWEAVE_LIVE=1 scripts/native.sh cargo test --locked --test integration the_live_service_answers -- --ignored --nocapture

lint: site
	scripts/setup.sh lint
	scripts/lint.sh

compat: site ## Checks the public Rust API against the release
	scripts/setup.sh compat
	scripts/compat.sh

bench: build ## Speed and memory, as ratios; ARGS name the benchmarks to run
	scripts/setup.sh bench wheel
	scripts/wheel.sh peers
	scripts/bench/run.sh $(ARGS)

fuzz: build ## Each parser for five minutes, then the HTTP API
	scripts/setup.sh test fuzz
	tests/fuzz/run.sh $(ARGS)

dist: build ## Archives of the binary and of the static site, and the Python wheel
	scripts/setup.sh wheel
	scripts/wheel.sh
	scripts/dist.sh
