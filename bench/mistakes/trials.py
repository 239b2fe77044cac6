"""Picks real files, and makes seeded mistakes in them."""

import random
from dataclasses import dataclass
from pathlib import Path

from languages import Language
from makers import Maker
from source import Edit, Source

# In bytes. A smaller file has too few places for most kinds of mistake.
SMALLEST_FILE = 500
# Other people's packages, and files that are odd on purpose.
SKIPPED_FOLDERS = {"site-packages", "node_modules", "test", "tests", "idle_test"}
# Many edits leave a file valid, or find no place in it. This ends the search where a kind hardly ever applies.
ATTEMPTS_A_TRIAL = 25


@dataclass(frozen=True)
class Trial:
    source: Source
    edit: Edit
    text: str
    complaint: str
    """What the language's own tool says of `text`."""

    @property
    def lines(self) -> range:
        return self.edit.lines(self.source.text)


def pick_sources(language: Language, folder: Path, count: int, max_bytes: int, seed: int) -> list[Source]:
    """Up to `count` different files that the language's own tool accepts."""
    paths = sorted(
        path
        for suffix in language.suffixes
        for path in folder.rglob(f"*{suffix}")
        if SKIPPED_FOLDERS.isdisjoint(path.relative_to(folder).parts)
        and path.is_file()
        and SMALLEST_FILE <= path.stat().st_size <= max_bytes
    )
    random.Random(seed).shuffle(paths)
    sources: dict[str, Source] = {}
    for path in paths:
        if len(sources) == count:
            break
        try:
            text = path.read_text(encoding="utf-8-sig")
        except UnicodeDecodeError:
            continue
        if text not in sources and language.judge(text) is None:
            sources[text] = Source(path, text, language)
    return list(sources.values())


def make_trials(sources: list[Source], kind: str, make: Maker, count: int, seed: int) -> list[Trial]:
    """Up to `count` different invalid texts. Each kind has its own random numbers, so it can be run alone."""
    rng = random.Random(f"{seed} {kind}")
    trials: list[Trial] = []
    seen: set[tuple[Path, Edit]] = set()
    for _ in range(count * ATTEMPTS_A_TRIAL):
        source = rng.choice(sources)
        edit = make(source, rng)
        if edit is None or (source.path, edit) in seen:
            continue
        seen.add((source.path, edit))
        text = edit.apply(source.text)
        if complaint := source.language.judge(text):
            trials.append(Trial(source, edit, text, complaint))
            if len(trials) == count:
                break
    return trials
