# shellcheck shell=bash
# Sourced by the other scripts: where the tools are, and which compiler builds WebAssembly.

WASM_TARGET=wasm32-unknown-unknown
# Outside the checkout, so that a second clone reuses them.
TOOLS="${XDG_CACHE_HOME:-$HOME/.cache}/dnssec-lens"
export PATH="$TOOLS/bin:$PATH:/usr/sbin"

has_wasm_std() {
  compgen -G "$("$1" --print sysroot 2>/dev/null)/lib/rustlib/$WASM_TARGET/lib/libstd-*" >/dev/null
}

# Runs a command with a compiler that has the wasm32 standard library, in a target folder of its own.
with_wasm_compiler() {
  local path=$PATH
  has_wasm_std rustc || path="$TOOLS/bin:/usr/bin:$PATH"
  # SIMD speeds up searching text. Compiling for size would leave even the smallest functions as calls.
  local registry flags=(-Ctarget-feature=+simd128 -Cllvm-args=-inline-threshold=75)
  # The builder's own folders have no place in the messages of a published file.
  for registry in "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*; do flags+=("--remap-path-prefix=$registry="); done
  PATH=$path CARGO_TARGET_DIR="$PWD/target/wasm" CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") "$@"
}
