"""Times the trees of an imported ANTLR grammar beside ANTLR's Java runtime and antlr-rust-runtime."""

import argparse
import subprocess
from pathlib import Path

import builds

# Java's compiler and ANTLR's caches get at least so many seconds of parsing before any time counts.
WARM_UP_SECONDS = 10


class Worker:
    """A process that builds the tree of each file that it is given. workers/rounds.rs has the protocol."""

    def __init__(self, command: builds.Command) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def seconds(self, file: Path) -> float | None:
        """The time for the file's tree, if it is accepted."""
        assert self.process.stdin and self.process.stdout
        print(file, file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline().strip()
        if not answer:
            raise SystemExit(f"a worker ended at {file}")
        return None if answer == "-" else int(answer) / 1e9

    def round(self, files: list[Path]) -> list[float]:
        return [time for file in files if (time := self.seconds(file)) is not None]


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("grammars", type=Path, nargs="+", metavar="FILE.g4", help="a lexer and a parser, or a combined grammar")
    add("--start", required=True, metavar="RULE")
    add("--inputs", type=Path, required=True, metavar="FOLDER", help="each file under it is one input")
    add("--descant", type=Path, required=True, metavar="PROGRAM")
    add("--antlr", type=Path, required=True, metavar="JAR", help="ANTLR's complete jar")
    add("--antlr-rust", type=Path, metavar="PROGRAM", help="antlr4-rust-gen 0.34.0")
    add("--lto", default="thin", choices=["thin", "fat", "off"], help="for both sides in Rust (%(default)s)")
    add("--rounds", type=int, default=11, metavar="N", help="each file counts with its best (%(default)s)")
    return parser.parse_args()


def common_files(workers: dict[str, Worker], folder: Path) -> list[Path]:
    """The files that all sides accept. It is an error if Descant refuses one that ANTLR accepts."""
    files: list[Path] = []
    for file in sorted(path for path in folder.rglob("*") if path.is_file()):
        refusing = [side for side, worker in workers.items() if worker.seconds(file) is None]
        if "Descant" in refusing and "ANTLR" not in refusing:
            raise SystemExit(f"only Descant refuses {file}")
        if refusing:
            print(f"left out, as refused by {', '.join(refusing)}: {file}")
        else:
            files.append(file)
    if not files:
        raise SystemExit(f"{folder} holds no valid input")
    return files


def main() -> None:
    options = read_options()
    grammar = builds.Grammar([file.resolve() for file in options.grammars], options.start)
    commands = {
        "Descant": builds.ours(grammar, options.descant, options.lto),
        "ANTLR": builds.antlr_java(grammar, options.antlr),
    }
    if options.antlr_rust:
        commands["antlr-rust-runtime"] = builds.antlr_rust(grammar, options.antlr_rust, options.lto)
    workers = {side: Worker(command) for side, command in commands.items()}
    files = common_files(workers, options.inputs)

    warmed = 0.0
    while warmed < WARM_UP_SECONDS:
        warmed += sum(workers["ANTLR"].round(files))
    rounds = [{side: worker.round(files) for side, worker in workers.items()} for _ in range(options.rounds)]
    totals = {side: sum(map(min, zip(*(times[side] for times in rounds), strict=True))) for side in workers}

    megabytes = sum(file.stat().st_size for file in files) / 1e6
    print(f"{grammar.name}: {len(files)} files, {megabytes * 1000:.0f} kB")
    for side, seconds in totals.items():
        print(f"  {side}: {megabytes / seconds:.3g} MB/s; Descant is {seconds / totals['Descant']:.3g} times as fast")


if __name__ == "__main__":
    main()
