#!/usr/bin/env bash
# Installs lm12xx by each route that users take, and runs each binary in an empty folder.
set -euo pipefail

project=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# The routes share their dependencies' builds, and need no optimiser.
export CARGO_TARGET_DIR=$scratch/target CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_INCREMENTAL=0

try() {
  local route=$1 root=$scratch/$1 status=0
  shift
  cargo install --quiet --debug --root "$root" "$@"
  mkdir "$root/empty"
  cd "$root/empty"
  "$root/bin/lm12xx" regress --chip lm1269 --tests 4 --short >"$root/lockstep"
  grep -q lockstep "$root/lockstep"
  env -u LM12XX_VERILATOR PATH= "$root/bin/lm12xx" regress 2>"$root/advice" || status=$?
  ((status == 2))
  grep -q install "$root/advice"
  status=0
  env -u LM12XX_YOSYS PATH= "$root/bin/lm12xx" lint 2>"$root/advice" || status=$?
  ((status == 2))
  grep -q 'install.sh yosys' "$root/advice"
  env -u LM12XX_VERILATOR PATH= "$root/bin/lm12xx" regress --chip lm1269 --tests 4 --short --only model >/dev/null
  cd "$project"
  echo "ok: cargo install from $route"
}

cd "$project"
try checkout --locked --path crates/cli

# A repository of the files as they are now, so that edits count before they are committed.
mkdir "$scratch/repository"
cp -a .gitattributes .gitignore Cargo.toml Cargo.lock crates docs rtl testbench "$scratch/repository"
git -C "$scratch/repository" init --quiet
git -C "$scratch/repository" add --all
git -C "$scratch/repository" -c user.name=test -c user.email=test@localhost commit --quiet -m test
try git --locked --git "file://$scratch/repository" lm12xx

cargo package --quiet --workspace --no-verify --allow-dirty
mkdir "$scratch/crates"
patches=()
for crate in "$CARGO_TARGET_DIR"/package/*.crate; do
  tar --extract --gzip --file "$crate" --directory "$scratch/crates"
  folder=$scratch/crates/$(basename "$crate" .crate)
  name=$(basename "${folder%-*}")
  case $name in
    lm12xx) binary=$folder ;;
    lm12xx-capi) ;;
    *) patches+=(--config "patch.crates-io.$name.path='$folder'") ;;
  esac
done
try packages --path "$binary" "${patches[@]}"
