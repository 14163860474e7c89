#!/usr/bin/env bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# prepare.sh DIRECTORY: unpacks Debian's arm64 libraries there, and writes a Meson cross file,
# cross.ini, that runs programs in QEMU. The machine's own packages are not touched.

set -euo pipefail

PACKAGES=(libc6-dev libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev liborc-0.4-dev libzvbi-dev
  gstreamer1.0-plugins-base)

mkdir -p "${1:?Usage: prepare.sh DIRECTORY}"
cd "$1"
[[ ! -f cross.ini ]] || exit 0
root=$PWD/root
libdir=$root/usr/lib/aarch64-linux-gnu

mkdir -p apt/lists/partial apt/archives/partial
touch apt/status
apt=(apt-get -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::State::Lists=$PWD/apt/lists"
  -o "Dir::State::status=$PWD/apt/status" -o "Dir::Cache=$PWD/apt" -o Debug::NoLocking=true)
"${apt[@]}" update
"${apt[@]}" install -y --download-only --no-install-recommends "${PACKAGES[@]}"
for package in apt/archives/*.deb; do
  dpkg -x "$package" "$root"
done
rm -rf apt

# Links to absolute paths would lead out to this machine's files.
find "$root" -type l -lname '/*' | while read -r link; do
  ln -sfn "$root$(readlink "$link")" "$link"
done

cat >cross.ini <<END
[binaries]
c = ['aarch64-linux-gnu-gcc', '--sysroot=$root']
ar = 'aarch64-linux-gnu-ar'
strip = 'aarch64-linux-gnu-strip'
pkgconfig = 'pkg-config'
exe_wrapper = ['qemu-aarch64', '-L', '$root', '-E', 'GST_REGISTRY_FORK=no', '-E', 'GST_PLUGIN_SYSTEM_PATH=$libdir/gstreamer-1.0']

[properties]
sys_root = '$root'
pkg_config_libdir = ['$libdir/pkgconfig', '$root/usr/share/pkgconfig']

[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
END
