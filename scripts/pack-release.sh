#!/usr/bin/env bash
# Writes the files of a release to target/assets: the command for this machine, the one-file page and the npm tarball.
set -euo pipefail
cd "$(dirname "$0")/.."

command=target/release/dnssec-lens
name=dnssec-lens-$("$command" --version | cut -d' ' -f2)-$(rustc -vV | sed -n 's/^host: //p')
assets=target/assets
rm -rf "$assets"
mkdir -p "$assets/$name/completions"

# `probe --html` looks for the page beside the command.
cp "$command" dist/dnssec-lens.html README.md LICENSE-* "$assets/$name"
"$command" man >"$assets/$name/dnssec-lens.1"
for shell in bash zsh fish; do "$command" completions "$shell" >"$assets/$name/completions/dnssec-lens.$shell"; done
tar -C "$assets" -czf "$assets/$name.tar.gz" "$name"
rm -r "${assets:?}/$name"

cp dist/dnssec-lens.html "$assets"
npm pack --silent ./pkg --pack-destination "$assets"
