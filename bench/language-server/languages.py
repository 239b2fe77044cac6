"""Times `descant lsp --grammar` from one typed character to its diagnostics, in 10,000 lines of real files."""

import argparse
from pathlib import Path

from client import HEADING, Place, Server, Times, print_row, shuffled_places, time_typing

LINES = 10_000
PLACES = 41
URI = "file:///text"


def joined_files(server: Server, files: list[Path], frame: str) -> str:
    """As many whole files as reach the number of lines, if the grammar accepts them."""
    text = ""
    for file in files:
        part = frame.replace("{}", file.read_text(errors="replace")) + "\n"
        if part.count("\n") < LINES // 10 and server.open(part) == 0:
            text += part
        if text.count("\n") >= LINES:
            return text
    raise SystemExit(f"the files have fewer than {LINES} valid lines")


def keystrokes(server: Server, places: list[Place], typed: str, adds_error: bool, errors: int) -> list[Times]:
    """`errors` are those that the text has before and after each keystroke."""

    def undone(count: int) -> None:
        assert count == errors

    return time_typing(
        server, places, typed, wanted=PLACES, counts=lambda count: (count > errors) == adds_error, undone=undone
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("descant", type=Path, help="a release build of the command")
    parser.add_argument("grammar", type=Path)
    parser.add_argument("folder", type=Path, help="it is searched for files")
    parser.add_argument("extension", help="that of the files, such as `lua`")
    arguments = parser.parse_args()
    server = Server(arguments.descant, URI, "--grammar", arguments.grammar)
    # A file of Lua may end in `return`, and so needs a block of its own.
    frame = "do\n{}\nend" if arguments.extension == "lua" else "{}"
    text = joined_files(server, sorted(arguments.folder.rglob(f"*.{arguments.extension}")), frame)
    lines = text.split("\n")
    # The first names of assignments and calls, which are seldom in comments or strings.
    places = shuffled_places(lines, r" +(?=[a-z_]+( = |\())")

    print(f"{len(lines)} lines, {len(text.encode())} bytes\n")
    print(HEADING)
    print_row("opening", [server.timed(lambda: server.open(text))[0] for _ in range(5)])
    print_row("a letter in a name", keystrokes(server, places, "x", False, 0))
    print_row("`)` that breaks the text", keystrokes(server, places, ")", True, 0))
    for method in ["semanticTokens/full", "documentSymbol", "foldingRange", "completion"]:
        parameters = {"textDocument": {"uri": URI}, "position": {"line": places[0][0], "character": places[0][1]}}
        print_row(
            f"`{method}`",
            [server.timed(lambda: server.request(f"textDocument/{method}", parameters))[0] for _ in range(5)],
        )
    for count in [1, 4]:
        errors = max(server.edit(places.pop(), 0, ")") for _ in range(count))
        assert errors > 0
        print_row(f"a letter, with {errors} errors elsewhere", keystrokes(server, places, "x", False, errors))
    server.close()


if __name__ == "__main__":
    main()
