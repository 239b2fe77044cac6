"""A client that times a language server, as a process and over the protocol."""

import json
import random
import re
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

ERROR = 1
HEADING = "| Milliseconds | Processor, median | 90th percentile | Clock, median |\n|---|--:|--:|--:|"
Message = dict[str, Any]
Place = tuple[int, int]
# Milliseconds on the clock, and those that all threads of the server have run for.
Times = tuple[float, float]


class Server:
    def __init__(self, descant: Path, uri: str, *arguments: str | Path) -> None:
        self.uri = uri
        self.process = subprocess.Popen([descant, "lsp", *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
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
        """Waits for the first diagnostics of the new version."""
        self.version += 1
        self.send(
            {
                "method": method,
                "params": {"textDocument": {"uri": self.uri, "version": self.version, **document}, **parameters},
            }
        )
        while (published := json.loads(self.receive())["params"]).get("version") != self.version:
            pass
        return sum(diagnostic["severity"] == ERROR for diagnostic in published["diagnostics"])

    def open(self, text: str) -> int:
        return self.count_errors("textDocument/didOpen", {"languageId": "", "text": text})

    def edit(self, place: Place, deleted: int, text: str) -> int:
        start, end = ({"line": place[0], "character": place[1] + more} for more in (0, deleted))
        return self.count_errors(
            "textDocument/didChange", {}, contentChanges=[{"range": {"start": start, "end": end}, "text": text}]
        )

    def processor_time(self) -> float:
        """That of all threads, those that have ended included. This is how Linux numbers the clock of a process."""
        return time.clock_gettime(~self.process.pid << 3 | 2)

    def timed(self, job: Callable[[], Any]) -> tuple[Times, Any]:
        before, start = self.processor_time(), time.perf_counter()
        result = job()
        wall = time.perf_counter() - start
        # The kernel counts a thread's time when that goes to sleep.
        time.sleep(0.02)
        return (wall * 1e3, (self.processor_time() - before) * 1e3), result

    def close(self) -> None:
        assert self.process.stdin
        self.process.stdin.close()
        self.process.wait()


def shuffled_places(lines: list[str], before: str) -> list[Place]:
    """The end of the pattern `before` on each line that starts with it, in a seeded order."""
    matches = (re.match(before, line) for line in lines)
    places = [(number, match.end()) for number, match in enumerate(matches) if match]
    random.Random(1).shuffle(places)
    return places


def time_typing(
    server: Server,
    places: list[Place],
    typed: str,
    *,
    wanted: int,
    counts: Callable[[int], bool],
    undone: Callable[[int], None],
) -> list[Times]:
    """Types at one place after another, and undoes it, until the `wanted` number of times are taken.

    An edit is left out unless it `counts` by its number of errors. `undone` gets that number after each undoing.
    """
    times: list[Times] = []
    for place in places:
        taken, errors = server.timed(lambda: server.edit(place, 0, typed))
        undone(server.edit(place, len(typed), ""))
        if counts(errors):
            times.append(taken)
        if len(times) == wanted:
            break
    return times


def print_row(title: str, times: list[Times]) -> None:
    walls, processor = (sorted(column) for column in zip(*times))
    slow = processor[len(processor) * 9 // 10]
    print(f"| {title} | {statistics.median(processor):.1f} | {slow:.1f} | {statistics.median(walls):.1f} |", flush=True)
