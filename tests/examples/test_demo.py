# SPDX-License-Identifier: LGPL-2.1-or-later
"""The demo shows every service, and fails when one is missing."""

import shutil
import unittest

from harness import BARS, HERE, ExampleTest, captions, colours, heights, run, simulator_captions

DEMO = HERE / "demo.sh"


class Demo(ExampleTest):
    def test_shows_everything(self) -> None:
        folder = self.folder / "it's a [demo], really"
        result = run(DEMO, folder)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.assertIn("gst-tvp simulator  Caption 0001\n", result.stdout)
        self.assertIn("16:9\n", result.stdout)
        self.assertIn("    Text stays text: <b> & </b>\n", result.stdout)
        self.assertEqual(heights(folder / "ntsc.mkv"), [480] * 150)
        self.assertEqual(captions(folder / "ntsc.mkv"), simulator_captions(3))
        self.assertEqual(colours(folder / "frame.png"), [BARS])

    def test_fails_without_a_service(self) -> None:
        """A stand-in for gst-launch-1.0 shortens the runs and turns services off."""
        launcher = self.folder / "gst-launch-1.0"
        for services, complaint in [("wss+teletext", "no captions"),
                                    ("captions+teletext", "no WSS"),
                                    ("captions+wss", "no teletext")]:
            with self.subTest(services):
                launcher.write_text(f"""#!/usr/bin/env bash
                    words=${{*/#tvpvbiparse/tvpvbiparse vbi-services={services}}}
                    exec '{shutil.which(launcher.name)}' ${{words/=150/=30}}""")
                launcher.chmod(0o755)
                result = run("sh", "-c", 'PATH=$1:$PATH "$0" "$1"', DEMO, self.folder)
                self.assertEqual(result.returncode, 1)
                self.assertIn(complaint, result.stderr)


if __name__ == "__main__":
    unittest.main()
