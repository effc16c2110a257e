#!/usr/bin/env bash
# Installs what building (`setup.sh build`) or testing (`setup.sh test`) needs. Steps already done are skipped.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/toolchain.sh
source scripts/toolchain.sh

say() { printf 'setup: %s\n' "$*"; }
give_up() { printf 'setup: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null; }

apt_updated=
# apt_install ADVICE PACKAGE...: ADVICE is what to do by hand where apt cannot be used.
apt_install() {
  local advice=$1 as_root=()
  shift
  have apt-get || give_up "$advice"
  if [ "$(id -u)" != 0 ]; then
    sudo -n true 2>/dev/null || give_up "this step needs root. Run: sudo apt-get install $*"
    as_root=(sudo)
  fi
  say "installing $*"
  [ -n "$apt_updated" ] || "${as_root[@]}" apt-get update -qq
  apt_updated=yes
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

# Debian ships a current compiler and the standard library's source, but no current wasm32 build of it.
build_wasm_std() {
  local scratch
  say "compiling the standard library for $WASM_TARGET (about a minute)"
  scratch=$(mktemp -d)
  (
    cd "$scratch"
    export PATH="/usr/bin:$PATH" RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked"
    cargo init --quiet --lib --vcs none --name placeholder
    cargo build --quiet --release --target "$WASM_TARGET" --target-dir target -Zbuild-std=std,panic_abort
    cd "target/$WASM_TARGET/release/deps"
    rm libplaceholder*
    library="$(rustc --print sysroot)/lib/rustlib/$WASM_TARGET/lib"
    [ "$(id -u)" = 0 ] && runner="env" || runner="sudo"
    "$runner" mkdir -p "$library"
    "$runner" cp ./*.rlib ./*.rmeta "$library"
  )
  rm -r "$scratch"
}

wasm_target() {
  if has_wasm_std rustc || has_wasm_std /usr/bin/rustc; then
    say "the $WASM_TARGET target is installed"
    return
  fi
  say "adding the $WASM_TARGET target with rustup"
  rustup target add "$WASM_TARGET" 2>/dev/null && return
  say "rustup cannot add it; using Debian's compiler instead"
  apt_install "install Rust from rustup.rs, then run: rustup target add $WASM_TARGET" \
    rustc-web cargo-web rust-web-src rust-web-llvm rust-web-clippy lld-22
  build_wasm_std
}

# cargo_tool PROGRAM WANTED_VERSION INSTALL_ARGUMENT...
cargo_tool() {
  local program=$1 version=$2
  shift 2
  if [[ "$("$program" --version 2>/dev/null)" == "$program $version"* ]]; then
    say "$program is installed"
    return
  fi
  say "compiling $program into $TOOLS (a few minutes, once)"
  # A debug build is ready in a third of the time, and these tools run for seconds.
  CARGO_PROFILE_DEV_DEBUG=0 cargo install --quiet --debug --force --root "$TOOLS" --target-dir "$TOOLS/build" "$@"
}

node_modules() {
  if [ www/node_modules/.package-lock.json -nt www/package-lock.json ]; then
    say "the page's packages are installed"
  else
    say "installing the page's packages"
    (cd www && npm ci --silent)
  fi
}

# programs ADVICE PROGRAM:PACKAGE...
programs() {
  local advice=$1 pair missing=()
  shift
  for pair in "$@"; do have "${pair%:*}" || missing+=("${pair#*:}"); done
  if [ ${#missing[@]} = 0 ]; then say "${*%:*} are installed"; else apt_install "$advice" "${missing[@]}"; fi
}

have cargo || give_up "Rust is missing: install it from rustup.rs"
have npm || give_up "Node.js 20 or later is missing: install it from nodejs.org"
wasm_target
bindgen=$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | sed -n 's/^version = "\(.*\)"/\1/p')
cargo_tool wasm-bindgen "$bindgen" wasm-bindgen-cli --version "$bindgen" --bin wasm-bindgen
wasm_pack=0.15.1
cargo_tool wasm-pack "$wasm_pack" wasm-pack --version "$wasm_pack"
node_modules

if [ "${1:-build}" = test ]; then
  programs "the tests need DNS servers and signers. On macOS: brew install bind unbound dnsdist knot ldns" \
    named:bind9 dnssec-signzone:bind9-utils dig:bind9-dnsutils unbound:unbound dnsdist:dnsdist \
    kzonesign:knot-dnssecutils keymgr:knot ldns-signzone:ldnsutils /usr/bin/time:time openssl:openssl
  # These run in a network namespace, so their test is skipped on other systems.
  if [ "$(uname)" = Linux ]; then
    programs "the tests need more DNS clients and validators, and unshare, mount and ip" \
      kdig:knot-dnsutils host:bind9-host sdig:pdns-tools dnsmasq:dnsmasq-base kresd:knot-resolver \
      pdns_recursor:pdns-recursor unshare:util-linux mount:mount ip:iproute2
    programs "the tests need PowerDNS Authoritative, and SQLite to damage its zones" \
      pdns_server:pdns-server sqlite3:sqlite3
    # A backend is a library, so there is no program to look for.
    [ -n "$(find /usr/lib* -maxdepth 3 -name libgsqlite3backend.so)" ] ||
      apt_install "the tests need PowerDNS's SQLite backend" pdns-backend-sqlite3
  fi
  [ -n "${CHROMIUM:-}" ] || programs "the tests need chromium on PATH, or its path in CHROMIUM" chromium:chromium
  [ -n "${FIREFOX:-}" ] || have firefox ||
    programs "the tests need firefox on PATH, or its path in FIREFOX" firefox-esr:firefox-esr
fi
