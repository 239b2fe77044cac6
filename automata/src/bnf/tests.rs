//! Lowering, judged by listings and by the sets of the rules as written.

use descant_grammar::Sets;
use descant_grammar::testing::Random;
use descant_reader::testing::grammar;

use super::*;

fn lower(text: &str, actions: MidRuleActions) -> (Grammar, Bnf) {
    let grammar = grammar(text);
    let bnf = Bnf::lower(&grammar, &Sets::new(&grammar), actions).unwrap();
    (grammar, bnf)
}

fn listing(text: &str) -> Vec<String> {
    let (grammar, bnf) = lower(&text.replace('\'', "\""), MidRuleActions::Marked);
    let line = |production: &Production| {
        format!("{} = {}", bnf.nonterminals[production.head].name, bnf.spell(&production.symbols, &grammar))
    };
    bnf.productions.iter().map(|production| line(production).trim_end().replace('"', "")).collect()
}

#[test]
fn options_and_groups_expand_in_place() {
    assert_eq!(listing("pub s = 'a'? ('b' | 'c');"), ["s = a b", "s = a c", "s = b", "s = c"]);
}

#[test]
fn equal_lists_share_a_helper_that_is_never_empty() {
    assert_eq!(
        listing("pub s = xs:'x'+ % ',' 'a' | 'x'* %% ',' 'b';"),
        [
            "(x+ % ,) = x",
            "(x+ % ,) = (x+ % ,) , x",
            "s = (x+ % ,) a",
            "s = (x+ % ,) , b",
            "s = (x+ % ,) b",
            "s = b"
        ]
    );
}

#[test]
fn many_options_take_linear_space() {
    let options: Vec<String> = (0..300).map(|index| format!("'t{index}'?")).collect();
    assert!(listing(&format!("pub s = {};", options.join(" "))).len() < 300 * 10);
}

#[test]
fn a_marker_knows_where_its_labels_are() {
    let text = r#"pub s -> () = "p"? l:"a" ("+" r:"a" => { l = r; })* "." => {};"#;
    let (_, bnf) = lower(text, MidRuleActions::Marked);
    let layouts = bnf.nonterminals.iter().filter_map(|nonterminal| match &nonterminal.role {
        Role::Marker(marker) => {
            Some((marker.depth, marker.bindings[0].position, marker.bindings[1].position))
        }
        _ => None,
    });
    assert_eq!(layouts.collect::<Vec<_>>(), [(4, 1, 3), (5, 1, 4), (3, 0, 2), (4, 0, 3)]);
}

#[test]
fn the_sets_are_those_of_the_rules_as_written() {
    let text =
        r#"pub s = x+ % p "!" y* %% q z? "?"; x = "x" z; y = ("y" | z "w")+; z = "z"*; p = ","; q = ";";"#;
    let (grammar, bnf) = lower(text, MidRuleActions::Ignored);
    let (written, sets) = (Sets::new(&grammar), BnfSets::new(&bnf));
    let follow = sets.follow(&bnf);
    for rule in grammar.rules.ids() {
        assert_eq!(sets.nullable.contains(rule.into()), written.nullable.contains(rule));
        assert_eq!(sets.first[rule.into()], written.first[rule]);
        assert_eq!(follow[rule.into()], written.follow[rule]);
    }
    let shortest = sets.shortest_yield(&bnf, &[Symbol::Nonterminal(bnf.starts[0])]);
    assert_eq!(grammar.spell(shortest), r#""x" "!" "?""#);
}

fn random_sequence(random: &mut Random, depth: usize) -> String {
    let length = random.below(4);
    random.join(length, " ", |random| {
        let atom = if depth > 0 && random.below(3) == 0 {
            format!("({} | {})", random_sequence(random, depth - 1), random_sequence(random, depth - 1))
        } else {
            random.pick(&["'a'", "'b'", "'c'", "'d'", "s", "x", "y"]).to_owned()
        };
        format!("({atom}{})", random.pick(&["", "", "?", "*", "+", "+ % x", "* %% y", "+ %% 'e'"]))
    })
}

/// The two come from different productions: lowering multiplies options out, and `Sets` makes a helper of each.
#[test]
fn so_are_the_sets_of_random_rules() {
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let rules =
            ["pub s", "x", "y"].map(|name| format!("{name} = {} | 'z';", random_sequence(&mut random, 1)));
        let text = rules.concat().replace('\'', "\"");
        let (grammar, bnf) = lower(&text, MidRuleActions::Ignored);
        let (written, sets) = (grammar.sets(), BnfSets::new(&bnf));
        let follow = sets.follow(&bnf);
        for rule in grammar.rules.ids() {
            assert_eq!(sets.first[rule.into()], written.first[rule], "{text}");
            assert_eq!(follow[rule.into()], written.follow[rule], "{text}");
        }
    }
}
