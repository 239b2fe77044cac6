//! Tells what each word of a flex file's `%option` line means for the tokens.

/// The options that shape only the generated code, its reports, or how it gets its input.
const FOR_GENERATED_CODE: &str = "7bit align always-interactive array backup batch bison-bridge bison-locations \
    bufsize c++ debug ecs extra-type fast full header header-file input interactive line main meta-ecs \
    never-interactive outfile perf-report pointer read reentrant reject stdinit stdout tables-file tables-verify \
    unistd unput verbose warn yy_pop_state yy_push_state yy_scan_buffer yy_scan_bytes yy_scan_string yy_top_state \
    yyalloc yyclass yyfree yyinput yylineno yylmax yymore yyrealloc yyunput yywrap";

pub(super) enum Setting<'a> {
    IgnoreCase(bool),
    DefaultRule(bool),
    /// `lex-compat`.
    Lex(bool),
    /// `posix-compat`.
    Posix(bool),
    Prefix(&'a str),
    /// Descant always works in this way.
    Implied,
    ForGeneratedCode,
    Unknown(&'a str),
}

/// Those that follow `%option`.
pub(super) fn settings(mut text: &str) -> impl Iterator<Item = Setting<'_>> {
    std::iter::from_fn(move || {
        let is_separator = |c: char| c.is_whitespace() || c == ',';
        text = text.trim_start_matches(is_separator);
        let first = text.chars().next()?.len_utf8();
        let length =
            text[first..].find(|c| is_separator(c) || c == '=').map_or(text.len(), |more| first + more);
        let (name, mut value) = (&text[..length], "");
        text = &text[length..];
        if let Some(after) = text.trim_start().strip_prefix('=').map(str::trim_start) {
            (value, text) = match after.strip_prefix('"') {
                Some(quoted) => quoted.split_once('"').unwrap_or((quoted, "")),
                None => after.split_once(is_separator).unwrap_or((after, "")),
            };
        }
        Some(setting(name, value))
    })
}

/// Flex ignores the case of a name, and each `no` before it turns the meaning round.
fn setting<'a>(written: &'a str, value: &'a str) -> Setting<'a> {
    let lower_case = written.to_ascii_lowercase();
    let name = lower_case.trim_start_matches("no");
    let is_on = ((lower_case.len() - name.len()) / "no".len()).is_multiple_of(2);
    match name {
        "case-insensitive" | "caseless" => Setting::IgnoreCase(is_on),
        "case-sensitive" | "caseful" => Setting::IgnoreCase(!is_on),
        "default" => Setting::DefaultRule(is_on),
        "lex-compat" => Setting::Lex(is_on),
        "posix-compat" => Setting::Posix(is_on),
        "prefix" => Setting::Prefix(value),
        "stack" | "8bit" => Setting::Implied,
        _ if name.starts_with("yyget_") || name.starts_with("yyset_") => Setting::ForGeneratedCode,
        _ if FOR_GENERATED_CODE.split(' ').any(|known| known == name) => Setting::ForGeneratedCode,
        _ => Setting::Unknown(written),
    }
}
