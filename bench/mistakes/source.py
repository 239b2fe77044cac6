"""A real file, with its code told apart from its strings and comments, and an edit to it."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from languages import Language

Span = tuple[int, int]

STRING = "\x01"
COMMENT = "\x02"


class Source:
    def __init__(self, path: Path, text: str, language: Language) -> None:
        self.path = path
        self.text = text
        self.language = language
        self.lexemes: dict[str | None, list[Span]] = defaultdict(list)
        # The text with each character of a string or comment masked, so that patterns find only code.
        self.code = re.sub(language.lexemes, self._mask, text)
        # The lines that hold code and lie in one piece, without their line ends.
        self.lines: list[Span] = [
            line.span()
            for line in re.finditer(r".+", self.code)
            if line[0].strip(f" \t{COMMENT}") and "\n" not in text[line.start() : line.end()]
        ]

    def _mask(self, lexeme: re.Match[str]) -> str:
        self.lexemes[lexeme.lastgroup].append(lexeme.span())
        return (COMMENT if lexeme.lastgroup in ("comment", "long_comment") else STRING) * len(lexeme[0])

    def indentation(self, line: Span) -> str:
        text = self.text[line[0] : line[1]]
        return text[: len(text) - len(text.lstrip())]


@dataclass(frozen=True)
class Edit:
    """Replaces the characters from `start` to `end`."""

    start: int
    end: int
    replacement: str

    def apply(self, text: str) -> str:
        return text[: self.start] + self.replacement + text[self.end :]

    def lines(self, text: str) -> range:
        """The lines of the damaged text that hold the mistake. For a deleted line, they reach to its neighbours."""
        before, after = text[: self.start], text[self.end :]
        first = before.count("\n") + 1
        if not self.replacement and before[-1:] in ("", "\n") and text[self.start : self.end].endswith("\n"):
            blank_after = after[: len(after) - len(after.lstrip())]
            return range(before.rstrip().count("\n") + 1, first + blank_after.count("\n") + 1)
        return range(first, first + self.replacement.removesuffix("\n").count("\n") + 1)
