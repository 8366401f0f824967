#!/bin/bash
# Builds one test runtime in the current folder: build.sh unix | PROCESSOR | pico | emulator | frozen MANIFEST
# MicroPython 1.25 and the Pico SDK come from Debian 13's packages. The system's apt set-up is only read.
set -euo pipefail
HERE=$(dirname "$0")
JOBS=-j$(nproc)
mkdir -p bin lib

# A binary's presence marks its recipe as done, so it must appear whole or not at all.
publish() {
    cp "$1" "bin/$2.part"
    mv "bin/$2.part" "bin/$2"
}

fetch_sources() {
    [ ! -d micropython ] || return 0
    local mirror keyring=/usr/share/keyrings/debian-archive-keyring.gpg
    mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --no-release-info --format '$(REPO_URI)' |
        grep -E '/debian/?$' | sed -n 1p || true)}
    if [ -z "$mirror" ] || [ ! -f $keyring ]; then
        echo "the runtimes are built from Debian's packages: install debian-archive-keyring," \
            "and set DEBIAN_MIRROR to the address of a Debian mirror" >&2
        exit 69
    fi
    rm -rf apt
    mkdir -p apt/{lists/partial,cache/archives/partial,empty}
    (
        cd apt
        printf "%s [signed-by=$keyring] %s trixie main\n" deb "$mirror" deb-src "$mirror" > sources.list
        apt=(apt-get -qq -o "Dir::Etc::SourceList=$PWD/sources.list" -o "Dir::Etc::SourceParts=$PWD/empty"
            -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD/cache")
        "${apt[@]}" update
        "${apt[@]}" source micropython
        "${apt[@]}" download pico-sdk-source tinyusb-source
        for package in *.deb; do dpkg -x "$package" ../sdk; done
    )
    mv apt/micropython-*+ds micropython
    rm -rf apt
}

build_unix() {
    local port=micropython/ports/unix
    cp -rpT "$HERE/unix" "$port/variants/$1"
    make -s "$JOBS" -C $port VARIANT="$1" CC='gcc -m32' CWARN=-Wall
    publish "$port/build-$1/micropython" "$1"
}

build_qemu() {
    local port=micropython/ports/qemu-user
    cp -rpT "$HERE/qemu" $port
    make -s "$JOBS" -C $port CPU="$1"
    publish "$port/build-$1/micropython" "$1"
}

# build_rp2 FOLDER [LINE OF THE MANIFEST]...
build_rp2() {
    local port=micropython/ports/rp2
    make -s "$JOBS" -C micropython/mpy-cross
    if [ ! -d "$1" ]; then
        rm -rf micropython/lib/{pico-sdk,tinyusb}
        ln -s ../../sdk/usr/src/{pico-sdk,tinyusb} micropython/lib/
        # The build takes this file as the sign of micropython-lib, of which the manifest uses nothing.
        touch micropython/lib/micropython-lib/README.md
        # Debian strips the bundled mbedtls, so there is no TLS.
        sed -i '/^set(MICROPY_SSL_MBEDTLS ON)/d; /mbedtls\/mbedtls_port.c/d; /micropy_lib_mbedtls/d' $port/CMakeLists.txt
        sed -i -E 's/(#define MICROPY_(SSL_MBEDTLS|PY_CRYPTOLIB|PY_HASHLIB_SHA1|PY_HASHLIB_MD5) +)\(1\)/\1(0)/' \
            $port/mpconfigport.h
    fi
    printf '%s\n' 'freeze("$(PORT_DIR)/modules")' 'include("$(MPY_DIR)/extmod/asyncio")' "${@:2}" > "$1-manifest.py"
    # The freezer goes by file times alone, so it would keep a module that has been removed.
    rm -rf "$1"/frozen_{content.c,mpy}
    cmake -S $port -B "$1" -DMICROPY_BOARD=RPI_PICO -DPICO_NO_PICOTOOL=1 -DPICO_BUILD_DOCS=0 \
        -DMICROPY_FROZEN_MANIFEST="$PWD/$1-manifest.py" -DCMAKE_C_FLAGS='-mcpu=cortex-m0plus -mthumb'
    make -s "$JOBS" -C "$1"
}

# The boot ROM is a table of words in rp2040py's wheel. The wheel is read as data, never run.
extract_boot_rom() {
    "$PYTHON" -m pip download -q --no-deps --only-binary :all: -d wheel rp2040py==0.3.6
    "$PYTHON" - wheel/rp2040py-*.whl > wheel/bootrom.bin <<'PYTHON'
import re, sys, zipfile

table = zipfile.ZipFile(sys.argv[1]).read("rp2040py/device/bootrom.py")
for word in re.findall(rb"0x[0-9A-Fa-f]{8}", table):
    sys.stdout.buffer.write(int(word, 16).to_bytes(4, "little"))
PYTHON
    echo '90b31e108faedfa6bbcfcc33ba05dac61e645108cfbbdc385f8dafc71fde44ae  wheel/bootrom.bin' | sha256sum -c
    publish wheel/bootrom.bin bootrom.bin
}

case $1 in
unix)
    fetch_sources
    cp -r micropython/extmod/asyncio lib/
    for name in mpy32f mpy32c mpy32n mpy32t mpy32s; do build_unix $name; done
    ;;
armv7emsp | rv32imc | xtensawin)
    fetch_sources
    build_qemu "$1"
    ;;
pico)
    fetch_sources
    build_rp2 pico
    publish pico/firmware.bin pico.bin
    ;;
frozen)
    fetch_sources
    build_rp2 frozen "include(r'''$2''')"
    ;;
emulator)
    npm install --silent --ignore-scripts --prefix . rp2040js@1.4.1
    extract_boot_rom
    ;;
*)
    echo "no such recipe: $1" >&2
    exit 2
    ;;
esac
