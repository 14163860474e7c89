# SPDX-License-Identifier: LGPL-2.1-or-later
"""The recorder, as a user runs it, with ffmpeg as the judge of its files."""

import itertools
import os
import signal
import subprocess
import tty
import unittest
from pathlib import Path

from harness import (BARS, PATIENCE, ExampleTest, Process, captions, colours, heights, judge, run,
                     simulator_captions)

BLACK = ["black"] * len(BARS)
BLUE = ["blue"] * len(BARS)

# A live channel may lose frames on a busy machine, so every count is of an unpaced one.
UNPACED = "device=sim:ntsc is-live=false"


def serial(segment: Path) -> int:
    return int(segment.name.split("-")[1])


class Recorder(ExampleTest):
    def setUp(self) -> None:
        super().setUp()
        self.store = self.folder / "100% video"
        self.snapshot = self.folder / "mosaic.jpg"
        self.command: list[str | Path] = [
            "tvp-recorder", "--segment=1", "--keep=10000", "--preset=ultrafast", self.store]

    def record(self, *arguments: str) -> Process:
        return self.start(*self.command, *arguments)

    def record_all(self, *arguments: str) -> None:
        result = run(*self.command, *arguments)
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def segments(self, channel: int = 1) -> list[Path]:
        return sorted(self.store.glob(f"ch{channel:02}-*.ts"))

    def joined(self, channel: int = 1) -> Path:
        video = self.folder / "joined.ts"
        video.write_bytes(b"".join(path.read_bytes() for path in self.segments(channel)))
        return video

    def capture(self) -> Path:
        """Ten frames of BT.656."""
        path = self.folder / "capture"
        run("gst-launch-1.0", "tvpsrc", *UNPACED.split(), "num-buffers=10", "!", "filesink",
            f"location={path}").check_returncode()
        return path

    def wait_for_segments(self, recorder: Process, count: int, channel: int = 1) -> None:
        """Until that many more have been opened."""
        opened = f"channel {channel}: recording"
        recorder.wait_for(opened, recorder.output().count(opened) + count)

    def wait_for_mosaic(self, recorder: Process, columns: int, tiles: list[list[str]]) -> None:
        recorder.wait_until(lambda: self.snapshot.exists() and
                            colours(self.snapshot, columns, len(tiles) // columns) == tiles)

    def stop(self, recorder: Process) -> None:
        self.assertEqual(recorder.finish(signal.SIGINT), 0, recorder.output())

    def assert_unbroken(self, channel: int) -> None:
        """An NTSC frame lasts 3003 ticks of MPEG's 90 kHz clock, give or take rounding."""
        times = [int(word) for word in judge("ffprobe", "-show_entries", "packet=pts", "-of",
                                             "default=nw=1:nk=1", self.joined(channel)).split()]
        self.assertGreater(len(times), 1)
        self.assertLessEqual({b - a for a, b in itertools.pairwise(times)}, {3002, 3003, 3004})

    def test_segments_keep_every_frame_and_caption(self) -> None:
        self.record_all("--segment=2", f"{UNPACED} num-buffers=150")
        self.assertEqual([heights(path) for path in self.segments()], [[480] * 50] * 3)
        self.assertEqual(captions(self.segments()[0]), simulator_captions(1))
        self.assertEqual(captions(self.joined()), simulator_captions(3))

    def test_sixteen_channels(self) -> None:
        recorder = self.record(f"--snapshot={self.snapshot}",
                               *["device=sim:ntsc", "device=sim:pal"] * 7,
                               "device=sim:none", "device=sim:ntsc")
        self.wait_for_mosaic(recorder, 4, [BARS] * 14 + [BLACK, BARS])
        self.stop(recorder)
        for channel, height in enumerate([480, 576] * 7 + [576, 480], 1):
            self.assertEqual(set(heights(self.segments(channel)[0])), {height})

    def test_unplugged_camera(self) -> None:
        recorder = self.record("device=sim:pal", UNPACED)
        self.wait_for_segments(recorder, 1)
        recorder.type("1 sim-signal=none")
        recorder.wait_for("channel 1: Signal lost")
        self.wait_for_segments(recorder, 1)
        recorder.type("1 sim-signal=pal")
        recorder.wait_for("channel 1: Signal recovered")
        self.wait_for_segments(recorder, 1)
        self.wait_for_segments(recorder, 1, channel=2)
        self.stop(recorder)
        self.assertEqual([shown for shown, _ in itertools.groupby(colours(self.joined()))],
                         [BARS, BLACK, BARS])
        self.assert_unbroken(2)

    def test_change_of_standard(self) -> None:
        recorder = self.record("--segment=86400", "device=sim:ntsc", UNPACED)
        recorder.wait_for("channel 1: recording")
        for count, standard in enumerate(["pal", "ntsc"], 2):
            recorder.type(f"1 sim-signal={standard}")
            recorder.wait_for("channel 1: recording", count)
        self.stop(recorder)
        self.assertEqual([set(heights(path)) for path in self.segments()], [{480}, {576}, {480}])
        self.assertEqual(len(self.segments(2)), 1)
        self.assert_unbroken(2)

    def test_failing_channels_are_tried_again(self) -> None:
        missing, noise, good = self.folder / "missing", self.folder / "noise", self.capture()
        noise.write_bytes(bytes(range(1, 251)) * 20000)
        recorder = self.record(f"--snapshot={self.snapshot}", f"device='{missing}'",
                               f"device='{noise}'", UNPACED, "device=sim:none")
        recorder.wait_for("Trying again", 2)
        self.wait_for_mosaic(recorder, 2, [BLUE, BLUE, BARS, BLACK])

        os.link(good, missing)
        good.replace(noise)
        recorder.wait_for("channel 1: ended")
        recorder.wait_for("channel 2: ended")
        self.stop(recorder)
        for channel in 1, 2:
            self.assertEqual(colours(self.joined(channel)), [BARS] * 10)
        self.assert_unbroken(3)

    def test_error_while_recording(self) -> None:
        """A pseudo-terminal is a character device that can be made to vanish."""
        capture, device = self.capture(), self.folder / "device"
        master, slave = os.openpty()
        with open(master, "wb") as board, open(slave, "rb"):
            tty.setraw(slave)
            device.symlink_to(os.ttyname(slave))
            recorder = self.record("--segment=86400", f"device='{device}' reconnect=false",
                                   "device=sim:none")
            subprocess.run(["cat", capture], stdout=board, timeout=PATIENCE, check=True)
        recorder.wait_for("Trying again")
        capture.replace(device)
        recorder.wait_for("channel 1: ended")
        self.stop(recorder)
        before, after = self.segments()
        self.assertIn(BARS, colours(before))
        self.assertEqual(colours(after), [BARS] * 10)
        self.assertEqual(len(self.segments(2)), 1)

    def test_kill_and_restart(self) -> None:
        recorder = self.record("--segment=3", UNPACED)
        recorder.wait_for("recording", 3)
        recorder.finish(signal.SIGKILL)
        before = {path: path.read_bytes() for path in self.segments() if path.stat().st_size}
        for path in self.segments()[:-1]:
            self.assertEqual(heights(path), [480] * 75)

        self.record_all(f"{UNPACED} num-buffers=10")
        *old, new = self.segments()
        self.assertEqual({path: path.read_bytes() for path in old}, before)
        self.assertEqual(heights(new), [480] * 10)

    def test_open_segment_plays_after_a_kill(self) -> None:
        recorder = self.record("--segment=86400", UNPACED)
        recorder.wait_until(lambda: any(path.stat().st_size > 200000 for path in self.segments()))
        recorder.finish(signal.SIGKILL)
        (segment,) = self.segments()

        # The kill may cut the last frame short, so ffmpeg may complain of that one.
        frames = run("ffprobe", "-v", "quiet", "-show_entries", "frame=height", "-of",
                     "default=nw=1:nk=1", segment).stdout.split()
        self.assertGreaterEqual(frames.count("480"), 10)

    def test_rolling(self) -> None:
        self.store.mkdir()
        others = [self.store / name for name in ("notes.txt", "ch01-00000001.ts.saved",
                                                 "ch02-00000001-20240101T000000Z.ts")]
        for path in others:
            path.write_text("not this channel's")
        self.record_all("--keep=3", f"{UNPACED} num-buffers=125")
        self.assertEqual([serial(path) for path in self.segments()], [3, 4, 5])

        # An empty segment, as a kill can leave, takes no other's place.
        kept = self.segments()[1:]
        (self.store / "ch01-00000006-20240101T000000Z.ts").touch()
        self.record_all("--keep=3", f"{UNPACED} num-buffers=5")
        self.assertEqual(self.segments()[:2], kept)
        self.assertEqual([len(heights(path)) for path in self.segments()], [25, 25, 5])
        self.assertTrue(all(path.exists() for path in others))

    def test_signals_end_files_cleanly(self) -> None:
        for number in signal.SIGINT, signal.SIGTERM:
            recorder = self.record(f"--snapshot={self.snapshot}", "device=sim:pal",
                                   "device=sim:none drop-no-signal-frames=true")
            self.wait_for_mosaic(recorder, 2, [BARS, BLUE])
            self.assertEqual(recorder.finish(number), 0, recorder.output())
            self.assertEqual(set(heights(self.segments()[-1])), {576})
            self.snapshot.unlink()

    def test_wrong_commands_stop_nothing(self) -> None:
        recorder = self.record("device=sim:pal")
        for line, complaint in [("2 hue=1", "not a channel from 1 to 1"),
                                ("1 hue=9999", 'hue cannot be "9999"'),
                                ("1 device=sim:ntsc", "cannot change while recording"),
                                ("1 \x1b[2J=1", r'no property "\u001b[2J"'),
                                ("1 " + "x" * 5000, "longer than 1024 bytes"),
                                ("1 hue=1", "channel 1: set hue=1")]:
            recorder.type(line)
            recorder.wait_for(complaint)
        assert recorder.child.stdin
        recorder.child.stdin.close()
        self.wait_for_segments(recorder, 1)
        self.stop(recorder)
        self.assertNotIn("\x1b", recorder.output())

    def test_bad_options(self) -> None:
        for arguments, complaint in [(["--keep=2"], "at least one channel"),
                                     ([UNPACED] * 17, "from 1 to 16, not 17"),
                                     (["--keep=1", UNPACED], "--keep must be"),
                                     (["--segment=0", UNPACED], "--segment must be"),
                                     (["--bitrate=fast", UNPACED], "--bitrate"),
                                     (["--preset=warp", UNPACED], '--preset cannot be "warp"'),
                                     (["--window", UNPACED], "--window needs DISPLAY"),
                                     (["--colour", UNPACED], "--colour"),
                                     (["sim:pal"], "is not PROPERTY=VALUE"),
                                     ([UNPACED, "tint=1"], "channel 2: There is no property"),
                                     (["standard=vhs"], 'standard cannot be "vhs"')]:
            with self.subTest(complaint):
                result = run("env", "-u", "DISPLAY", "-u", "WAYLAND_DISPLAY", *self.command,
                             *arguments)
                self.assertEqual(result.returncode, 2)
                self.assertIn(complaint, result.stderr)
                self.assertFalse(self.store.exists())

    def assert_fails(self, complaint: str, *command: str | Path) -> None:
        result = run(*command)
        self.assertEqual(result.returncode, 1)
        self.assertIn(complaint, result.stderr)

    def test_setting_that_the_source_refuses(self) -> None:
        self.assert_fails('no signal "vhs"', *self.command, UNPACED, "device=sim:vhs")

    def test_folder_that_cannot_be_made(self) -> None:
        self.store.touch()
        self.assert_fails(f"Cannot record to {self.store}", *self.command, UNPACED)

    def test_folder_in_use(self) -> None:
        self.record("device=sim:pal").wait_for("locked to pal")
        self.assert_fails("Another recorder is using", *self.command, UNPACED)

    def test_failed_write(self) -> None:
        """A limit on file size stands in for a full disk."""
        self.assert_fails("Cannot write a segment", "prlimit", "--fsize=20000", *self.command,
                          "--segment=86400", UNPACED, "device=sim:pal")


if __name__ == "__main__":
    unittest.main()
