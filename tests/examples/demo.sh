#!/usr/bin/env bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Records from the simulator into DIRECTORY, and shows what was in the signal.
# It needs only gst-launch-1.0, ffmpeg and coreutils.

set -euo pipefail

fail() {
  printf 'demo: %s\n' "$*" >&2
  exit 1
}

# launch WHAT PIPELINE...: leaves the pipeline's messages in $messages
launch() {
  local what=$1
  shift
  messages=$(gst-launch-1.0 --messages "$@") || fail "could not $what"
}

# Indents the lines that are not blank, and drops control characters.
show() {
  local line
  tr -d '\000-\011\013-\037\177' | while read -r line; do
    [[ -z $line ]] || printf '    %s\n' "$line"
  done
}

record_ntsc() {
  launch "record NTSC" tvpsrc device=sim:ntsc is-live=false num-buffers=150 ! tvpdemux ! \
    tvpvbiparse ! x264enc speed-preset=veryfast ! matroskamux ! filesink location=ntsc.mkv
}

save_frame() {
  ffmpeg -nostdin -v error -y -i ntsc.mkv -vf 'scale=iw*sar:ih,setsar=1' -frames:v 1 frame.png
  [[ -s frame.png ]] || fail "ffmpeg found no picture in ntsc.mkv"
}

# One line for each caption
read_captions() {
  local line rows=
  ffmpeg -nostdin -v error -f lavfi -i 'movie=ntsc.mkv[out0+subcc]' -map 0:s -c:s text -f srt - |
    tr -d '\r' | while read -r line; do
    case $line in
      *' --> '*) rows=${line%% *} ;;
      '') echo "$rows" && rows= ;;
      *) [[ -z $rows ]] || rows+="  $line" ;;
    esac
  done
}

# teletextdec sends the page each time it comes round, and the file keeps the last.
receive_pal() {
  launch "decode PAL" tvpsrc device=sim:pal,wide is-live=false num-buffers=25 ! tvpdemux ! \
    tvpvbiparse name=vbi ! fakesink async=false \
    vbi.teletext ! queue ! teletextdec page=100 subtitles-mode=true \
    subtitles-template=$'"%s\n"' ! text/x-raw,format=utf-8 ! multifilesink location=teletext.txt async=false
}

if (($# != 1)) || [[ $1 == -* ]]; then
  echo "Usage: demo.sh DIRECTORY" >&2
  exit 2
fi
for program in gst-launch-1.0 ffmpeg; do
  command -v "$program" >/dev/null || fail "$program is missing; install it"
done
mkdir -p "$1"
CDPATH='' cd "$1"
rm -f ntsc.mkv frame.png teletext.txt

record_ntsc
printf 'Five seconds of simulated NTSC, as H.264: %q\n' "$1/ntsc.mkv"
save_frame
printf 'Its first frame: %q\n' "$1/frame.png"

captions=$(read_captions)
[[ $captions == *Caption* ]] || fail "ffmpeg found no captions in ntsc.mkv"
printf '\nThe captions that ffmpeg finds in it:\n'
show <<<"$captions"

receive_pal
wss='tvp-wss,[^;]* aspect=\(string\)"?([0-9]+:[0-9]+)'
[[ $messages =~ $wss ]] || fail "the PAL signal had no WSS"
printf '\nWSS aspect of simulated wide-screen PAL: %s\n' "${BASH_REMATCH[1]}"

[[ -s teletext.txt ]] || fail "the PAL signal had no teletext page 100"
printf '\nIts teletext page 100:\n'
show <teletext.txt
