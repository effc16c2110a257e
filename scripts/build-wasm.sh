#!/usr/bin/env bash
# Builds the npm package in pkg/. Does nothing if it is newer than its sources.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/toolchain.sh
source scripts/toolchain.sh

wasm=pkg/dnssec_lens_bg.wasm
sources=(src npm Cargo.* pkg.json README.md scripts/build-wasm.sh scripts/toolchain.sh)
if [ -f pkg/package.json ] && [ -z "$(find "${sources[@]}" -newer pkg/package.json)" ]; then
  echo "build: the WebAssembly package is up to date"
  exit
fi
echo "build: compiling the core to WebAssembly"
rm -rf pkg
with_wasm_compiler wasm-pack --quiet build --profile wasm --target web --mode no-install --no-opt --no-pack
# Inlining and merging make the file shorter, but leave fewer functions alike, so that it compresses worse.
www/node_modules/.bin/wasm-opt -Oz --one-caller-inline-max-function-size 0 --skip-pass=merge-similar-functions \
  --strip-debug --strip-producers "$wasm" -o "$wasm"
rm -f pkg/.gitignore
cp npm/* README.md LICENSE-* pkg/
cp pkg.json pkg/package.json
