"""The kinds of mistake, by language."""

import makers as m
from makers import Maker, delete, insert_line, on_line, one_of, replace, rewrite_code, rewrite_lexeme, rewrite_lines

# What may follow the last token of a line. `\x02` is a masked comment, and `\x01` a masked string.
LINE_END = r"(?=[ \t\x02]*$)"

FOREIGN_LINES = {
    "python": ["for name in sorted(names):", "from os import path", "def main(argv):", "except KeyError as error:"],
    "javascript": ["const total = items.map((x) => x.size);", "if (a && !b) { return null; }", "} else {"],
    "lua": ["local count = #items", "if name ~= nil then return end", "for i = 1, 10 do"],
    "c": ["#include <stdio.h>", "int count = 0;", 'std::cout << "done" << std::endl;', "public static void main() {"],
    "shell": [
        "pip install -r requirements.txt",
        "export PATH=$HOME/bin:$PATH",
        'git commit -m "fix it"',
        "cd ../build",
    ],
    "others": ["SELECT * FROM users WHERE id = 1;", '<div class="row">', "- name: Run the tests"],
}
PROSE = [
    "TODO: handle the empty case",
    "This is only needed on Windows.",
    "don't call this twice (see above)",
    "Returns the first item, or nothing if there is none",
]

EVERY_LANGUAGE: dict[str, Maker] = {
    "missing-closer": delete(r"[)\]}]"),
    "missing-opener": delete(r"[(\[{]"),
    "extra-closer": replace(r"[)\]}]", "……"),
    "wrong-closer": one_of(replace(r"\)", "]", "}"), replace(r"\]", ")", "}"), replace(r"\}", ")", "]")),
    "missing-comma": delete(","),
    "missing-operator": delete(r"(?<= )(?:=|==|===|\+|\.\.|&&|\|\||and|or) "),
    "missing-quote": rewrite_lexeme("string", lambda old, rng: rng.choice([old[:-1], old[:-1], old[1:]])),
    "mismatched-quote": rewrite_lexeme("string", lambda old, _: old[:-1] + ("'" if old[0] == '"' else '"')),
    "quote-in-string": rewrite_lexeme("string", m.quote_inside),
    "typographic-quotes": rewrite_lexeme("string", m.typographic_quotes),
    "lookalike-character": one_of(
        replace(r"(?<=\S) (?=\S)", "\u00a0", " \u200b"), replace(",", "，"), replace("-", "–"), replace(r"\(", "（")
    ),
    "unclosed-long-string": m.drop_delimiter("long_string", r"(\"\"\"|'''|`|\]=*\])\Z", whole_lexeme=True),
    "unopened-long-string": m.drop_delimiter("long_string", r"\A(\"\"\"|'''|`|\[=*\[)", whole_lexeme=True),
    "lost-comment-marker": m.drop_delimiter("comment", r"\A(#+|//+|--+) ?", whole_lexeme=False),
    "stray-key": on_line(m.press_stray_key),
    "misspelt-keyword": rewrite_code("KEYWORD", m.misspell),
    "doubled-word": replace(r"\b[A-Za-z_]\w*", "… …"),
    "swapped-words": rewrite_code(r"(?<!\S)[\w=]+ [\w=]+\b", lambda old, _: " ".join(reversed(old.split()))),
    "half-typed-line": on_line(m.stop_typing),
    "deleted-line": on_line(m.delete_line),
    "deleted-closing-line": delete(r"^[ \t]*(?:end\b|[)\]}])[)\]},; ]*\n"),
    "duplicated-line": on_line(m.duplicate_line),
    "swapped-lines": rewrite_lines(range(2, 3), lambda lines, _: lines[::-1]),
    "joined-lines": rewrite_lines(range(2, 3), lambda lines, _: [f"{lines[0]} {lines[1].lstrip()}"]),
    "wrapped-string": rewrite_lexeme("string", lambda old, _: "\n".join(old.rsplit(" ", 1))),
    "prose-line": insert_line(*PROSE, indented=True),
    "stray-marker": insert_line(
        "<<<<<<< HEAD", "=======", ">>>>>>> main", "```", "```text", ":wq", "^M", "* * *", "[snip]...", indented=False
    ),
    "pasted-prompt": m.prefix_line(">>> ", "... ", "$ ", "> ", "In [3]: ", "42 | "),
    "pasted-diff": rewrite_lines(range(1, 4), m.pasted_diff),
    "merge-conflict": rewrite_lines(range(1, 5), m.merge_conflict),
    "cut-off-file": on_line(m.cut_off_file),
}

PROGRAMS: dict[str, Maker] = {
    "missing-keyword": delete("KEYWORD ?"),
    "keyword-as-name": replace(
        r"^[ \t]*(?:local |const |let )?(?P<it>[a-z_]\w*) = ", "in", "for", "while", "class", "end"
    ),
    "missing-operand": delete(r" (?:=|==|===|\+|\.\.|&&|\|\||and|or)(?P<it> [\w.\x01]+)(?![\w.\x01(\[])"),
}

