//! Classes of text, in the form in which the protocol sends them.

use descant_runtime::Span;
use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens,
    SemanticTokensFullOptions, SemanticTokensLegend, SemanticTokensOptions, SemanticTokensServerCapabilities,
};

use super::Text;

/// A piece of text with its class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Classified {
    /// It may cover several lines.
    pub(crate) span: Span,
    /// An index into the classes of the [`capability`].
    pub(crate) class: u32,
    /// A bit for each of its modifiers.
    pub(crate) modifiers: u32,
}

/// Offers the tokens of whole documents.
pub(crate) fn capability(
    classes: &[&'static str],
    modifiers: &[&'static str],
) -> SemanticTokensServerCapabilities {
    let legend = SemanticTokensLegend {
        token_types: classes.iter().copied().map(SemanticTokenType::new).collect(),
        token_modifiers: modifiers.iter().copied().map(SemanticTokenModifier::new).collect(),
    };
    let (range, full) = (Some(false), Some(SemanticTokensFullOptions::Bool(true)));
    SemanticTokensOptions { legend, range, full, ..SemanticTokensOptions::default() }.into()
}

/// Encodes `pieces`, which ascend and do not overlap. They are cut at line ends, as most clients need.
pub(crate) fn encode(text: &Text, pieces: impl IntoIterator<Item = Classified>) -> SemanticTokens {
    let (mut data, mut previous) = (Vec::new(), Position::default());
    for Classified { span, class, modifiers } in pieces {
        let whole = text.range(span);
        for line in whole.start.line..=whole.end.line {
            let start = whole.start.max(Position::new(line, 0));
            let end =
                if line == whole.end.line { whole.end } else { text.position(text.line_span(line).end) };
            if previous <= start && start < end {
                data.push(SemanticToken {
                    delta_line: line - previous.line,
                    delta_start: start.character - if line == previous.line { previous.character } else { 0 },
                    length: end.character - start.character,
                    token_type: class,
                    token_modifiers_bitset: modifiers,
                });
                previous = start;
            }
        }
    }
    SemanticTokens { result_id: None, data }
}
