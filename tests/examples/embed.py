#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Embeds the pipeline, and prints each frame's metas and the tvp-* messages."""

import argparse
import ctypes
import sys
from typing import TypeVar

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstVideo", "1.0")
from gi.repository import GLib, Gst, GstVideo  # noqa: E402

PIPELINE = "tvpsrc name=src ! tvpdemux ! tvpvbiparse ! fakesink name=sink"


# The bindings of GStreamer 1.22 find a meta but cannot cast it to its own type, so these mirror
# the public C structures, as far as they are read here.
class Meta(ctypes.Structure):
    _fields_ = [("flags", ctypes.c_int), ("info", ctypes.c_void_p)]


class CaptionMeta(Meta):
    _fields_ = [("type", ctypes.c_int), ("data", ctypes.c_void_p), ("size", ctypes.c_size_t)]


class AfdMeta(Meta):
    _fields_ = [("field", ctypes.c_uint8), ("spec", ctypes.c_int), ("afd", ctypes.c_int)]


class TimeCodeMeta(Meta):
    _fields_ = [("fps_n", ctypes.c_uint), ("fps_d", ctypes.c_uint), ("time_flags", ctypes.c_int),
                ("latest_daily_jam", ctypes.c_void_p), ("hours", ctypes.c_uint),
                ("minutes", ctypes.c_uint), ("seconds", ctypes.c_uint), ("frames", ctypes.c_uint)]


M = TypeVar("M", bound=Meta)


def get_meta(frame: Gst.Buffer, api: object, layout: type[M]) -> M | None:
    """The result is valid only as long as the frame is."""
    meta = frame.get_meta(api)
    # PyGObject hashes a C structure to its address.
    return layout.from_address(hash(meta)) if meta else None


def print_line(line: str) -> None:
    """One write, since two threads print."""
    sys.stdout.write(line + "\n")
    sys.stdout.flush()


def print_metas(_pad: Gst.Pad, info: Gst.PadProbeInfo) -> Gst.PadProbeReturn:
    """Runs in the streaming thread."""
    frame = info.get_buffer()
    line = "frame"
    if time := get_meta(frame, GstVideo.video_time_code_meta_api_get_type(), TimeCodeMeta):
        line += f" timecode={time.hours:02}:{time.minutes:02}:{time.seconds:02}:{time.frames:02}"
    if afd := get_meta(frame, GstVideo.video_afd_meta_api_get_type(), AfdMeta):
        line += f" afd={afd.afd}"
    if captions := get_meta(frame, GstVideo.video_caption_meta_api_get_type(), CaptionMeta):
        line += f" captions={ctypes.string_at(captions.data, captions.size).hex()}"
    print_line(line)
    return Gst.PadProbeReturn.OK


def follow_bus(bus: Gst.Bus) -> None:
    """Prints messages until the stream ends; raises GLib.Error if it ends in an error."""
    while True:
        # Python sees Ctrl-C only between calls.
        message = bus.timed_pop(100 * Gst.MSECOND)
        if not message:
            continue
        if message.type == Gst.MessageType.EOS:
            return
        if message.type == Gst.MessageType.ERROR:
            raise message.parse_error()[0]
        if message.type == Gst.MessageType.WARNING:
            print(f"embed.py: {message.parse_warning()[0].message}", file=sys.stderr)
        elif message.type == Gst.MessageType.ELEMENT:
            # Serializing escapes whatever a broadcaster put in the strings.
            text = message.get_structure().to_string()
            if text.startswith("tvp-"):
                print_line(f"message {text}")


def run(device: str, frames: int) -> None:
    Gst.init(None)
    pipeline = Gst.parse_launch_full(PIPELINE, None, Gst.ParseFlags.FATAL_ERRORS)
    src = pipeline.get_by_name("src")
    src.set_property("device", device)
    src.set_property("num-buffers", frames)
    pad = pipeline.get_by_name("sink").get_static_pad("sink")
    pad.add_probe(Gst.PadProbeType.BUFFER, print_metas)

    # A failure to start is told on the bus too.
    pipeline.set_state(Gst.State.PLAYING)
    try:
        follow_bus(pipeline.get_bus())
    finally:
        pipeline.set_state(Gst.State.NULL)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("device", nargs="?", default="sim:ntsc")
    parser.add_argument("frames", nargs="?", type=int, default=60)
    arguments = parser.parse_args()
    if not 1 <= arguments.frames <= GLib.MAXINT:
        parser.error(f"frames must be from 1 to {GLib.MAXINT}")
    try:
        run(arguments.device, arguments.frames)
    except GLib.Error as error:
        sys.exit(f"embed.py: {error.message}")


if __name__ == "__main__":
    main()
