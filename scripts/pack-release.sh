#!/usr/bin/env bash
# Writes the files of a release to target/assets: the command for this machine, the one-file page and the npm tarball.
set -euo pipefail
cd "$(dirname "$0")/.."

command=target/release/dnssec-lens
version=$("$command" --version | cut -d' ' -f2)
name=dnssec-lens-$version-$(rustc -vV | sed -n 's/^host: //p')
assets=target/assets

for named in "v$(node -p 'require("./pkg.json").version')" "${TAG:-v$version}"; do
  [ "$named" = "v$version" ] || { echo "release: Cargo.toml has $version, but pkg.json or the tag has $named" >&2; exit 1; }
done

rm -rf "$assets"
mkdir -p "$assets/$name/completions"

# `probe --html` looks for the page beside the command.
cp -R "$command" dist/dnssec-lens.html README.md CONTRIBUTING.md docs LICENSE-* "$assets/$name"
"$command" man >"$assets/$name/dnssec-lens.1"
for shell in bash zsh fish; do "$command" completions "$shell" >"$assets/$name/completions/dnssec-lens.$shell"; done
tar -C "$assets" -czf "$assets/$name.tar.gz" "$name"
rm -r "${assets:?}/$name"

cp dist/dnssec-lens.html "$assets"

# The package's README links to the manual.
cp -R pkg "$assets/package"
cp -R CONTRIBUTING.md docs "$assets/package"
npm pack --silent "./$assets/package" --pack-destination "$assets"
rm -r "${assets:?}/package"
