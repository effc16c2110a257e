# Every target installs what it needs first: see scripts/setup.sh.
SHELL := bash
RUN := cd www && npx --no-install

.PHONY: serve dist release test lint bench fuzz gallery setup setup-tests

serve: dist
	$(RUN) vite preview

dist: setup
	scripts/build-wasm.sh
	$(RUN) vite build --logLevel warn
	$(RUN) tsx scripts/finish-dist.ts

release: dist
	cargo build --release --locked
	scripts/pack-release.sh

# The browser tests use the command that `cargo test` builds: a release build would add eight minutes on a new machine.
test: setup-tests dist
	source scripts/toolchain.sh && cargo test --locked
	source scripts/toolchain.sh && $(RUN) playwright test
	scripts/test-install.sh

lint: dist
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	source scripts/toolchain.sh && with_wasm_compiler cargo clippy --locked --lib --target $$WASM_TARGET -- -D warnings
	$(RUN) tsc --noEmit
	www/node_modules/.bin/biome ci --error-on-warnings
	$(RUN) tsx scripts/lint-workflows.ts

bench: setup-tests dist
	cargo build --release --locked
	source scripts/toolchain.sh && $(RUN) tsx scripts/bench.ts && npx --no-install tsx scripts/bench-checkups.ts

fuzz:
	scripts/fuzz.sh

gallery: setup-tests
	cargo build --release --locked
	source scripts/toolchain.sh && $(RUN) tsx scripts/make-gallery.ts

setup:
	@scripts/setup.sh build

setup-tests:
	@scripts/setup.sh test
