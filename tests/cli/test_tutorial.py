"""Follows docs/tutorial.md: saves its files, runs its commands, and finds the output it quotes."""

import html
import os
import re
import subprocess


def words(text):
    return " ".join(text.split())


def test_the_tutorial_runs_and_says_what_it_quotes(flowlab):
    page = (flowlab.root / "docs" / "tutorial.md").read_text(encoding="utf-8")
    path = f"{flowlab.program.parent}{os.pathsep}{os.environ['PATH']}"
    printed = ""
    quotes = []
    for prose, language, code in re.findall(r"(.*?)```(\w+)\n(.*?)```", page, re.DOTALL):
        if language == "sh":
            done = subprocess.run(
                ["sh", "-ec", code], cwd=flowlab.folder, env={**os.environ, "PATH": path},
                stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=600)
            assert done.returncode == 0, done.stdout + done.stderr
            printed += done.stdout + done.stderr
        elif language == "text":
            quotes.append(words(code))
        else:
            flowlab.write(re.findall(r"Save this as `(.+?)`", prose)[-1], code)

    report = (flowlab.folder / "test" / "report.html").read_text(encoding="utf-8")
    seen = words(printed + html.unescape(re.sub(r"<[^>]+>", "", report)))
    assert len(quotes) == 2
    for quote in quotes:
        assert quote in seen
    assert "Overfull" not in printed
    assert (flowlab.folder / "paper.pdf").stat().st_size > 0
    flowlab("verify", "test.h5")
