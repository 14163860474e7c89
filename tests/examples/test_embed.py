# SPDX-License-Identifier: LGPL-2.1-or-later
"""The C and the Python program must both show what the simulator sends."""

import re
import sys
import unittest
from pathlib import Path

from harness import HERE, ExampleTest, run


class EmbedC(ExampleTest):
    command: list[str | Path] = ["tvp-embed"]

    def test_metas(self) -> None:
        result = run(*self.command, "sim:ntsc", "25")
        self.assertEqual((result.returncode, result.stderr), (0, ""))

        # AFD 8 is the full frame. In CEA-708, FC leads a pair of field 1 and FD one of field 2.
        frames = re.findall(r"^frame timecode=(\S+) afd=8 captions=fc(\w{4})fd\w{4}$",
                            result.stdout, re.MULTILINE)
        self.assertEqual([time for time, _ in frames], [f"10:00:00:{n:02}" for n in range(25)])
        text = bytes(byte & 0x7f for _, pair in frames for byte in bytes.fromhex(pair))
        self.assertIn(b"gst-tvp simulator", text)
        self.assertIn(b"Caption 0001", text)

    def test_messages(self) -> None:
        output = run(*self.command, "sim:pal,wide", "5").stdout
        self.assertRegex(output, r"message tvp-status, .*standard=\(string\)pal")
        self.assertRegex(output, r"message tvp-wss, .*aspect=\(string\)16:9")
        self.assertRegex(output, r"message tvp-vitc, timecode=\(string\)10:00:00:00")

    def test_warning(self) -> None:
        result = run(*self.command, "sim:none", "5")
        self.assertEqual(result.returncode, 0)
        self.assertIn("Signal lost", result.stderr)

    def test_missing_device(self) -> None:
        result = run(*self.command, self.folder / "missing")
        self.assertEqual(result.returncode, 1)
        self.assertIn("missing: No such file", result.stderr)

    def test_bad_count(self) -> None:
        for count in "0", "many":
            self.assertEqual(run(*self.command, "sim:pal", count).returncode, 2)


class EmbedPython(EmbedC):
    command = [sys.executable, HERE / "embed.py"]


if __name__ == "__main__":
    unittest.main()
