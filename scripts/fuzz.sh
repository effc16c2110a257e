#!/usr/bin/env bash
# Usage: scripts/fuzz.sh [SECONDS [TARGET...]]. Finds are left in fuzz/.crate/artifacts.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/toolchain.sh
source scripts/toolchain.sh

seconds=${1:-600}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(zone message stanza archive link input)
command -v cargo-fuzz >/dev/null || cargo install --locked --root "$TOOLS" cargo-fuzz

# Writes each part of a file, as divided by a pattern, into a corpus.
split_into() {
  awk -v prefix="$1/$(basename "$2")-" -v divider="$3" \
    '$0 ~ divider { close(prefix part); part++; next } { print > (prefix part) }' "$2"
}

seed() {
  local corpus=fuzz/.crate/corpus/$1
  mkdir -p "$corpus"
  # Few seeds are signed, since instrumented signature checks would take nearly all the time.
  case $1 in
    archive) cp tests/data/stored/{secure-1.bin,denial-1.txt} "$corpus" ;;
    link) cp tests/data/stored/link-1.txt "$corpus" ;;
    stanza) split_into "$corpus" src/types/built-in.stanzas '^$' ;;
    message) printf '\0\0\201\200\0\1\0\1\0\0\0\0\1a\0\0\1\0\1\300\14\0\1\0\1\0\0\0\1\0\4\300\0\2\1' >"$corpus/answer" ;;
    *)
      split_into "$corpus" docs/formats.md '^```'
      split_into "$corpus" tests/data/spellings.txt '^===='
      split_into "$corpus" tests/data/every-type.zone '^$'
      ;;
  esac
}

for target in "${targets[@]}"; do
  seed "$target"
  # With no unsafe code a sanitizer has little to find, and without one the stable compiler will do.
  cargo fuzz run --fuzz-dir fuzz/.crate --sanitizer none "$target" -- \
    -max_total_time="$seconds" -max_len=8192 -timeout=10 -rss_limit_mb=1024 -print_final_stats=1
done
