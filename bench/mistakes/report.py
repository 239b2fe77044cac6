"""Prints Markdown tables, and saves the inputs that deserve a look."""

import difflib
from collections.abc import Callable
from pathlib import Path
from statistics import fmean

from descant import Parse
from scoring import Score, repair_line
from trials import Trial

COLUMNS: dict[str, Callable[[Score], float | None]] = {
    "One error": lambda score: score.one_error,
    "On the line": lambda score: score.on_line,
    "CPython on the line": lambda score: score.cpython_on_line,
    "Nodes": lambda score: score.nodes,
    "tree-sitter's nodes": lambda score: score.tree_sitter_nodes,
}


def print_table(title: str, rows: dict[str, list[Score]]) -> None:
    """Leaves out the columns that were not measured."""
    table = [[title, "Trials"], *([name, str(len(scores))] for name, scores in rows.items())]
    for heading, measure in COLUMNS.items():
        values = [[value for value in map(measure, scores) if value is not None] for scores in rows.values()]
        if any(values):
            for row, cell in zip(table, [heading, *(f"{fmean(each):.1%}" if each else "" for each in values)]):
                row.append(cell)
    widths = [max(map(len, column)) for column in zip(*table)]
    table.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    for name, *cells in table:
        print("|", " | ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]), "|")
    print(flush=True)


def save_input(folder: Path, name: str, trial: Trial, parse: Parse) -> None:
    """Writes the input, and beside it a `.txt` with the change and the errors."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / (name + trial.source.language.suffixes[0])).write_bytes(trial.text.encode())
    change = list(difflib.unified_diff(trial.source.text.split("\n"), trial.text.split("\n"), n=2, lineterm=""))
    lines = [
        f"from: {trial.source.path}",
        f"lines: {trial.lines[0]} to {trial.lines[-1]}",
        f"judge: {trial.complaint}",
        *change[2:40],
        parse.failure or f"errors: {len(parse.errors)}",
    ]
    for error in parse.errors[:5]:
        lines.append(f"{error['line']}:{error['column']}: {error['message']}")
        place = repair_line(trial, error["repair_start"])
        lines.append(f"    on line {place}, deletes {error['deleted'][:12]} and inserts {error['inserted']}")
    (folder / f"{name}.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
