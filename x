#!/usr/bin/env bash
# Sets up a Debian or Ubuntu machine as far as needed, then builds and runs tracestitch.
set -euo pipefail

usage() {
    cat <<'END'
Usage: ./x COMMAND [ARGUMENT...]

  run [ARGUMENT...]      Build and start tracestitch: ./x run head.obj
  test [ARGUMENT...]     Run the tests; the arguments go to cargo test
  install [FOLDER]       Put the program in FOLDER, by default ~/.local/bin (/usr/local/bin for root),
                         and add its desktop entry, icon and shell completions
  package [FOLDER]       Build a .deb in FOLDER, by default the current one
  bench [PART...]        Run the benchmarks, or some of: meshes curves sketch constraints files voice window
  lint                   Check formatting, clippy, ruff and mypy

Missing system packages and Rust are installed first, through sudo unless you are root.
END
}

root=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
cache=${XDG_CACHE_HOME:-$HOME/.cache}/tracestitch
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-$cache/target}")
export CARGO_TARGET_DIR
program=$CARGO_TARGET_DIR/release/tracestitch
rust_needed=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$root/Cargo.toml")

# One profile and one feature set for every command, so that Bevy compiles once.
build_flags=(--release --locked --workspace)

# The window loads these as it runs, so the linker does not know of them.
loaded_packages=(libx11-6 libx11-xcb1 libxcursor1 libxi6 libxrandr2 libxkbcommon-x11-0 libvulkan1)
packages=(
    gcc libc6-dev pkg-config libudev-dev libssl-dev ca-certificates
    libasound2-dev libclang-dev libspeechd-dev speech-dispatcher speech-dispatcher-espeak-ng
    "${loaded_packages[@]}" mesa-vulkan-drivers
)
test_packages=(
    xvfb xdotool imagemagick pulseaudio pulseaudio-utils libasound2-plugins espeak-ng flite
    assimp-utils xserver-xorg-core xserver-xorg-video-dummy
)
peers=(libigl==2.6.3 manifold3d==4.0.0 meshlib==3.1.4.297 numpy piper-tts==1.8.0 slvs==3.3 trueform==0.10.7)
linters=(mypy==2.5.0 numpy ruff==0.17.8)

say() { echo "x: $*" >&2; }
fail() { say "$*"; exit 1; }
have() { command -v "$1" >/dev/null; }

# Standard input and output are left to the program: `./x run run - --json` may be part of a pipe.
apt_get() {
    local command=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@")
    if ((EUID != 0)); then
        have sudo || fail "there is no sudo; as root, run: apt-get $*"
        command=(sudo "${command[@]}")
    fi
    "${command[@]}" </dev/null >&2
}

update_package_lists() {
    [[ -v lists_updated ]] || apt_get update || say "going on with the package lists that are here"
    lists_updated=yes
}

install_packages() {
    if ! have apt-get; then
        say "this is not Debian or Ubuntu; you need your system's equivalents of: $*"
        return
    fi
    local package missing=()
    for package; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    say "installing system packages: ${missing[*]}"
    ((EUID == 0)) || have sudo || fail "there is no sudo; as root, run: apt-get install ${missing[*]}"
    update_package_lists
    apt_get install -y --no-install-recommends --no-remove "${missing[@]}"
}

is_new_enough() { [[ $1 == [0-9]* ]] && printf '%s\n' "$rust_needed" "$1" | sort -CV; }
has_rust() { have cargo && is_new_enough "$(rustc --version 2>/dev/null | cut -d' ' -f2)"; }

rust_from_rustup() {
    have rustup || return
    if ! rustup toolchain list | grep "^$rust_needed.0-" >/dev/null; then
        say "installing Rust $rust_needed with rustup; your default toolchain stays as it is"
        rustup toolchain install "$rust_needed.0" --profile minimal --no-self-update >&2 || return
    fi
    export RUSTUP_TOOLCHAIN=$rust_needed.0
    PATH=$(dirname "$(rustup which cargo)"):$PATH
}

