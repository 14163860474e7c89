#!/usr/bin/env bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# run.sh BUILD_DIR [PATTERN]: boots Debian's kernel in QEMU, runs the tests in guest/ whose names
# match PATTERN, and prints TAP. The kernel is kept in BUILD_DIR/kernel; remove that for a newer one.

set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
build=$(cd "${1:?Usage: run.sh BUILD_DIR [PATTERN]}" && pwd)
pattern=${2:-.}
work=$build/kernel
debian=$work/debian
root=$work/root
PATH=$PATH:/usr/sbin:/sbin

# Only a guest that hangs gets near this, however loaded the host.
TIMEOUT_SECONDS=1500

KERNEL_MODULES=(i2c-dev i2c-stub tvp5150 vivid)
PROGRAMS=(bash setpriv gst-launch-1.0 gst-device-monitor-1.0 v4l2-ctl i2cdump i2cget i2cset)

# step NAME COMMAND...: ends the run, with the command's output, if it fails
step() {
  local name=$1 status
  shift
  set +e
  (set -e; "$@") >"$work/step.log" 2>&1
  status=$?
  set -e
  ((status == 0)) && return
  echo "not ok $name"
  sed 's/^/# /' "$work/step.log"
  exit 1
}

# download_packages [APT OPTION...]
download_packages() {
  local image headers parts
  image=$(apt-cache "$@" depends linux-image-amd64 | awk '/Depends: linux-image/ { print $2 }')
  [[ $image ]] || return 1
  headers=${image/image/headers}
  mapfile -t parts < <(apt-cache "$@" depends "$headers" |
    awk '/Depends: linux-(headers|kbuild)/ { print $2 }')
  apt-get "$@" download "$image" "$headers" "${parts[@]}"
}

fetch_kernel() {
  # With package lists of its own, an update needs no root.
  local package own_lists=(-o "Dir::State::Lists=$work/download/lists" -o "Dir::Cache=$work/download")

  rm -rf "$work/download"
  mkdir -p "$work/download/lists/partial"
  cd "$work/download"
  if ! download_packages; then
    rm -f ./*.deb
    apt-get "${own_lists[@]}" update
    download_packages "${own_lists[@]}"
  fi
  for package in *.deb; do dpkg -x "$package" tree; done
  depmod -b tree "$(basename tree/lib/modules/*)"
  mv tree "$debian"
  rm -rf "$work/download"
}

build_modules() {
  mkdir -p "$work/module"
  cp -p "$here"/module/* "$work/module"
  make -C "$debian"/usr/src/linux-headers-*-common O="$debian/usr/src/linux-headers-$release" \
    M="$work/module" modules
}

# install_binaries DIRECTORY FILE...: into the guest, with the libraries that they need
install_binaries() {
  local directory=$root/$1
  shift
  mkdir -p "$directory"
  cp "$@" "$directory"
  ldd "$@" | awk '/^\t/ && match($0, /\/[^ ]+/) { print substr($0, RSTART, RLENGTH) }' | sort -u |
    xargs cp -L --parents -t "$root"
}

install_modules() {
  local name
  cd "$debian"
  for name in "${KERNEL_MODULES[@]}"; do
    modprobe -d . -S "$release" -C /dev/null --show-depends "$name"
  done | grep -o 'lib/modules/[^ ]*' | sort -u | xargs cp --parents -t "$root"
  cp "$work"/module/*.ko "$root/lib/modules/$release"
  strip --strip-debug "$root/lib/modules/$release"/*.ko
  depmod -b "$root" "$release"
}

# make_video NAME PATTERN FRAMES HEIGHT RATE: NAME.uyvy, and the same as BT.656 in NAME.656
make_video() {
  GST_PLUGIN_PATH=$build/gst GST_REGISTRY=$work/registry.bin gst-launch-1.0 -q \
    videotestsrc pattern="$2" num-buffers="$3" horizontal-speed=8 ! \
    "video/x-raw,format=UYVY,width=720,height=$4,framerate=$5,interlace-mode=interleaved" ! \
    tee name=tee ! queue ! filesink location="$work/video" \
    tee. ! queue ! tvpmux ! video/x-bt656,depth=8 ! filesink location="$root/data/$1.656"
  # BT.656 keeps 00h and FFh for its codes.
  LC_ALL=C tr '\000\377' '\001\376' <"$work/video" >"$root/data/$1.uyvy"
}

# The guest runs from memory alone, so that it never waits for the host.
make_initramfs() {
  local programs plugins
  plugins=$(pkg-config --variable=pluginsdir gstreamer-1.0)
  mapfile -t programs < <(type -P "${PROGRAMS[@]}")
  ((${#programs[@]} == ${#PROGRAMS[@]})) || { echo "Needs all of: ${PROGRAMS[*]}"; return 1; }

  rm -rf "$root"
  mkdir -p "$root"/{bin,data,dev,etc,proc,sys,tmp}
  cp "$(type -P busybox)" "$root/bin"
  install_binaries usr/bin "${programs[@]}" "$build/subprojects/libtvp/tvpctl/tvpctl" \
    "$build/tests/kernel/tvp-watch"
  install_binaries plugins "$plugins/libgstcoreelements.so" "$build"/{gst,ext}/*/libgst*.so
  install_modules
  make_video pal smpte 4 576 25/1
  make_video ntsc smpte 4 480 30000/1001
  make_video black black 1 576 25/1
  cp -r "$here/guest" "$root/tests"
  ln -s tests/init.sh "$root/init"
  printf '%s\n' "$pattern" >"$root/tests/pattern"

  cd "$root"
  chmod -R a+rX .
  find . | cpio --quiet -o -H newc -R 0:0 >"$work/initramfs.cpio"
  rm -rf "$root"
}

# With -icount the guest's clock counts its instructions and skips its idle time. It sees a steady
# 1 GHz machine, so a stall of the host can neither drop a frame nor look like a lost signal.
boot() {
  timeout --foreground "$TIMEOUT_SECONDS" qemu-system-x86_64 -accel tcg -icount shift=0,sleep=off \
    -cpu qemu64 -smp 1 -m 512 -nodefaults -no-user-config -nic none -display none -no-reboot \
    -serial "file:$work/console.log" -serial stdio \
    -kernel "$debian/boot/vmlinuz-$release" -initrd "$work/initramfs.cpio" \
    -append 'console=ttyS0 quiet panic=-1 oops=panic mitigations=off cryptomgr.notests' </dev/null
}

mkdir -p "$work"
[[ -d $debian ]] || step "download Debian's kernel" fetch_kernel
release=$(basename "$debian"/lib/modules/*)
step "build the test modules" build_modules
step "make the guest's files" make_initramfs

echo "# Linux $release"
if ! boot | sed -u 's/\r$//' | tee "$work/results.tap" ||
  ! grep -q '^1\.\.[1-9]' "$work/results.tap"; then
  echo "not ok the guest runs its tests to the end"
  tail -n 40 "$work/console.log" | sed 's/^/# /'
  exit 1
fi
! grep -q '^not ok' "$work/results.tap"
