# SPDX-License-Identifier: LGPL-2.1-or-later
"""The command lines in the manual."""

import re
import shlex
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
PAGES = [TOP / "README.md", *sorted(TOP.glob("docs/*.md"))]


def commands(page: Path) -> list[list[str]]:
    blocks = re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    return [shlex.split(line.removeprefix("./dev run "), comments=True)
            for line in "".join(blocks).replace("\\\n", "").splitlines()]