# Debian keeps a recent Rust under the suffix -web, and Ubuntu under its version number.
rust_from_system() {
    have apt-get || return
    local suffix candidate before=$PATH
    PATH=/usr/lib/rust-$rust_needed/bin:/usr/bin:$PATH
    has_rust && return
    update_package_lists
    for suffix in "" -web "-$rust_needed"; do
        candidate=$(LC_ALL=C apt-cache policy "^rustc$suffix\$" | sed -n 's/^ *Candidate: //p')
        is_new_enough "$candidate" && install_packages "rustc$suffix" "cargo$suffix" && has_rust && return
    done
    PATH=$before
    return 1
}

install_rustup() {
    install_packages curl
    say "installing rustup into ~/.cargo; your shell's profile stays as it is"
    curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path --default-toolchain none >&2
}

set_up() {
    install_packages "${packages[@]}" "$@" || fail "the packages could not be installed; see the message above"
    PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
    has_rust || rust_from_rustup || rust_from_system || { install_rustup && rust_from_rustup; } ||
        fail "Rust $rust_needed or newer could not be installed; get it from https://rustup.rs and try again"
    [[ -e $program ]] || say "the first build compiles Bevy into $CARGO_TARGET_DIR: 25 to 35 minutes on two cores"
}

# Makes the Python environment $cache/$1 with the packages that follow.
set_up_python() {
    local folder=$cache/$1
    shift
    [[ $(cat "$folder/installed" 2>/dev/null) == "$*" && -x $folder/bin/python ]] && return
    python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
    say "installing Python packages into $folder: $*"
    python3 -m venv "$folder"
    "$folder/bin/pip" install --quiet "$@" >&2
    echo "$*" >"$folder/installed"
}

build() { (cd "$root" && cargo build "${build_flags[@]}" "$@"); }

# Puts the program in the folder $1, and what desktops and shells need of it in $2. Zsh looks in the subfolder $3.
lay_out() {
    local desktop=$root/assets/desktop completions
    install -D "$program" "$1/tracestitch"
    install -Dm644 -t "$2/applications" "$desktop/tracestitch.desktop"
    install -Dm644 -t "$2/icons/hicolor/scalable/apps" "$desktop/tracestitch.svg"
    install -Dm644 -t "$2/mime/packages" "$desktop/tracestitch.xml"
    for completions in bash-completion/completions/tracestitch fish/vendor_completions.d/tracestitch.fish \
        "zsh/$3/_tracestitch"; do
        "$program" completions "${completions%%[-/]*}" | install -Dm644 /dev/stdin "$2/$completions"
    done
}

