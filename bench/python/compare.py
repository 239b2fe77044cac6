#!/usr/bin/env python3
"""Compares the Python example with `ast.parse`: verdicts and spans, on files and on one-token mutations of them."""

import argparse
import ast
import io
import keyword
import random
import re
import subprocess
import sys
import sysconfig
import token
import tokenize
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

# A kind of node of the example, and its start and end in bytes.
Node = tuple[str, int, int]

CLASSES_BY_KIND: dict[str, tuple[type[ast.AST], ...]] = {
    "ExpressionStmt": (ast.Expr,),
    "AssignmentStmt": (ast.Assign,),
    "AugmentedAssignmentStmt": (ast.AugAssign,),
    "AnnotatedAssignmentStmt": (ast.AnnAssign,),
    "AssertStmt": (ast.Assert,),
    "PassStmt": (ast.Pass,),
    "DelStmt": (ast.Delete,),
    "ReturnStmt": (ast.Return,),
    "RaiseStmt": (ast.Raise,),
    "BreakStmt": (ast.Break,),
    "ContinueStmt": (ast.Continue,),
    "ImportStmt": (ast.Import, ast.ImportFrom),
    "GlobalStmt": (ast.Global,),
    "NonlocalStmt": (ast.Nonlocal,),
    "IfStmt": (ast.If,),
    "WhileStmt": (ast.While,),
    "ForStmt": (ast.For, ast.AsyncFor),
    "TryStmt": (ast.Try, ast.TryStar),
    "WithStmt": (ast.With, ast.AsyncWith),
    "MatchStmt": (ast.Match,),
    "Funcdef": (ast.FunctionDef, ast.AsyncFunctionDef),
    "Classdef": (ast.ClassDef,),
    "AssignmentExpression": (ast.NamedExpr,),
    "ConditionalExpression": (ast.IfExp,),
    "LambdaExpr": (ast.Lambda,),
    "YieldExpression": (ast.Yield, ast.YieldFrom),
    "OrTest": (ast.Or,),
    "AndTest": (ast.And,),
    "NotTest": (ast.Not,),
    "Comparison": (ast.Compare,),
    "OrExpr": (ast.BitOr,),
    "XorExpr": (ast.BitXor,),
    "AndExpr": (ast.BitAnd,),
    "ShiftExpr": (ast.LShift, ast.RShift),
    "AExpr": (ast.Add, ast.Sub),
    "MExpr": (ast.Mult, ast.MatMult, ast.Div, ast.FloorDiv, ast.Mod),
    "UExpr": (ast.UAdd, ast.USub, ast.Invert),
    "Power": (ast.Pow,),
    "AwaitExpr": (ast.Await,),
    "Attributeref": (ast.Attribute,),
    "Subscription": (ast.Subscript,),
    "Call": (ast.Call,),
}
KINDS: dict[type[ast.AST], str] = {cls: kind for kind, classes in CLASSES_BY_KIND.items() for cls in classes}
# `ast` does not tell these kinds from those.
SYNONYMS: dict[str, str] = {"ElifClause": "IfStmt", "YieldStmt": "ExpressionStmt"}

NEW_TOKENS: list[str] = [
    *keyword.kwlist,
    *keyword.softkwlist,
    *sorted(token.EXACT_TOKEN_TYPES),
    *("name", "1", "1.5", "2j", "'text'", "b'bytes'", "\n"),
]


