"""Ways to make a mistake. Each picks a place at random, and returns None if the file has none."""

import random
import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from source import COMMENT, STRING, Edit, Source, Span

Maker = Callable[[Source, random.Random], Edit | None]
Rewrite = Callable[[str, random.Random], str]
T = TypeVar("T")


def pick(items: Sequence[T], rng: random.Random) -> T | None:
    return rng.choice(items) if items else None


def one_of(*makers: Maker) -> Maker:
    return lambda source, rng: rng.choice(makers)(source, rng)


def rewrite_code(pattern: str, rewrite: Rewrite) -> Maker:
    """Rewrites a match outside strings and comments: its group `it`, if it has one. KEYWORD is any keyword."""

    def make(source: Source, rng: random.Random) -> Edit | None:
        full_pattern = pattern.replace("KEYWORD", rf"(?<![\w.])(?:{source.language.keywords})\b")
        match = pick(list(re.finditer(full_pattern, source.code, re.MULTILINE)), rng)
        if match is None:
            return None
        start, end = match.span("it" if "it" in match.re.groupindex else 0)
        return Edit(start, end, rewrite(source.text[start:end], rng))

    return make


def replace(pattern: str, *replacements: str) -> Maker:
    """In a replacement, `…` stands for the old text."""
    return rewrite_code(pattern, lambda old, rng: rng.choice(replacements).replace("…", old))


def delete(pattern: str) -> Maker:
    return replace(pattern, "")


def rewrite_lexeme(group: str, rewrite: Rewrite) -> Maker:
    def make(source: Source, rng: random.Random) -> Edit | None:
        span = pick(source.lexemes[group], rng)
        return span and Edit(*span, rewrite(source.text[span[0] : span[1]], rng))

    return make


def drop_delimiter(group: str, delimiter: str, *, whole_lexeme: bool) -> Maker:
    """With `whole_lexeme`, all lines of the string or comment count as the mistake's."""

    def make(source: Source, rng: random.Random) -> Edit | None:
        span = pick(source.lexemes[group], rng)
        if span is None:
            return None
        old = source.text[span[0] : span[1]]
        match = re.search(delimiter, old)
        if match is None:
            return None
        if whole_lexeme:
            return Edit(*span, old[: match.start()] + old[match.end() :])
        return Edit(span[0] + match.start(), span[0] + match.end(), "")

    return make


def on_line(edit: Callable[[Source, Span, random.Random], Edit | None]) -> Maker:
    def make(source: Source, rng: random.Random) -> Edit | None:
        line = pick(source.lines, rng)
        return line and edit(source, line, rng)

    return make


def insert_line(*texts: str, indented: bool) -> Maker:
    def edit(source: Source, line: Span, rng: random.Random) -> Edit:
        return Edit(line[0], line[0], (source.indentation(line) if indented else "") + rng.choice(texts) + "\n")

    return on_line(edit)


def prefix_line(*texts: str) -> Maker:
    return on_line(lambda _, line, rng: Edit(line[0], line[0], rng.choice(texts)))


def append_to_line(*texts: str) -> Maker:
    return on_line(lambda _, line, rng: Edit(line[1], line[1], rng.choice(texts)))


def adjacent_lines(source: Source, count: int, rng: random.Random) -> list[Span] | None:
    lines = source.lines
    starts = [
        first
        for first in range(len(lines) - count + 1)
        if all(lines[index][1] + 1 == lines[index + 1][0] for index in range(first, first + count - 1))
    ]
    first = pick(starts, rng)
    return None if first is None else lines[first : first + count]


def rewrite_lines(counts: range, rewrite: Callable[[list[str], random.Random], list[str]]) -> Maker:
    def make(source: Source, rng: random.Random) -> Edit | None:
        lines = adjacent_lines(source, rng.choice(counts), rng)
        if lines is None:
            return None
        new_lines = rewrite([source.text[start:end] for start, end in lines], rng)
        return Edit(lines[0][0], lines[-1][1], "\n".join(new_lines))

    return make


def delete_line(source: Source, line: Span, _: random.Random) -> Edit:
    return Edit(line[0], min(line[1] + 1, len(source.text)), "")


def duplicate_line(source: Source, line: Span, _: random.Random) -> Edit:
    old = source.text[line[0] : line[1]]
    return Edit(*line, f"{old}\n{old}")


def stop_typing(source: Source, line: Span, rng: random.Random) -> Edit | None:
    first = line[0] + len(source.indentation(line)) + 1
    end = line[0] + len(source.code[line[0] : line[1]].rstrip(f" \t{COMMENT}"))
    return Edit(rng.randrange(first, end), line[1], "") if first < end else None


def cut_off_file(source: Source, line: Span, rng: random.Random) -> Edit | None:
    edit = stop_typing(source, line, rng)
    return edit and Edit(edit.start, len(source.text), "")


def press_stray_key(source: Source, line: Span, rng: random.Random) -> Edit | None:
    place = pick([at for at in range(*line) if source.code[at] not in (STRING, COMMENT, " ", "\t")], rng)
    return None if place is None else Edit(place + 1, place + 1, rng.choice("`\\;'\"[]/.,=-#$@?§"))


def merge_conflict(ours: list[str], rng: random.Random) -> list[str]:
    """The other side has changed a word, and each side alone is valid."""
    text = "\n".join(ours)
    word = pick(list(re.finditer(r"(?<=[a-z]{2}_)[a-z]+|(?<=\.)[a-z]{3,}|(?<=[\"'])[a-z]{3,}", text)), rng)
    theirs = text[: word.end()] + "2" + text[word.end() :] if word else text
    return [
        "<<<<<<< HEAD",
        text,
        "=======",
        theirs,
        ">>>>>>> " + rng.choice(["main", "fix/retry", "3f2a9c1 (Tidy up)"]),
    ]


def pasted_diff(lines: list[str], _: random.Random) -> list[str]:
    return ["@@ -12,7 +12,9 @@", "-" + lines[0], *("+" + line for line in lines)]


def misspell(word: str, rng: random.Random) -> str:
    at = rng.randrange(len(word) - 1)
    head, first, second, tail = word[:at], word[at], word[at + 1], word[at + 2 :]
    return rng.choice([head + second + first + tail, head + first + tail, head + first + word[at:], word.capitalize()])


def typographic_quotes(string: str, _: random.Random) -> str:
    opener, closer = "“”" if string[0] == '"' else "‘’"
    return opener + string[1:-1] + closer


def quote_inside(string: str, rng: random.Random) -> str:
    quote = string[0]
    return string[:-1] + rng.choice([f" isn{quote}t set", f" {quote}as is{quote} here"]) + quote


def shift_indentation(indentation: str, rng: random.Random) -> str:
    widths = [len(indentation) + step for step in (-4, -2, -1, 1, 2, 4)]
    return " " * rng.choice([width for width in widths if width >= 0])
