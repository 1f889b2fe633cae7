# Tools and build products are cached outside the checkout; see scripts/env.sh.
BINARY := target/release/boolweave

.PHONY: run build site test lint compat bench fuzz dist

run: build ## Serves the app; ARGS go to `boolweave serve`
	$(BINARY) serve $(ARGS)

site: ## Builds the page
	scripts/setup.sh wasm
	scripts/site.sh

build: site ## Leaves one file, with the page inside
	scripts/native.sh cargo build --release --locked
	mkdir -p $(dir $(BINARY))
	scripts/native.sh sh -c 'install "$$CARGO_TARGET_DIR/release/boolweave" $(BINARY)'

test: build ## Every test, the browser's included
	scripts/setup.sh test
	scripts/native.sh cargo test --locked
	scripts/native.sh npm --prefix tests test

lint: site
	scripts/setup.sh lint
	scripts/lint.sh

compat: site ## Checks the public Rust API against the release
	scripts/setup.sh compat
	scripts/compat.sh

bench: build ## Speed and memory, as ratios; ARGS name the benchmarks to run
	scripts/setup.sh bench
	scripts/bench/run.sh $(ARGS)

fuzz: build ## Each parser for five minutes, then the HTTP API
	scripts/setup.sh test fuzz
	tests/fuzz/run.sh $(ARGS)

dist: build ## Archives of the binary and of the static site
	scripts/dist.sh
