//! A random table of operators, and an expression grammar that writes each of them in one of several styles.

use fastrand::Rng;

use super::grammars::Element::{Group, List, Rule as Call, Token};
use super::grammars::{Alternative, Element, Grammar, Rule};
use super::pick;

// Indices into `TOKENS`. No prefix operator starts with a second token, so the longest operator is the one meant.
const FIRST_TOKENS: [usize; 6] = [2, 3, 4, 5, 6, 7];
const SECOND_TOKENS: [usize; 3] = [7, 10, 11];
pub(crate) const OPERAND: usize = 0;
pub(crate) const OPEN: usize = 8;
pub(crate) const CLOSE: usize = 9;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// How the grammar writes an operator. All rules but the first are inline, so only a chain changes the tree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// `e "+" e`
    Plain,
    /// `e ("+" | "*") e`
    Group,
    /// `e sign e` with `sign = "+" | "*"`
    Choice,
    /// `e tail` with `tail = "+" e | "*" e`
    Tail,
    /// `#[prec(sum)] e tail` with `tail = "+" e`
    LeveledCall,
    /// `e "+" right` with `right = e`
    Operand,
    /// `e (("+" | "*") e)+`
    Chain,
}

pub(crate) struct Operator {
    pub(crate) tokens: Vec<usize>,
    pub(crate) fixity: Fixity,
    pub(crate) level: usize,
    pub(crate) style: Style,
}

pub(crate) struct Operators {
    pub(crate) associativities: Vec<&'static str>,
    /// The tokens that the `precedence` block lists, with their levels.
    listed: Vec<(usize, usize)>,
    pub(crate) all: Vec<Operator>,
}

impl Operators {
    pub(crate) fn new(rng: &mut Rng) -> Self {
        let levels = rng.usize(1..6);
        let associativities =
            (0..levels).map(|_| pick(rng, &["left", "left", "right", "nonassoc"])).collect();
        let mut table = Self { associativities, listed: Vec::new(), all: Vec::new() };
        let is_mostly_short = rng.bool();
        for token in FIRST_TOKENS {
            let level = rng.usize(..levels);
            table.listed.extend((rng.u8(..5) > 0).then_some((token, level)));
            if rng.u8(..3) == 0 && !SECOND_TOKENS.contains(&token) {
                table.add(vec![token], Fixity::Prefix, rng.usize(..levels), rng);
            }
            let fixity = |rng: &mut Rng| if rng.u8(..4) == 0 { Fixity::Postfix } else { Fixity::Infix };
            let short = (rng.u8(..6) > 0).then(|| fixity(rng));
            if let Some(fixity) = short {
                table.add(vec![token], fixity, level, rng);
            }
            for second in SECOND_TOKENS {
                // After a postfix operator, a further token could start an operator of its own.
                let is_clear = short != Some(Fixity::Postfix) || !FIRST_TOKENS.contains(&second);
                if is_clear && rng.u8(..if is_mostly_short { 30 } else { 5 }) == 0 {
                    table.add(vec![token, second], fixity(rng), rng.usize(..levels), rng);
                }
            }
        }
        table
    }

    fn add(&mut self, tokens: Vec<usize>, fixity: Fixity, level: usize, rng: &mut Rng) {
        let mut styles = vec![Style::Plain, Style::Choice, Style::Tail, Style::LeveledCall];
        styles.extend((fixity != Fixity::Postfix).then_some(Style::Operand));
        // Inside a group there is no `#[prec]`.
        if self.listed.contains(&(tokens[0], level)) {
            styles.extend([Style::Group; 2]);
            styles.extend([Style::Chain; 2].into_iter().filter(|_| fixity == Fixity::Infix));
        }
        self.all.push(Operator { tokens, fixity, level, style: pick(rng, &styles) });
    }

    pub(crate) fn grammar(&self) -> Grammar {
        let mut levels: Vec<_> = self.associativities.iter().map(|&keyword| (keyword, Vec::new())).collect();
        for &(token, level) in &self.listed {
            levels[level].1.push(token);
        }
        let atoms = [vec![Token(OPERAND)], vec![Token(OPEN), Call(0), Token(CLOSE)]];
        let alternatives = atoms.into_iter().map(|elements| alternative(elements, None)).collect();
        let mut rules = vec![Rule { alternatives, ..Rule::default() }];
        for fixity in [Fixity::Prefix, Fixity::Infix, Fixity::Postfix] {
            self.write(fixity, &mut rules);
        }
        Grammar { rules, levels, is_resolved: true, ..Grammar::default() }
    }

