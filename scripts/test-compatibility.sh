#!/usr/bin/env bash
# Builds the first release's command and tests, unchanged, against today's library, and runs them.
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
git archive "$release" docs tests src/main.rs src/cli | tar -x -C "$scratch"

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

# Those tests also demand a case for every rule and topic, and the catalogue has grown since.
sed -i.before -e '/a new topic needs a test/d' -e 's/for rule in catalogue()\[topic\].1 {/for rule in \&catalogue()[topic].1[..0] {/' \
  tests/rules/main.rs

# These compare the wording of messages or of the manual, which may change.
by_wording=(
  a_chain_is_told_step_by_step a_report_reads_like_a_compiler_s markup_in_names_stays_text_in_markdown
  a_bad_signature_among_many_is_found sound_zones_are_secure_in_any_order_as_files_or_as_one_text
  the_findings_page_is_the_catalogue
)
# These expect results that have been corrected since. Today's tests of the same names have the right ones.
corrected=(
  prose_is_skipped_and_a_bad_record_is_not a_zone_answers_from_its_wildcards a_name_in_a_command_stays_one_word
  a_denial_from_zone_files_needs_a_sound_soa_and_a_name_that_is_not_there zone_rules
)
skipped=("${by_wording[@]}" "${corrected[@]}")
cargo test --quiet --no-fail-fast --test '*' -- "${skipped[@]/#/--skip=}"
echo "compatibility: the tests of $release pass, but for ${#skipped[@]} that are listed in this script"
