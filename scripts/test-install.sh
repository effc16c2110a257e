#!/usr/bin/env bash
# Installs the command as users do, from a Git URL and from the packaged crate, and runs each outside the checkout.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# try_install NAME SOURCE_ARGUMENT...
try_install() {
  local name=$1 output
  shift
  # The debug profile and the checkout's target folder let it reuse the dependencies that the tests compiled.
  cargo install --quiet --locked --debug --target-dir "$checkout/target" --root "$scratch/$name" "$@"
  output=$(echo "example.net. DNSKEY 257 3 15 l02Woi0iS8Aa25FQkUd9RMzZHJpBoRQwAQEX1SxZJA4=" | "$scratch/$name/bin/dnssec-lens" keytag)
  # RFC 8080 6.1 gives this key's tag.
  [[ $output == *" 3613 "* ]] || { echo "install: the command from $name printed: $output" >&2; exit 1; }
  echo "install: the command from $name works"
}

# A repository of the files as they are now, so that changes are tested before they are committed.
git init --quiet "$scratch/repository"
git --git-dir "$scratch/repository/.git" --work-tree . add --all
git -C "$scratch/repository" -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit --quiet -m test
cargo package --quiet --locked --allow-dirty --no-verify --target-dir "$scratch/packed"

cd "$scratch"
tar -xzf packed/package/*.crate
try_install git --git "file://$scratch/repository"
try_install crate --path dnssec-lens-*
