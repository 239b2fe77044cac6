"""Counts the nodes of an intact file that are still there after a mistake. Offsets here count bytes."""

import re
from collections import Counter
from typing import NamedTuple

from source import Span
from trials import Trial


class Node(NamedTuple):
    """An inner node, from its first visible token to its last."""

    kind: str
    start: int
    end: int


def edited_bytes(trial: Trial) -> Span:
    text = trial.source.text
    return len(text[: trial.edit.start].encode()), len(text[: trial.edit.end].encode())


def damaged_span(trial: Trial, intact: list[Node]) -> Span:
    """The edit, widened to the innermost statement at each of its ends."""
    start, end = edited_bytes(trial)
    data = trial.source.text.encode()
    pattern = re.compile(trial.source.language.statement_kinds)
    statements = [node for node in intact if pattern.fullmatch(node.kind)]
    following = len(data) - len(data[start:].lstrip())
    if old := data[start:end].strip():
        places = [following, following + len(old) - 1]
    elif data[:start].rpartition(b"\n")[2].strip():
        places = [len(data[:start].rstrip()) - 1]
    elif trial.edit.replacement.endswith("\n") and any(node.start == following for node in statements):
        places = []  # A new line between two statements damages neither.
    else:
        places = [following]
    for place in places:
        if around := [node for node in statements if node.start <= place < node.end]:
            innermost = min(around, key=lambda node: node.end - node.start)
            start, end = min(start, innermost.start), max(end, innermost.end)
    return start, end


def surviving_share(trial: Trial, damaged: Span, intact: list[Node], repaired: list[Node]) -> float | None:
    """The share of the nodes wholly outside `damaged` that keep their kind and text, or None if there are none."""
    growth = len(trial.text.encode()) - len(trial.source.text.encode())
    wanted = Counter(node for node in intact if node.end <= damaged[0])
    wanted.update(Node(kind, start + growth, end + growth) for kind, start, end in intact if start >= damaged[1])
    return (wanted & Counter(repaired)).total() / wanted.total() if wanted else None
