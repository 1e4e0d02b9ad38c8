#!/usr/bin/env bash
# Compiles the released command, tests and examples against today's libraries. Between them they use
# the whole of the released Rust interface.
set -euo pipefail

readonly RELEASE=e87e5d2
cd "$(dirname "$0")/.."
if ! git cat-file -e "$RELEASE^{commit}" 2>/dev/null; then
  echo "skipped: this copy has no commit $RELEASE"
  exit
fi

export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -a Cargo.toml Cargo.lock crates docs rtl testbench "$scratch"
rm -r "$scratch"/crates/cli/{src,benches} "$scratch"/crates/*/tests
git archive "$RELEASE" docs crates/cli/{src,benches} 'crates/*/tests/*' 'crates/*/examples/*' |
  tar --extract --touch --directory "$scratch"
# The released command used this crate itself.
sed -i '/^\[dependencies\]/a bitvec.workspace = true' "$scratch"/crates/cli/Cargo.toml
cargo check --quiet --manifest-path "$scratch/Cargo.toml" --workspace --all-targets
echo "ok: programs written against $RELEASE compile"
