# shellcheck shell=bash
# What each step starts with: the top of the repository, the installed tools on PATH, and an empty folder.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
tools=$root/target/ci
export PATH=$tools/python/bin:$PATH:$tools/gecko/bin
export INSTA_UPDATE=no SE_OFFLINE=true SE_AVOID_STATS=true PIP_DISABLE_PIP_VERSION_CHECK=1

# The release profile's speed costs minutes for each package, and no check here is timed.
export CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 CARGO_PROFILE_RELEASE_OPT_LEVEL=1

has_lints() { cargo clippy --version >/dev/null 2>&1 && cargo fmt --version >/dev/null 2>&1; }
has_wasm() { [ -d "$(rustc --print target-libdir --target wasm32-unknown-unknown)" ]; }
has_lints || PATH=$tools/rust/bin:$PATH
has_wasm || export WASM_RUST=$tools/rust/bin

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

say() { printf '\n== %s\n' "$*"; }

# Whether the outside test data is there. It says so if not.
has_shared() {
  [ -x ../shared/conformance/run ] || { say "$1 is skipped: there is no ../shared" && false; }
}

# Usage: first_example LANGUAGE FILE
first_example() { awk -v fence="\`\`\`$1" '$0 == fence { inside = 1; next } /^```/ && inside { exit } inside' "$2"; }

# Builds the command, and puts it on PATH.
with_command() {
  cargo build --locked --release --quiet
  PATH=$root/target/release:$PATH
}

# Makes $scratch/repository, since neither cargo nor pip can fetch from a shallow clone.
with_repository() {
  git init --quiet "$scratch/repository"
  git archive HEAD | tar -x -C "$scratch/repository"
  git -C "$scratch/repository" add --all
  git -C "$scratch/repository" -c user.name=ci -c user.email=ci@localhost commit --quiet --message "Snapshot"
}

chromium_flags="--headless --disable-gpu --disable-background-networking"
[ "$(id -u)" != 0 ] || chromium_flags+=" --no-sandbox"
