"""Scores each trial for Descant and its peers."""

import functools
from dataclasses import dataclass

import peers
from descant import Parse
from languages import PYTHON, Language
from source import Source
from survival import Node, damaged_span, surviving_share
from trials import Trial


@dataclass(frozen=True)
class Score:
    """None stands for what was not measured."""

    one_error: bool
    on_line: bool
    cpython_on_line: bool | None
    nodes: float | None
    tree_sitter_nodes: float | None


class Scorer:
    def __init__(
        self, language: Language, intact: dict[Source, list[Node]], with_nodes: bool, with_peers: bool
    ) -> None:
        self.intact = intact
        self.with_nodes = with_nodes
        self.with_cpython = with_peers and language is PYTHON
        self.tree_sitter = peers.tree_sitter_parser(language.name) if with_peers and with_nodes else None
        self.intact_tree_sitter = self.tree_sitter and functools.cache(self.tree_sitter)

    def score(self, trial: Trial, parse: Parse) -> Score:
        nodes = tree_sitter_nodes = None
        if self.with_nodes:
            damaged = damaged_span(trial, self.intact[trial.source])
            nodes = surviving_share(trial, damaged, self.intact[trial.source], parse.nodes)
            if self.tree_sitter and self.intact_tree_sitter:
                intact = self.intact_tree_sitter(trial.source.text)
                tree_sitter_nodes = surviving_share(trial, damaged, intact, self.tree_sitter(trial.text))
        return Score(
            one_error=len(parse.errors) == 1,
            on_line=first_error_is_on_line(trial, parse),
            cpython_on_line=peers.cpython_line(trial.text) in trial.lines if self.with_cpython else None,
            nodes=nodes,
            tree_sitter_nodes=tree_sitter_nodes,
        )


def first_error_is_on_line(trial: Trial, parse: Parse) -> bool:
    """Only the first error and the start of its repair count, so that more errors or a wider repair gain nothing."""
    if not parse.errors:
        return False
    error = parse.errors[0]
    return error["line"] in trial.lines or repair_line(trial, error["repair_start"]) in trial.lines


def repair_line(trial: Trial, offset: int) -> int:
    return trial.text.encode().count(b"\n", 0, offset) + 1
