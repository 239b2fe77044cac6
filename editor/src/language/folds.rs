//! The runs of lines that an editor can hide under their first.

use std::collections::BTreeMap;

use descant_runtime::{Child, Event, Leaf};

use super::{Dynamic, Node, Tree, is_blank};
use crate::protocol::Text;

pub(crate) struct Fold {
    pub(crate) last_line: u32,
    pub(crate) is_comment: bool,
}

/// The longest fold that starts on each line: a node, a token or a run of comments.
pub(crate) fn folds(tree: &Tree<'_, '_>, text: &Text) -> BTreeMap<u32, Fold> {
    let mut folder = Folder::default();
    for event in tree.walk().with_trivia() {
        match event {
            Event::Enter(_) => folder.unstarted += 1,
            Event::Token(token) if is_blank(token.text()) => {}
            Event::Token(token) => {
                let margin = token.text().len() - token.text().trim_ascii_start().len();
                let start = token.span().start + margin as u32;
                let end = start + token.text().trim_ascii().len() as u32;
                folder.add(token, text.line(start), text.line(end - 1));
            }
            Event::Leave(_) if folder.unstarted > 0 => folder.unstarted -= 1,
            Event::Leave(node) => folder.leave(node),
        }
    }
    folder.folds
}

#[derive(Default)]
struct Folder {
    folds: BTreeMap<u32, Fold>,
    /// The first line of each open node that has had a token.
    first_lines: Vec<u32>,
    /// The number of open nodes that have had none yet.
    unstarted: usize,
    /// The line on which the last token has ended.
    code_line: u32,
    /// The same for the last token or comment.
    line: Option<u32>,
    /// Whether the last token is the first of its line.
    starts_line: bool,
    /// If the first token of the line has closed a node: the line on which that started.
    closes: Option<u32>,
    /// The first line of the comments that have filled each line up to here.
    comments_since: Option<u32>,
}

impl Folder {
    fn add(&mut self, token: Leaf<'_, Dynamic<'_>>, first: u32, last: u32) {
        let starts_line = self.line != Some(first);
        if token.is_trivia() {
            let run = self.comments_since.filter(|_| self.line.is_some_and(|line| first <= line + 1));
            self.fold(run.unwrap_or(first), last, true);
            self.comments_since = run.or(starts_line.then_some(first));
        } else {
            self.fold(first, last, false);
            self.first_lines.extend(std::iter::repeat_n(first, std::mem::take(&mut self.unstarted)));
            self.closes = self.closes.filter(|_| !starts_line && first == last);
            (self.code_line, self.starts_line, self.comments_since) = (last, starts_line, None);
        }
        self.line = Some(last);
    }

    fn leave(&mut self, node: Node<'_, '_>) {
        let Some(first) = self.first_lines.pop().filter(|&first| first < self.code_line) else { return };
        let is_visible =
            |child: Child<'_, Dynamic<'_>>| child.token().is_some_and(|token| !is_blank(token.text()));
        if self.starts_line && node.children().rfind(|child| !child.span().is_empty()).is_some_and(is_visible)
        {
            self.closes = self.closes.or(Some(first));
        }
        // A mere list, such as a block's statements, would take the line of its first item.
        let ends = [node.children().next(), node.children().next_back()].map(|end| Some(end?.node()?.kind()));
        let is_list = !node.children().any(is_visible) || ends[0].is_some() && ends[0] == ends[1];
        let is_root = self.first_lines.is_empty();
        if !is_list && !is_root && !node.is_error() {
            // The line of `end` or `})` stays in sight.
            self.fold(first, self.code_line - u32::from(self.closes == Some(first)), false);
        }
    }

    fn fold(&mut self, first_line: u32, last_line: u32, is_comment: bool) {
        if last_line > first_line
            && self.folds.get(&first_line).is_none_or(|known| known.last_line < last_line)
        {
            self.folds.insert(first_line, Fold { last_line, is_comment });
        }
    }
}
