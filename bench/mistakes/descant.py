"""Runs `descant parse` on batches of texts, and reads its errors and nodes."""

import json
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from source import Span
from survival import Node

# A command that takes longer, with a further second for each file, counts as hanging.
SECONDS_A_COMMAND = 120


@dataclass(frozen=True)
class Parse:
    errors: list[dict[str, Any]] = field(default_factory=list)
    nodes: list[Node] = field(default_factory=list)
    failure: str | None = None
    """How the command crashed or hung, if it did."""


@dataclass(frozen=True)
class Descant:
    binary: Path
    grammar: Path
    with_nodes: bool

    def parse(self, texts: list[str]) -> Iterator[Parse]:
        """One command takes all texts, as building the tables is slow. If it crashes or hangs, each half is tried."""
        if not texts:
            return
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
            names = [str(index) for index in range(len(texts))]
            for name, text in zip(names, texts):
                Path(folder, name).write_bytes(text.encode())
            failure = self._run(folder, names, output)
            if failure is None:
                output.seek(0)
                yield from map(self._read, output)
                return
        if len(texts) == 1:
            yield Parse(failure=failure)
        else:
            yield from self.parse(texts[: len(texts) // 2])
            yield from self.parse(texts[len(texts) // 2 :])

    def _run(self, folder: str, names: list[str], output: IO[bytes]) -> str | None:
        """Returns how the command crashed or hung, if it did."""
        command: list[str | Path] = [self.binary.resolve(), "parse", self.grammar.resolve(), *names, "--format", "json"]
        seconds = SECONDS_A_COMMAND + len(names)
        try:
            result = subprocess.run(
                command, cwd=folder, stdout=output, stderr=subprocess.PIPE, timeout=seconds, check=False
            )
        except subprocess.TimeoutExpired:
            return f"no result after {seconds} s"
        messages = result.stderr[-2000:].decode(errors="replace")
        if result.returncode not in (0, 1, 2):
            return f"exit status {result.returncode}: {messages}"
        if result.returncode == 2 or output.tell() == 0:
            raise OSError(f"`descant parse` cannot use {self.grammar}:\n{messages}")
        return None

    def _read(self, line: bytes) -> Parse:
        if not self.with_nodes:
            # Decoding the tree, which comes first, would take most of the run's time.
            return Parse(json.loads(b"{" + line[line.rindex(b'"errors":[') :])["errors"])
        output = json.loads(line)
        nodes: list[Node] = []
        collect_nodes(output["tree"], nodes)
        return Parse(output["errors"], nodes)


def collect_nodes(tree: dict[str, Any], nodes: list[Node]) -> Span | None:
    """Returns the span of the tree's visible tokens."""
    if "children" not in tree:
        return (tree["start"], tree["end"]) if tree["text"].strip() else None
    spans = [span for child in tree["children"] if (span := collect_nodes(child, nodes))]
    if not spans:
        return None
    nodes.append(Node(tree["kind"], spans[0][0], spans[-1][1]))
    return spans[0][0], spans[-1][1]