UNCLOSED_COMMENT = m.drop_delimiter("long_comment", r"(\*/|\]=*\])\Z", whole_lexeme=True)
EQUALS_FOR_COMPARISON = replace(r"(?<![=!~<>])===?", "=")

ONE_LANGUAGE: dict[str, dict[str, Maker]] = {
    "python": {
        **PROGRAMS,
        "missing-colon": delete(":" + LINE_END),
        "equals-for-comparison": EQUALS_FOR_COMPARISON,
        "wrong-indent": rewrite_code(r"^ *(?=[^\s\x02])", m.shift_indentation),
        "tab-for-spaces": rewrite_code(
            r"^(?: {4})+(?=[^\s\x02])", lambda old, rng: old.replace("    ", "\t", rng.choice([1, -1]))
        ),
        "foreign-comment": one_of(m.append_to_line("  // check this"), insert_line("/* for now */", indented=True)),
        "foreign-habit": one_of(
            replace(r"\band\b", "&&"),
            replace(r"\bor\b", "||"),
            replace(r"(?<=if )not ", "!"),
            replace(r"\belif\b", "else if", "elseif"),
            replace(r"==|!=", "…="),
            replace(r" \+= 1$", "++"),
            replace(r"\bdef\b", "function"),
            replace(r"\bexcept\b", "catch"),
            replace(r"\braise\b", "throw", "raise new"),
            replace(r"^ *(?P<it>\w+) = ", "let …", "int …"),
            replace(r"^ *(?:if|while) .*(?P<it>:)$", " {", " then"),
            insert_line('print "done"', indented=True),
        ),
    },
    "javascript": {
        **PROGRAMS,
        "missing-colon": delete(":"),
        "equals-for-comparison": EQUALS_FOR_COMPARISON,
        "unclosed-comment": UNCLOSED_COMMENT,
        "foreign-comment": one_of(m.append_to_line("  # check this"), insert_line("# for now", indented=True)),
        "foreign-habit": one_of(
            replace("&&", "and"),
            replace(r"\|\|", "or"),
            replace(r"!(?=\w)", "not "),
            replace(r"\belse if\b", "elif", "elseif"),
            replace("=>", "->"),
            replace(r"\bfunction\b", "def", "fn"),
            replace(r"\b(?:const|let)\b", "int", "local", "let mut"),
            replace(r"\b(?:const|let) (?P<it>\w+) =", "…: string"),
            rewrite_code(r"(?<=\bif )\(.*\)(?= \{$)", lambda old, _: old[1:-1]),
            replace(r"^ *\w+(?P<it>:) .*,$", " ="),
        ),
    },
    "lua": {
        **PROGRAMS,
        "missing-then-or-do": delete(r" (?:then|do)\b"),
        "equals-for-comparison": EQUALS_FOR_COMPARISON,
        "unclosed-comment": UNCLOSED_COMMENT,
        "foreign-comment": one_of(m.append_to_line("  // check this"), insert_line("# for now", indented=True)),
        "foreign-habit": one_of(
            replace("~=", "!="),
            replace(r"\band\b", "&&"),
            replace(r"\bor\b", "||"),
            replace(r"\bnot ", "!"),
            replace(r"\belseif\b", "else if", "elif"),
            replace(r"^[ \t]*\w+ (?P<it>= \w+ \+) ", "+="),
            replace(r" (?:then|do)$", ":", " {"),
            replace(r"\blocal\b", "var", "let"),
            replace(r"\bend$", "}", "endif"),
            replace(r"(?<== )\{\}", "[]"),
            replace(r"^[ \t]*\w+(?P<it> =) .*,$", ":"),
        ),
    },
    "toml": {
        "unquoted-value": rewrite_lexeme("string", lambda old, _: old[1:-1]),
        "missing-value": delete(r"=(?P<it> [\w\x01]+)"),
        "backslash-path": rewrite_lexeme("string", lambda *_: r'"C:\Users\me\src"'),
        "wrapped-inline-table": replace(r"\{[^\[\n]*?,(?P<it> )", "\n    "),
        "foreign-comment": one_of(m.append_to_line("  // check this"), insert_line("; for now", indented=True)),
        "foreign-habit": one_of(
            replace(" =", ":"),
            replace(r"(?<== )\x01+$", "…,", "…;", "null"),
            replace(r"\b(?:true|false)\b", "True", "yes", "no"),
            replace(r"(?<=[\w\x01\]]) \}", ", }"),
            replace(r"^\[.*\]$", "…:"),
        ),
    },
}


def kinds_of(language: str) -> dict[str, Maker]:
    foreign = [line for origin, lines in FOREIGN_LINES.items() if origin != language for line in lines]
    return {**EVERY_LANGUAGE, "foreign-line": insert_line(*foreign, indented=True), **ONE_LANGUAGE[language]}
