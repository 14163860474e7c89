# SPDX-License-Identifier: LGPL-2.1-or-later
"""The recipe for many machines: each encodes its channels, and one stores them.

It is RTP over TCP (RFC 4571), since a lost packet would take caption bytes with it.
"""

import re
import unittest

from harness import ExampleTest, captions, heights, simulator_captions

SENDER = """tvpsrc {source} ! tvpdemux ! tvpvbiparse ! video/x-raw,format=I420 ! queue !
    x264enc tune=zerolatency speed-preset=superfast key-int-max=30 !
    video/x-h264,stream-format=byte-stream ! rtph264pay ! rtpstreampay !
    tcpclientsink host=127.0.0.1 port={port} sync=false"""

RECEIVER = """tcpserversrc host=127.0.0.1 port={port} !
    application/x-rtp-stream,media=video,clock-rate=90000,encoding-name=H264 !
    rtpstreamdepay ! rtpjitterbuffer mode=none ! rtph264depay ! h264parse !
    splitmuxsink muxer=mpegtsmux max-size-time=60000000000"""

ANY_PORT = 0


class Network(ExampleTest):
    def test_captions_arrive(self) -> None:
        receiver = self.start("gst-launch-1.0", "-e", "-v",
                              *RECEIVER.format(port=ANY_PORT).split(),
                              f"location={self.folder}/ch01-%05d.ts")
        listening = re.compile(r"current-port = (\d+)\n")
        receiver.wait_until(lambda: listening.search(receiver.output()))
        sender = self.start("gst-launch-1.0", "-e", *SENDER.format(
            source="device=sim:ntsc is-live=false num-buffers=150",
            port=listening.findall(receiver.output())[0]).split())

        self.assertEqual(sender.finish(), 0, sender.output())
        self.assertEqual(receiver.finish(), 0, receiver.output())
        video = self.folder / "ch01-00000.ts"
        self.assertEqual(heights(video), [480] * 150)
        self.assertEqual(captions(video), simulator_captions(3))


if __name__ == "__main__":
    unittest.main()
