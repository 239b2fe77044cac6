"""Measures how Descant reports the mistakes that people make in real files. README.md has the method."""

import argparse
import sys
from pathlib import Path

from descant import Descant
from kinds import kinds_of
from languages import LANGUAGES, Language
from report import print_table, save_input
from scoring import Score, Scorer
from source import Source
from survival import Node
from trials import make_trials, pick_sources

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("binary", type=Path, help="the `descant` command, best a release build")
    for name in LANGUAGES:
        add(f"--{name}", type=Path, metavar="FOLDER", help=f"real {name} files")
    add("--only", action="append", default=[], metavar="LANGUAGE[:KIND]", help="run only this; may be repeated")
    add("--count", type=int, default=50, metavar="N", help="trials of each kind (%(default)s)")
    add("--seed", type=int, default=1, metavar="N", help="for the files and the mistakes (%(default)s)")
    add("--files", type=int, default=150, metavar="N", help="files of each language (%(default)s)")
    add("--max-bytes", type=int, default=20_000, metavar="N", help="the largest file (%(default)s)")
    add("--examples", type=Path, default=EXAMPLES, metavar="FOLDER", help="holds LANGUAGE/src/LANGUAGE.descant")
    add("--no-peers", dest="peers", action="store_false", help="leave out tree-sitter and CPython's line")
    add("--no-nodes", dest="nodes", action="store_false", help="do not compare trees, which takes the most time")
    add("--keep", type=Path, metavar="FOLDER", help="save each input that did not get one error on its line")
    options = parser.parse_args()
    if not any(getattr(options, name) for name in LANGUAGES):
        parser.error("give a folder of real files, as in --lua /usr/share/lua")
    for choice in options.only:
        name, _, kind = choice.partition(":")
        if name not in LANGUAGES:
            parser.error(f"no language `{name}`; there are {', '.join(LANGUAGES)}")
        if kind and kind not in kinds_of(name):
            parser.error(f"no kind `{kind}`; {name} has {', '.join(kinds_of(name))}")
        if not getattr(options, name):
            parser.error(f"--only {choice} needs --{name} FOLDER")
    return options


def measure(language: Language, kinds: list[str], options: argparse.Namespace) -> dict[str, list[Score]]:
    name = language.name
    descant = Descant(options.binary, options.examples / name / "src" / f"{name}.descant", options.nodes)
    sources = pick_sources(language, getattr(options, name), options.files, options.max_bytes, options.seed)
    intact: dict[Source, list[Node]] = {}
    for source, parse in zip(sources, descant.parse([source.text for source in sources]), strict=True):
        if parse.errors or parse.failure:
            print(f"{name}: the grammar refuses the valid file {source.path}, which is left out", file=sys.stderr)
        else:
            intact[source] = parse.nodes
    if not intact:
        sys.exit(f"{name}: no valid file of a fitting size under {getattr(options, name)}")

    scorer = Scorer(language, intact, options.nodes, options.peers)
    rows: dict[str, list[Score]] = {}
    accepted = 0
    trials = [
        (kind, f"{name}-{kind}-{index}", trial)
        for kind in kinds
        for index, trial in enumerate(
            make_trials(list(intact), kind, kinds_of(name)[kind], options.count, options.seed)
        )
    ]
    for (kind, label, trial), parse in zip(trials, descant.parse([trial.text for _, _, trial in trials]), strict=True):
        if parse.failure:
            print(f"{label}: {parse.failure}", file=sys.stderr)
        if parse.errors or parse.failure:
            score = scorer.score(trial, parse)
            rows.setdefault(kind, []).append(score)
            if options.keep and not (score.one_error and score.on_line):
                save_input(options.keep / "off-line" if score.one_error else options.keep, label, trial, parse)
        else:
            accepted += 1
            if options.keep:
                save_input(options.keep / "accepted", label, trial, parse)
    print(f"{name}: {len(intact)} files. Left out: {accepted} invalid inputs that the grammar accepts.\n")
    return rows


def main() -> None:
    options = read_options()
    sys.setrecursionlimit(20_000)  # Trees are read recursively.
    totals: dict[str, list[Score]] = {}
    for name, language in LANGUAGES.items():
        kinds = [kind for kind in kinds_of(name) if not options.only or {name, f"{name}:{kind}"} & set(options.only)]
        if kinds and getattr(options, name):
            rows = measure(language, kinds, options)
            totals[name] = [score for scores in rows.values() for score in scores]
            print_table(name, {**rows, "all": totals[name]})
    if len(totals) > 1:
        print_table("Language", totals)


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(f"error: {error}")
