//! Generates seeded text from the files in `templates/`.
//!
//! There, a line that is not indented names a rule, and the indented lines below it are its equally likely alternatives.
//! The first must not recurse, since it is taken when the nesting is deep. Backticks enclose a call: `rule`, `N*rule`
//! for one to N of them, or one of the calls that [`Generator::call`] lists.

use std::collections::HashMap;

use fastrand::Rng;

use super::Language;

const DEEPEST: usize = 8;
const NAMES: usize = 600;
const WORDS: &str = "a i n x id at key row end self name size list path node text next line value count index table \
    result buffer option parent length record pattern message version context position argument directory";
const FOREIGN_WORDS: &str =
    "größe länge été número año višina źródło λ δέλτα τιμή имя счёт длина שם قيمة 名前 長さ 变量 결과";
const SQL_GRAMMAR: &str = include_str!("../../../ours/scanners/src/sql.descant");

pub(super) struct Generator {
    rules: HashMap<&'static str, Vec<&'static str>>,
    names: Vec<String>,
    random: Rng,
    indentation: usize,
    text: String,
}

impl Generator {
    pub(super) fn new(language: Language, seed: u64) -> Self {
        let templates = match language {
            Language::Json => include_str!("../../templates/json.txt"),
            Language::Lua => include_str!("../../templates/lua.txt"),
            Language::Toml => include_str!("../../templates/toml.txt"),
            Language::Mms => include_str!("../../templates/mms.txt"),
            Language::C => include_str!("../../templates/c.txt"),
            Language::Sql => include_str!("../../templates/sql.txt"),
        };
        let (_, literals) =
            SQL_GRAMMAR.split_once("pub keyword").expect("the grammar lists its keywords last");
        let mut rules = HashMap::from([
            ("word", WORDS.split(' ').collect::<Vec<_>>()),
            ("foreign", FOREIGN_WORDS.split(' ').collect()),
            ("keyword", literals.split('"').skip(1).step_by(2).collect()),
        ]);
        let mut rule = "";
        for line in templates.lines().filter(|line| !line.is_empty()) {
            match line.strip_prefix("    ") {
                Some(alternative) => rules.entry(rule).or_default().push(alternative),
                None => rule = line,
            }
        }
        let random = Rng::with_seed(seed);
        let mut generator = Self { rules, names: Vec::new(), random, indentation: 0, text: String::new() };
        generator.names = std::iter::repeat_with(|| generator.item("new_name"))
            .filter(|name| name != "end")
            .take(NAMES)
            .collect();
        generator
    }

    /// Expansions of a rule, until they add up to so many bytes.
    pub(super) fn items(&mut self, rule: &str, bytes: usize) -> Vec<String> {
        let (mut items, mut total) = (Vec::new(), 0);
        while total < bytes {
            let item = self.item(rule);
            total += item.len();
            items.push(item);
        }
        items
    }

    fn item(&mut self, rule: &str) -> String {
        self.call(rule, 0);
        std::mem::take(&mut self.text)
    }

    fn call(&mut self, call: &str, depth: usize) {
        if let Some((most, rule)) = call.split_once('*') {
            for _ in 0..self.random.usize(1..=most.parse().expect("a count stands before `*`")) {
                self.call(rule, depth);
            }
            return;
        }
        match call {
            "digit" => self.text.push(self.random.digit(10)),
            "integer" => {
                let digits = self.random.u32(1..=4);
                self.text += &self.random.u32(..10_u32.pow(digits)).to_string();
            }
            "fraction" => self.text += &self.random.u64(..10_u64.pow(15)).to_string(),
            // As in real programs, a few names are common and most are rare.
            "name" => {
                let bound = self.random.usize(..NAMES);
                self.text += &self.names[self.random.usize(..=bound)];
            }
            "KEYWORD" => {
                let start = self.text.len();
                self.call("keyword", 0);
                self.text[start..].make_ascii_uppercase();
            }
            "indent" => self.indentation += 2,
            "dedent" => self.indentation -= 2,
            "line" => {
                self.text.extend(std::iter::once('\n').chain(std::iter::repeat_n(' ', self.indentation)));
            }
            rule => self.expand(rule, depth),
        }
    }

    fn expand(&mut self, rule: &str, depth: usize) {
        let alternatives = &self.rules[rule];
        let is_too_deep =
            depth >= DEEPEST && alternatives.iter().any(|alternative| alternative.contains('`'));
        let alternative = alternatives[if is_too_deep { 0 } else { self.random.usize(..alternatives.len()) }];
        for (index, part) in alternative.split('`').enumerate() {
            if index % 2 == 0 { self.text += part } else { self.call(part, depth + 1) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(language: Language, seed: u64) -> String {
        Generator::new(language, seed).items("item", 50_000).concat()
    }

    #[test]
    fn the_seed_decides_the_text() {
        for language in [Language::Lua, Language::Toml, Language::Mms, Language::C, Language::Sql] {
            assert_eq!(sample(language, 1), sample(language, 1));
            assert_ne!(sample(language, 1), sample(language, 2));
        }
    }

    #[test]
    fn about_a_third_of_the_names_in_c_are_not_ascii() {
        let foreign = Generator::new(Language::C, 1).names.iter().filter(|name| !name.is_ascii()).count();
        assert!((NAMES / 4..NAMES / 2).contains(&foreign), "{foreign}");
    }

    #[test]
    fn sql_has_400_keywords() {
        assert_eq!(Generator::new(Language::Sql, 1).rules["keyword"].len(), 400);
    }
}
