"""The peers: tree-sitter for the nodes that survive, and CPython for the line."""

import importlib
import sys
from collections.abc import Callable
from typing import Any

from judges import cpython_error
from source import Span
from survival import Node


def cpython_line(text: str) -> int | None:
    error = cpython_error(text)
    return error.lineno if error else None


def tree_sitter_parser(language: str) -> Callable[[str], list[Node]] | None:
    """A function from a text to its nodes, if the packages are installed."""
    try:
        library = importlib.import_module("tree_sitter")
        grammar = importlib.import_module(f"tree_sitter_{language}")
    except ImportError as error:
        print(f"{language}: tree-sitter is left out: {error}", file=sys.stderr)
        return None
    parser = library.Parser(library.Language(grammar.language()))

    def parse(text: str) -> list[Node]:
        nodes: list[Node] = []
        collect_nodes(parser.parse(text.encode()).root_node, nodes)
        return nodes

    return parse


def collect_nodes(tree: Any, nodes: list[Node]) -> Span | None:
    """Returns the span of the tree's visible tokens. Strings count as tokens and comments as trivia, as in Descant."""
    if tree.type == "comment":
        return None
    if tree.child_count == 0 or tree.type in ("string", "regex"):
        return (tree.start_byte, tree.end_byte) if tree.text.strip() else None
    spans = [span for child in tree.children if (span := collect_nodes(child, nodes))]
    if not spans:
        return None
    nodes.append(Node(tree.type, spans[0][0], spans[-1][1]))
    return spans[0][0], spans[-1][1]