install_program() {
    local folder=$HOME/.local/bin share=${XDG_DATA_HOME:-$HOME/.local/share}
    ((EUID != 0)) || { folder=/usr/local/bin share=/usr/local/share; }
    folder=$(realpath -m "${1:-$folder}")
    lay_out "$folder" "$share" site-functions
    # A desktop's PATH may lack the folder. A name that the entry would have to escape is left to PATH.
    [[ $folder == *[\"\`\$\\%\&\|$'\n']* ]] ||
        sed -i "s|^Exec=tracestitch|Exec=\"$folder/tracestitch\"|" "$share/applications/tracestitch.desktop"
    ! have update-mime-database || update-mime-database "$share/mime" 2>/dev/null
    say "installed $folder/tracestitch, with its desktop entry, icon and shell completions in $share"
    [[ :$PATH: == *:$folder:* ]] || say "add $folder to your PATH to start it by name"
}

build_package() {
    local folder work tree linked
    folder=$(realpath -m "${1:-.}")
    work=$(mktemp -d)
    tree=$work/debian/tracestitch
    umask 022
    lay_out "$tree/usr/bin" "$tree/usr/share" vendor-completions
    strip "$tree/usr/bin/tracestitch"
    install -Dm644 -t "$tree/usr/lib/udev/rules.d" "$root/assets/70-tracestitch.rules"
    install -Dm644 "$root/LICENSE" "$tree/usr/share/doc/tracestitch/copyright"
    cp -r "$root/README.md" "$root/docs" "$tree/usr/share/doc/tracestitch"
    touch "$work/debian/control"
    linked=$(cd "$work" && dpkg-shlibdeps -O "$tree/usr/bin/tracestitch")
    install -Dm644 /dev/stdin "$tree/DEBIAN/control" <<END
Package: tracestitch
Version: $("$program" --version | cut -d' ' -f2)
Architecture: $(dpkg --print-architecture)
Maintainer: The tracestitch authors
Installed-Size: $(du -sk "$tree" | cut -f1)
Depends: ${linked#*=}, $(printf '%s, ' "${loaded_packages[@]}")mesa-vulkan-drivers | vulkan-icd
Recommends: ca-certificates, speech-dispatcher, speech-dispatcher-espeak-ng
Section: graphics
Priority: optional
Description: $(sed -n 's/^description = "A \(.*\):.*/\1/p' "$root/Cargo.toml")
 Trace guide shapes, and the pieces stitch themselves together.
END
    mkdir -p "$folder"
    dpkg-deb --root-owner-group -Zgzip --build "$tree" "$folder" >&2
    rm -r "$work"
}

bench() {
    local python=$cache/peers/bin/python examples=$CARGO_TARGET_DIR/release/examples
    say "measuring $1"
    case $1 in
    meshes) "$python" "$root/benches/compare.py" "$program" ;;
    curves) "$examples/drafting_speed" ;;
    sketch) "$examples/sketch_strokes" ;;
    constraints) "$python" "$root/benches/drag.py" "$examples/drag" ;;
    files) "$examples/large_files" ;;
    voice) "$python" "$root/benches/recognition.py" "$program" ;;
    window) "$python" "$root/benches/window.py" "$program" ;;
    *) fail "there is no benchmark called $1; ./x help lists them" ;;
    esac
}

lint() {
    cd "$root"
    if ! { cargo fmt --version && cargo clippy --version; } &>/dev/null; then
        have rustup || fail "install your system's rustfmt and clippy packages, then try again"
        say "installing rustfmt and clippy with rustup"
        rustup component add rustfmt clippy
    fi
    cargo fmt --all --check
    cargo clippy "${build_flags[@]}" --all-targets -- -D warnings

    local scripts
    mapfile -t scripts < <(find . -name '*.py' -not -path './target/*' -not -path './.*')
    ((${#scripts[@]})) || return 0
    set_up_python linters "${linters[@]}"
    "$cache/linters/bin/ruff" check --line-length 120 "${scripts[@]}"
    "$cache/linters/bin/ruff" format --line-length 120 --check "${scripts[@]}"
    "$cache/linters/bin/mypy" --ignore-missing-imports --disallow-untyped-defs "${scripts[@]}"
}

case ${1:-} in
run)
    set_up
    build
    exec "$program" "${@:2}"
    ;;
test)
    set_up "${test_packages[@]}"
    [[ ! -v TRACESTITCH_DATA ]] || TRACESTITCH_DATA=$(realpath -m "$TRACESTITCH_DATA")
    cd "$root"
    exec cargo test "${build_flags[@]}" --no-fail-fast "${@:2}"
    ;;
install)
    set_up
    build
    install_program "${@:2}"
    ;;
package)
    set_up dpkg-dev
    build
    build_package "${@:2}"
    ;;
bench)
    set_up "${test_packages[@]}"
    set_up_python peers "${peers[@]}"
    build --bins --examples
    (($# > 1)) || set -- bench meshes curves sketch constraints files voice window
    for part in "${@:2}"; do bench "$part"; done
    ;;
lint)
    set_up
    lint
    ;;
help | -h | --help) usage ;;
*)
    usage >&2
    exit 2
    ;;
esac
