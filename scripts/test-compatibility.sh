#!/usr/bin/env bash
# Builds the first release's command and tests, unchanged, against today's library, and opens what that release stored.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
release=fdf2399
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

if ! git cat-file -e "$release^{commit}" 2>/dev/null; then
  echo "compatibility: commit $release is missing. In a shallow clone, run: git fetch --unshallow" >&2
  exit 1
fi

cp -R src "$scratch"
rm -r "$scratch/src/main.rs" "$scratch/src/cli"
git archive "$release" tests src/main.rs src/cli | tar -x -C "$scratch"

# Cargo must not take the copy's build for the checkout's. Another version gives its files other names, but only
# without the cdylib, whose files always have the same name.
new_version='/^name = "dnssec-lens"$/{n;s/^version = .*/version = "0.0.0"/;}'
sed -e "$new_version" -e '/^crate-type = /d' Cargo.toml >"$scratch/Cargo.toml"
sed -e "$new_version" Cargo.lock >"$scratch/Cargo.lock"

# That release's command had another HTTP client than today's.
http_client=$(git show "$release:Cargo.toml" | grep '^ureq = ')
sed -i.before "/^reqwest = /a\\
$http_client
" "$scratch/Cargo.toml"

# The compiled dependencies are shared with the checkout, but the finished command goes to the scratch folder.
export CARGO_BUILD_BUILD_DIR=$checkout/target CARGO_TARGET_DIR=$scratch/target
cd "$scratch"
cargo test --quiet --no-run --test '*'
echo "compatibility: the command and tests of $release build"
cargo test --quiet --no-fail-fast --test '*'
echo "compatibility: the tests of $release pass"
