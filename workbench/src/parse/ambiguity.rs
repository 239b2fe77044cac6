//! The warning about an ambiguous input.

use descant_automata::bnf::ProductionId;
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::sources::Place;
use descant_runtime::__internal::JsonString;

use super::GeneralParser;
use super::derivation::Event;
use super::earley::Ambiguity;

/// The words of a tree that are shown before the first difference, and in all.
const CONTEXT: usize = 20;
const MOST_WORDS: usize = 120;
/// The bytes of a token's text that are shown. A long string or comment would hide the shape of the tree.
const LONGEST_TEXT: usize = 40;

impl GeneralParser<'_> {
    /// `texts` are those of the ambiguous tokens, which stand at `place`.
    pub(crate) fn ambiguous(&self, ambiguity: &Ambiguity, texts: &[&[u8]], place: Place) -> Diagnostic {
        let head = self.bnf.productions[ambiguity.derivations[0][0]].head;
        let rule = &self.grammar.rules[self.bnf.nonterminals[head].rule].name;
        let [one, other] = ambiguity.derivations.each_ref().map(|derivation| self.words(derivation, texts));
        let mut warning = Diagnostic::warning("the input is ambiguous")
            .label(place, format!("`{rule}` matches this in more than one way"));
        if self.grammar.ordered_place().is_some() {
            warning = warning
                .help("this method ignores `#[ordered]`; `--parser ll` gives the reading that it chooses");
        }
        let shared = one.iter().zip(&other).take_while(|(one, other)| one == other).count();
        let tree = |words: &[String]| {
            let start = if words.len() > MOST_WORDS { shared.saturating_sub(CONTEXT) } else { 0 };
            let end = words.len().min(start + MOST_WORDS);
            let dots = |is_cut: bool| if is_cut { " ..." } else { "" };
            [dots(start > 0), &words[start..end].concat(), dots(end < words.len())].concat()
        };
        if one == other {
            let note = "the other way gives the same tree, through another alternative, option or loop";
            warning.note(format!("one tree:{}", tree(&one))).note(note)
        } else {
            warning.note(format!("one tree:{}", tree(&one))).note(format!("another: {}", tree(&other)))
        }
    }

    /// The tree as an S-expression, in pieces.
    fn words(&self, derivation: &[ProductionId], texts: &[&[u8]]) -> Vec<String> {
        let mut texts = texts.iter();
        let word = |event| match event {
            Event::Open(node) => format!(" ({}", self.grammar.nodes[node].name),
            Event::Token => {
                format!(
                    " {}",
                    JsonString(texts.next().map_or(&[], |text| &text[..text.len().min(LONGEST_TEXT)]))
                )
            }
            Event::Close(_) => ")".to_owned(),
        };
        self.events(derivation).map(word).collect()
    }
}
