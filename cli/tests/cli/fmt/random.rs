//! Random grammars that use all of the syntax, in a random layout with comments anywhere.

use fastrand::Rng;

/// The words of a grammar that has no conflict, since each choice starts with a literal of its own.
struct Words<'r> {
    random: &'r mut Rng,
    list: Vec<String>,
    literals: usize,
}

const ACTIONS: [&str; 6] = [
    "{ }",
    "{let  _=1;}",
    "{\n\tlet _ = \"two\n      lines  \";\n\n  // why\n  let _ = r#\"a\n\t\"b\"#;\n}",
    "{ let _ = '}'; /* a\n   b */\n          let _ = [1,\n 2]; }",
    "{\n                    let _ = \"é😀\";\n                }",
    "{ let _ = \"a rather long text, that leaves little room for anything else on the line where it stands\"; }",
];

impl Words<'_> {
    fn say(&mut self, words: &str) {
        self.list.extend(words.split(' ').map(str::to_owned));
    }

    fn one_of(&mut self, choices: &[&str]) {
        let words = choices[self.random.usize(..choices.len())];
        self.say(words);
    }

    fn literal(&mut self) {
        self.literals += 1;
        self.list.push(format!("\"k{}{}\"", self.literals, "é".repeat(self.random.usize(..3).pow(3))));
    }

    fn action(&mut self, sign: &str) {
        self.list.extend([sign, ACTIONS[self.random.usize(..ACTIONS.len())]].map(str::to_owned));
    }

    fn choice(&mut self, depth: usize, is_rule: bool) {
        let (are_short, may_be_empty) = (self.random.u8(..4) == 0, is_rule && self.random.u8(..5) == 0);
        let count = if are_short { self.random.usize(2..20) } else { self.random.usize(1..4) };
        let empty = may_be_empty.then(|| self.random.usize(..count));
        for index in 0..count {
            if index > 0 {
                self.say("|");
            }
            if empty == Some(index) {
                continue;
            }
            self.literal();
            for _ in 0..if are_short { 0 } else { self.random.usize(..4) } {
                self.element(depth);
            }
            if is_rule && self.random.u8(..4) == 0 {
                self.say(&format!("@ n{}", self.literals));
            }
        }
    }

    fn bracketed(&mut self, depth: usize, before: &str, after: &[&str]) {
        self.say(before);
        self.choice(depth - 1, false);
        self.one_of(after);
        self.literal();
    }

    fn element(&mut self, depth: usize) {
        let label = format!("l{} :", self.list.len());
        match self.random.u8(..if depth == 0 { 5 } else { 11 }) {
            0 => self.action("=>"),
            1 => self.one_of(&["Name", "Text", "token", "r#type", "held . with (1,2)"]),
            2 => self.one_of(&["! Text Name", "& Name Name", "# [ same_line ] Name", "( )"]),
            3 => self.say(&format!("{label} Name")),
            4 => self.one_of(&["Name { 2 }", "Text { 1 , 3 } % \",\" Name", "Name { 2 , } Text"]),
            5 => self.bracketed(depth, "[", &["]"]),
            6 => self.bracketed(depth, "{", &["}"]),
            7 => self.bracketed(depth, "# [ greedy ] (", &[") ?", ") *"]),
            8 => self.bracketed(depth, "pair < Name ,", &[">"]),
            _ => self.bracketed(depth, "(", &[")", ") +", ") * % \",\"", ") + %% ( \";\" | \",\" )"]),
        }
    }

    fn grammar(&mut self) {
        self.say("# ! [ lookahead ( 2 ) ] use std::{fmt,\n\tmem} ; context log : &mut\tVec<u8> ;");
        self.say("# [ describe ( \"name\" ) ] # [ allow ( unused ) ] token Name = letter + not_followed_by ( \"!\" ) ;");
        self.say("fragment letter = r\"[A-Z]\" | \"_\" ; skip Space = \"\\x20\" ; token Own ;");
        self.say(
            "token Text = \"'\" until ( \"'\" , \"''\" ) | \"<\" tag : \"=\" * \"<\" until ( tag \">\" ) ;",
        );
        self.one_of(&[
            "token Long = \"$\" extend {Some(rest.len())} ;",
            "token Long = \"$\" extend {\n\tNone\n} ;",
        ]);
        self.one_of(&["mode Inner { }", "mode Inner { # [ pop ] token End = \"`\" ; skip Rest = \"~\" ; }"]);
        self.say("precedence { left \"+\" \"-\" ; right sign level ; }");
        self.say("pair < A , B > = A B ; token = Own ; r#type = Long ; held ( a : u8 , b : u8 , ) -> u8 = \"h\" => {a+b} ;");
        for rule in 0..self.random.usize(1..4) {
            self.say(&format!("pub r{rule} ="));
            self.choice(2, true);
            self.say(";");
        }
    }
}

const COMMENTS: [&str; 9] = [
    " // c#  \n",
    "\n// c#\n",
    "\n\n\n   // c#\n\n",
    " /* c# */ ",
    "/* c# */\n",
    "\n\t/* c#\n  /* more */ */ ",
    "\n/// c#\n",
    " // c#\n              // and\n",
    "//! c#\n",
];

pub(super) fn grammar(random: &mut Rng) -> String {
    let mut words = Words { random, list: Vec::new(), literals: 0 };
    words.grammar();
    let (breaks, comments) = (words.random.u8(..4).pow(3), words.random.u8(..3).pow(3));
    let mut text = String::new();
    for (index, word) in words.list.iter().enumerate() {
        let is_wordy = |character: char| character.is_alphanumeric() || "_\"#".contains(character);
        let may_touch = !(text.ends_with(is_wordy) && word.starts_with(is_wordy) || word.starts_with('%'));
        text += &match words.random.u8(..100) {
            roll if roll < comments => {
                COMMENTS[words.random.usize(..COMMENTS.len())].replace('#', &index.to_string())
            }
            roll if roll < comments + breaks => {
                ["\n", "\n  ", " \n\n\n\t"][words.random.usize(..3)].to_owned()
            }
            roll if roll % 2 == 0 && may_touch => String::new(),
            roll => " ".repeat(usize::from(1 + roll % 3)),
        };
        text += word;
    }
    text
}