    /// Adds the operators of one fixity to the first rule, and the rules that they need.
    fn write(&self, fixity: Fixity, rules: &mut Vec<Rule>) {
        let styled = |style| self.all.iter().filter(move |it| (it.fixity, it.style) == (fixity, style));
        let tokens = |operator: &Operator| operator.tokens.iter().copied().map(Token).collect::<Vec<_>>();
        let prec = |it: &Operator| (!self.listed.contains(&(it.tokens[0], it.level))).then_some(it.level);
        let operand = |is_there: bool| Vec::from_iter(is_there.then_some(Call(0)));
        let (left, right) = (operand(fixity != Fixity::Prefix), operand(fixity != Fixity::Postfix));
        let mut rule = |alternatives: Vec<Alternative>| {
            rules.push(Rule { alternatives, is_inline: true, ..Rule::default() });
            vec![Call(rules.len() - 1)]
        };
        let mut forms = Vec::new();
        for it in styled(Style::Plain) {
            forms.push(([tokens(it), right.clone()].concat(), prec(it)));
        }
        for it in styled(Style::Operand) {
            forms.push(([tokens(it), rule(vec![alternative(right.clone(), None)])].concat(), prec(it)));
        }
        for it in styled(Style::LeveledCall) {
            forms.push((rule(vec![alternative([tokens(it), right.clone()].concat(), None)]), Some(it.level)));
        }
        let is_used = |style| styled(style).next().is_some();
        let group = |style| vec![Group(styled(style).map(tokens).collect())];
        if is_used(Style::Choice) {
            let sign = rule(styled(Style::Choice).map(|it| alternative(tokens(it), prec(it))).collect());
            forms.push(([sign, right.clone()].concat(), None));
        }
        if is_used(Style::Tail) {
            let tail = |it| alternative([tokens(it), right.clone()].concat(), prec(it));
            forms.push((rule(styled(Style::Tail).map(tail).collect()), None));
        }
        if is_used(Style::Group) {
            forms.push(([group(Style::Group), right.clone()].concat(), None));
        }
        if is_used(Style::Chain) {
            let item = Box::new(Group(vec![[group(Style::Chain), right].concat()]));
            forms.push((vec![List { item, least: 1, separator: None, may_trail: false }], None));
        }
        rules[0]
            .alternatives
            .extend(forms.into_iter().map(|(rest, level)| alternative([left.clone(), rest].concat(), level)));
    }
}

/// Moves some alternatives of an operator grammar's first rule into inline rules, which changes no tree.
pub(crate) fn spread(mut grammar: Grammar, rng: &mut Rng) -> Grammar {
    for index in 0..grammar.rules[0].alternatives.len() {
        for _ in 0..pick(rng, &[0, 1, 1, 2]) {
            let call = alternative(vec![Call(grammar.rules.len())], None);
            let moved = std::mem::replace(&mut grammar.rules[0].alternatives[index], call);
            grammar.rules.push(Rule { alternatives: vec![moved], is_inline: true, ..Rule::default() });
        }
    }
    grammar
}

/// Lets all but the left operands of an operator grammar be matched by a twin of its rules, as a second instance of a
/// template would be. The twin makes the same nodes.
pub(crate) fn with_twin(mut grammar: Grammar) -> Grammar {
    fn shift(element: &mut Element, shifted: &impl Fn(usize) -> usize) {
        match element {
            Call(rule) => *rule = shifted(*rule),
            Group(choices) => choices.iter_mut().flatten().for_each(|inner| shift(inner, shifted)),
            List { item, .. } => shift(item, shifted),
            _ => {}
        }
    }
    let twin = grammar.rules.len();
    let mut copy = grammar.rules[0].clone();
    copy.is_inline = true;
    copy.alternatives.iter_mut().for_each(|it| it.node = Some("r0".to_owned()));
    grammar.rules.push(copy);
    for (index, rule) in grammar.rules.iter_mut().enumerate() {
        for alternative in &mut rule.alternatives {
            let is_own = index == 0 && matches!(alternative.elements[0], Call(0));
            for element in &mut alternative.elements[usize::from(is_own)..] {
                shift(element, &|rule| if rule == 0 { twin } else { rule });
            }
        }
    }
    grammar
}

fn alternative(elements: Vec<Element>, level: Option<usize>) -> Alternative {
    Alternative { elements, level, labelling: 1, node: None }
}
