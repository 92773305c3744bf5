# shellcheck shell=bash
# Installs the Rust and the linker of a release under $tools, and defines `cross`.
: "${tools:?}"
rust=1.94.0
[ -d "$tools/rust/bin" ] || micromamba create --yes --quiet --prefix "$tools/rust" --channel conda-forge \
  {rust,rust-src,rust-std-{aarch64-unknown-linux-gnu,aarch64-apple-darwin,x86_64-apple-darwin}}=$rust
[ -d "$tools/python" ] || { python3 -m venv "$tools/python" && "$tools/python/bin/pip" install --quiet ziglang cargo-zigbuild maturin wheel; }
if [ -z "${WASM_RUST:-}" ]; then
  export WASM_RUST=$tools/wasm/bin
  [ -d "$WASM_RUST" ] || micromamba create --yes --quiet --prefix "$tools/wasm" --channel conda-forge {rust,rust-std-wasm32-unknown-unknown}=1.96.0
fi
export PATH=$tools/python/bin:$tools/rust/bin:$PATH CARGO_TARGET_DIR=$tools/target
export CARGO_PROFILE_RELEASE_STRIP=symbols MACOSX_DEPLOYMENT_TARGET=13.0 PYO3_BUILD_EXTENSION_MODULE=1 PYO3_NO_PYTHON=1
# mimalloc notes the time of its build, which Zig takes for an error.
export CFLAGS=-Wno-error=date-time

# Usage: cross (build | test) TARGET [OPTION]...
cross() {
  local command=${1/build/zigbuild}
  case $2 in
    # conda-forge has no standard library for it.
    *windows*) RUSTC_BOOTSTRAP=1 cargo-zigbuild "$command" --locked -Zbuild-std --target "$2" "${@:3}" ;;
    *linux*) cargo-zigbuild "$command" --locked --target "$2.2.28" "${@:3}" ;;
    *) cargo-zigbuild "$command" --locked --target "$2" "${@:3}" ;;
  esac
}
