"""What the benchmark knows of each language."""

from collections.abc import Callable
from dataclasses import dataclass

import judges

QUOTED = r""""(?:\\[\s\S]|[^"\\\n])*"|'(?:\\[\s\S]|[^'\\\n])*'"""


@dataclass(frozen=True)
class Language:
    name: str
    suffixes: tuple[str, ...]
    judge: Callable[[str], str | None]
    """Returns the complaint about a text, or None if it is valid."""
    lexemes: str
    """A pattern with the groups `comment`, `long_comment`, `string`, `long_string` and `other`, all optional."""
    keywords: str
    statement_kinds: str
    """A pattern for the kinds of node that are statements in the example grammar."""


PYTHON = Language(
    name="python",
    suffixes=(".py",),
    judge=judges.python,
    lexemes=r"(?P<comment>#.*)"
    r'''|(?P<long_string>"""(?:\\[\s\S]|[^\\])*?"""|'{3}(?:\\[\s\S]|[^\\])*?'{3})'''
    rf"|(?P<string>{QUOTED})",
    keywords="def|class|if|elif|else|for|while|in|import|from|return|raise|try|except|finally|with|as|lambda|and|or",
    statement_kinds=r".*_stmt|funcdef|classdef|decorator|(elif|else|except|except_star|finally)_clause|case_block",
)

JAVASCRIPT = Language(
    name="javascript",
    suffixes=(".js", ".cjs"),
    judge=judges.javascript,
    lexemes=r"(?P<comment>//.*|\A#!.*)|(?P<long_comment>/\*[\s\S]*?\*/)"
    r"|(?P<long_string>`(?:\\[\s\S]|\$\{(?:[^`}]|`[^`]*`)*\}|[^`\\])*`)"
    rf"|(?P<string>{QUOTED})"
    # A slash starts a regular expression where no operand can have ended.
    r"|(?P<other>(?:(?<=[(!\[])|(?<=[=,:&|?>] )|(?<=return ))/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n\[])+/)",
    keywords="function|class|const|let|var|if|else|for|while|of|return|throw|try|catch|new|switch|case|async|await",
    statement_kinds=r".*_statement|(lexical|class|import|export|.*function|.*generator)_declaration"
    r"|(method|field)_definition|static_element",
)

LUA = Language(
    name="lua",
    suffixes=(".lua",),
    judge=judges.lua,
    lexemes=r"(?P<long_comment>--\[(?P<comment_level>=*)\[[\s\S]*?\](?P=comment_level)\])|(?P<comment>--.*|\A#.*)"
    rf"|(?P<long_string>\[(?P<level>=*)\[[\s\S]*?\](?P=level)\])|(?P<string>{QUOTED})",
    keywords="function|local|if|then|elseif|else|end|for|while|do|in|repeat|until|return|and|or|not",
    statement_kinds=r".*_statement|local_function|(numeric|generic)_for|else_if|else_branch|label",
)

TOML = Language(
    name="toml",
    suffixes=(".toml", ".toml.orig"),
    judge=judges.toml,
    lexemes=r"(?P<comment>#.*)"
    r'''|(?P<long_string>"""(?:\\[\s\S]|[^\\])*?"{3,5}|'{3}[\s\S]*?'{3,5})'''
    r"""|(?P<string>"(?:\\.|[^"\\\n])*"|'[^'\n]*')""",
    keywords="true|false",
    statement_kinds="pair",
)

LANGUAGES = {language.name: language for language in (PYTHON, JAVASCRIPT, LUA, TOML)}
