#!/usr/bin/env python3
"""Records what flex and bison make of the cases beside this file. Needs both, and a C compiler.

`_record.py` rewrites every `NAME.recorded.json`, and `_record.py NAME...` those of some cases.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

FOLDER: Path = Path(__file__).resolve().parent
FIRST_TOKEN: int = 1000

# Each driver reports a token as a line of its number and its text in hexadecimal.
REPORT: str = r"""
#include <stdio.h>
#include <stdlib.h>
char *yyget_text(void);
int yylex(void);
int yyparse(void);
int yywrap(void) { return 1; }
void yyerror(const char *message) { exit(1); }
int reported_lex(void) {
    int code = yylex();
    if (code <= 0 && *yyget_text()) exit(1);
    if (code <= 0) return 0;
    fprintf(stderr, "token %d ", code);
    for (char *byte = yyget_text(); *byte; byte++) fprintf(stderr, "%02x", *byte & 255);
    fprintf(stderr, "\n");
    return code;
}
"""
SCAN: str = "int main(void) { while (reported_lex()); }"
PARSE: str = "extern int yydebug; int main(void) { yydebug = 1; return yyparse(); }"
EACH_CHARACTER: str = "%%\n.|\\n return *yytext;\n"


def run(command: list[str], folder: Path) -> str:
    return subprocess.run(command, cwd=folder, check=True, text=True, stdout=subprocess.PIPE).stdout


def build(scanner: str, header: str, main: str, objects: list[str], folder: Path) -> None:
    (folder / "scanner.l").write_text(scanner)
    (folder / "tokens.h").write_text(header + "\nvoid yyerror(const char *);\n")
    (folder / "main.c").write_text(REPORT + main)
    run(["flex", "--nowarn", "-o", "scanner.c", "scanner.l"], folder)
    run(["cc", "-w", "-include", "tokens.h", "scanner.c", "main.c", *objects, "-o", "program"], folder)


def trace(text: str, folder: Path) -> tuple[list[str], bool]:
    """The lines that the program reports for a text, and whether it gets through."""
    done = subprocess.run([folder / "program"], input=text.encode(), capture_output=True, timeout=10, check=False)
    return done.stderr.decode(errors="replace").splitlines(), done.returncode == 0


def token(line: str) -> tuple[int, str]:
    _, code, text = line.split(" ")
    return int(code), json.dumps(bytes.fromhex(text).decode(errors="replace"), ensure_ascii=False)


def record_scanner(scanner: str, inputs: list[str], folder: Path) -> dict[str, object]:
    names = sorted(set(re.findall(r"\bT_\w+", scanner)))
    header = "".join(f"enum {{ {name} = {FIRST_TOKEN + index} }};\n" for index, name in enumerate(names))
    build(scanner, header, SCAN, [], folder)
    results: dict[str, str] = {}
    for text in inputs:
        lines, is_through = trace(text, folder)
        tokens = [token(line) for line in lines if line.startswith("token ")]
        words = [
            f"{names[code - FIRST_TOKEN] if code >= FIRST_TOKEN else repr(chr(code))} {own}" for code, own in tokens
        ]
        results[text] = ", ".join(words + ([] if is_through else ["error"]))
    return {"tokens": results}


def tree(lines: list[str]) -> str:
    """Replays bison's trace. An action in mid-rule makes no node."""
    stack: list[str] = []
    ahead, length = "", 0
    for line in lines:
        if line.startswith("token "):
            ahead = token(line)[1]
        elif line.startswith("Shifting token"):
            # The end of input is not reported, and makes no leaf.
            stack.append(ahead)
            ahead = ""
        elif line.startswith("   $"):
            length += 1
        elif line.startswith("-> $$ = nterm "):
            name, start = line.split()[4], len(stack) - length
            node = " ".join([name, *filter(None, stack[start:])])
            stack[start:], length = ["" if "@" in name else f"({node})"], 0
    return stack[0]


def record_grammar(grammar: Path, scanner: str, inputs: list[str], folder: Path) -> dict[str, object]:
    run(["bison", "-Wnone", "--debug", "--header", "--report=state", "-o", "parser.c", str(grammar)], folder)
    run(["cc", "-w", "-c", "-Dyylex=reported_lex", "-Wno-implicit-function-declaration", "parser.c"], folder)
    build(scanner, '#include "parser.h"', PARSE, ["parser.o"], folder)
    report = (folder / "parser.output").read_text()
    traces = {text: trace(text, folder) for text in inputs}
    return {
        "states": len(re.findall(r"^State \d+$", report, re.MULTILINE)),
        "shift_reduce": sum(map(int, re.findall(r"(\d+) shift/reduce", report))),
        "reduce_reduce": sum(map(int, re.findall(r"(\d+) reduce/reduce", report))),
        "trees": {text: tree(lines) if is_through else "error" for text, (lines, is_through) in traces.items()},
    }


def record(name: str) -> None:
    grammar, flex, listed = (FOLDER / f"{name}.{ending}" for ending in ["y", "l", "inputs"])
    scanner = flex.read_text() if flex.exists() else EACH_CHARACTER
    inputs = [json.loads(line.removeprefix("differs ")) for line in listed.read_text().splitlines()]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if grammar.exists():
            results = record_grammar(grammar, scanner, inputs, folder)
        else:
            results = record_scanner(scanner, inputs, folder)
    tools = ["flex", "bison"] if grammar.exists() else ["flex"]
    versions = [run([tool, "--version"], FOLDER).splitlines()[0] for tool in tools]
    text = json.dumps({"by": ", ".join(versions), **results}, ensure_ascii=False, indent=2)
    (FOLDER / f"{name}.recorded.json").write_text(text + "\n")


if __name__ == "__main__":
    for case in sys.argv[1:] or sorted(path.stem for path in FOLDER.glob("*.inputs")):
        record(case)
