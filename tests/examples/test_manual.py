# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs each command line of the manual that needs no hardware, in order."""

import contextlib
import re
import shlex
import signal
import unittest

from harness import ExampleTest, run
from manual import PAGES, commands

# Of a live pipeline that has no end of its own
FRAMES = 40


def without_screen_or_end(words: list[str]) -> list[str]:
    line = shlex.join(words).replace("autovideosink", "fakesink")
    if "num-buffers" not in line:
        line = line.replace(" tvpsrc ", f" tvpsrc num-buffers={FRAMES} ")
        line = re.sub(r"playbin '(.*)'", rf"playbin video-sink=fakesink '\1&num-buffers={FRAMES}'",
                      line)
    return shlex.split(line)


class Manual(ExampleTest):
    def record_until_there_are_files(self, words: list[str]) -> None:
        recorder = self.start(*words)
        recorder.wait_until(lambda: (self.folder / "mosaic.jpg").exists()
                            and len(list(self.folder.glob("cameras/*.ts"))) >= 2)
        self.assertEqual(recorder.finish(signal.SIGINT), 0, recorder.output())

    def launch(self, words: list[str]) -> None:
        result = run(*without_screen_or_end(words))
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.assertNotIn("WARNING", result.stdout)
        for word in words:
            if word.startswith("location="):
                self.assertGreater((self.folder / word.partition("=")[2]).stat().st_size, 0)

    def test_command_lines(self) -> None:
        self.enterContext(contextlib.chdir(self.folder))
        lines = [words for page in PAGES for words in commands(page)
                 if not re.search(r"/dev/|^\./dev|tcp", " ".join(words))]  # see test_network.py
        self.assertGreater(len(lines), 25)
        for words in lines:
            with self.subTest(" ".join(words)):
                if words[0] == "tvp-recorder":
                    self.record_until_there_are_files(words)
                else:
                    self.launch(words)

    def test_links(self) -> None:
        for page in PAGES:
            for name, anchor in re.findall(r'(?:\]\(|src=")([^)"#]+)#?([^)"]*)', page.read_text()):
                target = page.parent / name
                self.assertTrue(target.exists(), f"{page.name}: {name}")
                if anchor:
                    titles = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                    self.assertIn(anchor, [t.replace(" ", "-").replace("'", "") for t in titles])


if __name__ == "__main__":
    unittest.main()