class Example:
    """The example's parser, in a process of its own."""

    def __init__(self, program: Path) -> None:
        self.process = subprocess.Popen([program, "--nodes"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def nodes(self, text: str) -> Counter[Node] | None:
        assert self.process.stdin and self.process.stdout
        source = text.encode()
        self.process.stdin.write(b"%d\n%b" % (len(source), source))
        self.process.stdin.flush()
        verdict, *words = self.process.stdout.readline().decode().split()
        if verdict == "refused":
            return None
        kinds = (SYNONYMS.get(kind, kind) for kind in words[::3])
        nodes = zip(kinds, map(int, words[1::3]), map(int, words[2::3]))
        return Counter(node for node in nodes if node[0] in CLASSES_BY_KIND)


def python_nodes(text: str) -> Counter[Node] | None:
    """The statements and operators that `ast.parse` finds outside f-strings and patterns, or None if it refuses."""
    try:
        pending: list[ast.AST] = [ast.parse(text.removeprefix("\ufeff"))]
    except (SyntaxError, ValueError):
        return None
    lines = [3 * text.startswith("\ufeff"), *(end.end() for end in re.finditer(rb"\r\n?|\n", text.encode()))]
    nodes: Counter[Node] = Counter()
    while pending:
        node = pending.pop()
        if not isinstance(node, ast.JoinedStr | ast.pattern):
            pending.extend(ast.iter_child_nodes(node))
        kind = KINDS.get(type(node.op if isinstance(node, ast.BoolOp | ast.BinOp | ast.UnaryOp) else node))
        if kind and isinstance(node, ast.stmt | ast.expr):
            assert node.end_lineno is not None and node.end_col_offset is not None
            nodes[kind, lines[node.lineno - 1] + node.col_offset, lines[node.end_lineno - 1] + node.end_col_offset] += 1
    return nodes


class Tally:
    """Compares texts, prints each difference, and counts."""

    def __init__(self, example: Example) -> None:
        self.example = example
        self.texts = self.valid = self.other_verdicts = self.spans = self.other_spans = 0

    def compare(self, name: str, text: str) -> bool:
        """Returns whether Python accepts the text."""
        ours, theirs = self.example.nodes(text), python_nodes(text)
        self.texts += 1
        self.valid += theirs is not None
        if (ours is None) != (theirs is None):
            self.other_verdicts += 1
            print(f"only {'Python' if ours is None else 'the example'} accepts {name}")
        elif ours is not None and theirs is not None:
            self.spans += theirs.total()
            if different := (ours - theirs) + (theirs - ours):
                self.other_spans += different.total()
                print(f"spans differ in {name}: {list(different)[:4]}")
        return theirs is not None

    def __str__(self) -> str:
        return (
            f"{self.texts}, of which {self.valid} are valid; {self.other_verdicts} verdicts differ, "
            f"and {self.other_spans} of {self.spans} spans"
        )


def sources(folders: list[Path]) -> Iterator[tuple[Path, str]]:
    """Each file as Python decodes it, but with its own line ends and its byte-order mark."""
    for folder in folders:
        for path in sorted(folder.rglob("*.py")):
            if "site-packages" in path.relative_to(folder).parts or not path.is_file():
                continue
            source = path.read_bytes()
            try:
                encoding, _ = tokenize.detect_encoding(io.BytesIO(source).readline)
                yield path, source.decode(encoding.removesuffix("-sig"))
            except (SyntaxError, UnicodeError):
                print(f"left out, since Python cannot decode it: {path}")


def mutate(text: str, rng: random.Random) -> tuple[str, str] | None:
    """Deletes, inserts or replaces one token. Returns a description and the new text, or None if there is no token."""
    lines = io.StringIO(text, newline=None).readlines()
    kinds = (token.NAME, token.NUMBER, token.STRING, token.OP, token.NEWLINE)
    tokens = [each for each in tokenize.generate_tokens(iter(lines).__next__) if each.type in kinds and each.string]
    if not tokens:
        return None
    old = rng.choice(tokens)
    new = rng.choice([rng.choice(NEW_TOKENS), rng.choice(tokens).string])
    replacement = rng.choice(["", f"{new} {old.string}", new])
    before = "".join(lines[: old.start[0] - 1]) + lines[old.start[0] - 1][: old.start[1]]
    after = lines[old.end[0] - 1][old.end[1] :] + "".join(lines[old.end[0] :])
    # Spaces keep neighbours apart, but must not change the indentation.
    if old.line[: old.start[1]].strip():
        before += " "
    after = " " + after if replacement and not replacement.endswith("\n") else after.lstrip(" ")
    return (
        f"{old.start[0]}:{old.start[1] + 1} with {replacement!r:.60} for {old.string!r:.60}",
        before + replacement + after,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, default=[Path(sysconfig.get_path("stdlib"))])
    parser.add_argument("--program", type=Path, default=Path(__file__).parent / "target/release/python-bench")
    parser.add_argument("--mutations", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if sys.version_info[:2] != (3, 11):
        parser.error("the judge must be Python 3.11")
    if not options.program.is_file():
        parser.error(f"{options.program} is missing; build it with `cargo build --release`")
    warnings.simplefilter("ignore")

    example = Example(options.program)
    files, mutants = Tally(example), Tally(example)
    valid = [(path, text) for path, text in sources(options.folders) if files.compare(str(path), text) and text.strip()]
    if not valid:
        parser.error("these folders hold no valid Python file")
    print(f"files: {files}", flush=True)
    rng = random.Random(options.seed)
    for path, text in rng.choices(valid, k=options.mutations):
        if mutant := mutate(text.removeprefix("\ufeff"), rng):
            mutants.compare(f"{path}:{mutant[0]}", mutant[1])
    print(f"mutations: {mutants}")
    return int(any(tally.other_verdicts or tally.other_spans for tally in (files, mutants)))


if __name__ == "__main__":
    sys.exit(main())
