"""Times `descant lsp --grammar` from one typed character to its diagnostics, in 10,000 lines of real files."""

import argparse
import json
import random
import re
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

LINES = 10_000
PLACES = 41
URI = "file:///text"
Message = dict[str, Any]
Place = tuple[int, int]
# Milliseconds on the clock, and those that all threads of the server have run for.
Times = tuple[float, float]


class Server:
    def __init__(self, descant: Path, grammar: Path) -> None:
        command = [descant, "lsp", "--grammar", grammar]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.version = 0
        self.request("initialize", {"capabilities": {}})

    def send(self, message: Message) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def receive(self) -> bytes:
        assert self.process.stdout
        length = int(self.process.stdout.readline().split(b":")[1])
        self.process.stdout.readline()
        return self.process.stdout.read(length)

    def request(self, method: str, parameters: Message) -> bytes:
        self.send({"id": 1, "method": method, "params": parameters})
        return self.receive()

    def count_errors(self, method: str, document: Message, **parameters: Any) -> int:
        self.version += 1
        self.send({"method": method, "params": {"textDocument": {"uri": URI, "version": self.version, **document}, **parameters}})
        published = json.loads(self.receive())["params"]
        assert published.get("version") == self.version, published
        return len(published["diagnostics"])

    def open(self, text: str) -> int:
        return self.count_errors("textDocument/didOpen", {"languageId": "", "text": text})

    def edit(self, place: Place, deleted: int, text: str) -> int:
        start, end = ({"line": place[0], "character": place[1] + more} for more in (0, deleted))
        return self.count_errors("textDocument/didChange", {}, contentChanges=[{"range": {"start": start, "end": end}, "text": text}])

    def processor_time(self) -> float:
        threads = Path(f"/proc/{self.process.pid}/task").glob("*/schedstat")
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9

    def timed(self, job: Callable[[], Any]) -> tuple[Times, Any]:
        before, start = self.processor_time(), time.perf_counter()
        result = job()
        wall = time.perf_counter() - start
        # The kernel counts a thread's time when that goes to sleep.
        time.sleep(0.02)
        return (wall * 1e3, (self.processor_time() - before) * 1e3), result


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
    """Each place is typed at once, and then restored."""
    times: list[Times] = []
    for place in places:
        taken, count = server.timed(lambda: server.edit(place, 0, typed))
        assert server.edit(place, len(typed), "") == errors
        if (count > errors) == adds_error:
            times.append(taken)
        if len(times) == PLACES:
            break
    return times


def print_row(title: str, times: list[Times]) -> None:
    walls, processor = (sorted(column) for column in zip(*times))
    slow = processor[len(processor) * 9 // 10]
    print(f"| {title} | {statistics.median(processor):.1f} | {slow:.1f} | {statistics.median(walls):.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("descant", type=Path, help="a release build of the command")
    parser.add_argument("grammar", type=Path)
    parser.add_argument("folder", type=Path, help="it is searched for files")
    parser.add_argument("extension", help="that of the files, such as `lua`")
    arguments = parser.parse_args()
    server = Server(arguments.descant, arguments.grammar)
    # A file of Lua may end in `return`, and so needs a block of its own.
    frame = "do\n{}\nend" if arguments.extension == "lua" else "{}"
    text = joined_files(server, sorted(arguments.folder.rglob(f"*.{arguments.extension}")), frame)
    lines = text.split("\n")
    # The first names of assignments and calls, which are seldom in comments or strings.
    starts = (re.match(r"( +)[a-z_]+( = |\()", line) for line in lines)
    places = [(number, start.end(1)) for number, start in enumerate(starts) if start]
    random.Random(1).shuffle(places)

    print(f"{len(lines)} lines, {len(text.encode())} bytes\n")
    print("| Milliseconds | Processor, median | 90th percentile | Clock, median |\n|---|--:|--:|--:|")
    print_row("opening", [server.timed(lambda: server.open(text))[0] for _ in range(5)])
    print_row("a letter in a name", keystrokes(server, places, "x", False, 0))
    print_row("`)` that breaks the text", keystrokes(server, places, ")", True, 0))
    for method in ["semanticTokens/full", "documentSymbol", "foldingRange", "completion"]:
        parameters = {"textDocument": {"uri": URI}, "position": {"line": places[0][0], "character": places[0][1]}}
        print_row(f"`{method}`", [server.timed(lambda: server.request(f"textDocument/{method}", parameters))[0] for _ in range(5)])
    for count in [1, 4]:
        errors = max(server.edit(places.pop(), 0, ")") for _ in range(count))
        assert errors > 0
        print_row(f"a letter, with {errors} errors elsewhere", keystrokes(server, places, "x", False, errors))
    server.process.stdin.close()


if __name__ == "__main__":
    main()
