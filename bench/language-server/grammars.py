"""Times `descant lsp` from one edit of a grammar to its diagnostics, the search for conflicts included."""

import argparse
import time
from pathlib import Path

from client import HEADING, Place, Server, Times, print_row, shuffled_places, time_typing

PLACES = 11
# Each is typed at the start of a rule's first alternative, and says whether it makes the grammar wrong.
EDITS = {
    "a new alternative": ('"brand_new" | ', False),
    "a name that is not defined": ("undefined_name ", True),
    "a syntax error": (") ", True),
    "two alternatives that conflict": ('"brand_new" | "brand_new" @brand_new | ', True),
}


def settle(server: Server) -> None:
    """Waits until the server rests. It may have told of some errors while it still sought conflicts."""
    before = 0.0
    while (now := server.processor_time()) - before > 0.001:
        before = now
        time.sleep(0.1)


def edits(server: Server, places: list[Place], typed: str, is_wrong: bool) -> list[Times]:
    return time_typing(
        server,
        places,
        typed,
        wanted=PLACES,
        counts=lambda errors: (errors > 0) == is_wrong,
        undone=lambda _: settle(server),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("descant", type=Path, help="a release build of the command")
    parser.add_argument("grammar", type=Path, help="one without errors, in the style of `descant fmt`")
    arguments = parser.parse_args()
    text = arguments.grammar.read_text()
    lines = text.split("\n")
    places = shuffled_places(lines, r"(?:[a-z_]+|   ) = (?=[\"a-zA-Z])")

    server = Server(arguments.descant, arguments.grammar.resolve().as_uri())
    assert server.open(text) == 0
    settle(server)
    print(f"{len(lines)} lines, {len(text.encode())} bytes\n\n{HEADING}")
    for title, (typed, is_wrong) in EDITS.items():
        print_row(title, edits(server, places, typed, is_wrong))
    server.close()


if __name__ == "__main__":
    main()
