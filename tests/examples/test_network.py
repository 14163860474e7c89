# SPDX-License-Identifier: LGPL-2.1-or-later
"""The manual's recipe for many machines, on loopback."""

import re
import unittest

from harness import ExampleTest, captions, heights, simulator_captions
from manual import TOP, commands


def recipe(element: str, changes: dict[str, str]) -> list[str]:
    """The manual's line with that element, with some of its words replaced."""
    [words] = [words for words in commands(TOP / "docs/recipes.md") if element in words]
    assert changes.keys() <= set(words)
    return " ".join(changes.get(word, word) for word in words).split()


class Network(ExampleTest):
    def test_captions_arrive(self) -> None:
        receiver = self.start(*recipe("tcpserversrc", {
            "-e": "-e -v", "port=5001": "port=0",
            "location=ch01-%05d.ts": f"location={self.folder}/ch01-%05d.ts"}))
        listening = re.compile(r"current-port = (\d+)\n")
        receiver.wait_until(lambda: listening.search(receiver.output()))
        sender = self.start(*recipe("tcpclientsink", {
            "tvpsrc": "tvpsrc is-live=false num-buffers=150",
            "port=5001": f"port={listening.findall(receiver.output())[0]}"}))

        self.assertEqual(sender.finish(), 0, sender.output())
        self.assertEqual(receiver.finish(), 0, receiver.output())
        video = self.folder / "ch01-00000.ts"
        self.assertEqual(heights(video), [480] * 150)
        self.assertEqual(captions(video), simulator_captions(3))


if __name__ == "__main__":
    unittest.main()
