"""Each language's own tool says whether a text has a syntax error.

Complaints that no grammar makes, such as a name that is declared twice, do not count.
"""

import ast
import functools
import json
import re
import subprocess
import tomllib
import warnings

# Reads a JSON string a line, and answers with the complaint or with null. Nothing is run.
# The module `vm` could compile ES modules too, but some invalid texts make it abort Node 20.
NODE_SCRIPT = """
require('readline').createInterface({ input: process.stdin }).on('line', (line) => {
  const text = JSON.parse(line);
  let complaint = null;
  try { new Function(text.replace(/^#!/, '//')); }
  catch (error) { complaint = error.message; }
  console.log(JSON.stringify(complaint));
});
"""


def cpython_error(text: str) -> SyntaxError | None:
    with warnings.catch_warnings(action="ignore"):
        try:
            ast.parse(text)
        except SyntaxError as error:
            return error
    return None


def python(text: str) -> str | None:
    error = cpython_error(text)
    return error.msg if error else None


@functools.cache
def node_process() -> subprocess.Popen[str]:
    command = ["node", "-e", NODE_SCRIPT]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")


def javascript(text: str) -> str | None:
    node = node_process()
    assert node.stdin and node.stdout
    print(json.dumps(text), file=node.stdin, flush=True)
    answer = node.stdout.readline()
    if not answer:
        raise OSError("`node` ended without an answer")
    beyond_syntax = r"already been declared|Illegal (break|continue)|one constructor|Private field|await is only valid"
    return unless(beyond_syntax, json.loads(answer))


def lua(text: str) -> str | None:
    result = subprocess.run(["luac5.4", "-p", "-"], input=text.encode(), capture_output=True, check=False)
    complaint = result.stderr.decode(errors="replace").strip() if result.returncode else None
    return unless(
        r"break outside|no visible label|already defined|outside a vararg|jumps into|const variable", complaint
    )


def toml(text: str) -> str | None:
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        return unless(r"^Cannot |^Duplicate ", str(error))
    return None


def unless(beyond_syntax: str, complaint: str | None) -> str | None:
    return None if complaint is None or re.search(beyond_syntax, complaint) else complaint
