//! The attributes that keep lints and rustfmt away from generated code.
//!
//! An `allow` is an error in a crate that forbids one of the lints that it covers, whether or not the code would
//! draw that lint. So these lists hold only what generated code needs. Above all they never hold the group
//! `clippy::restriction`, from which crates pick what to forbid: `unwrap_used`, `panic`, `indexing_slicing`.

use descant_grammar::Grammar;
use proc_macro2::TokenStream;
use quote::quote;

/// For the items at the top of a file, so that formatting does not put checked-in code out of date.
pub(super) fn skip_formatting() -> TokenStream {
    quote!(#[rustfmt::skip])
}

/// Where a crate forbids a whole group, an `allow` holds but draws a warning, which must be allowed first.
fn about_allowing() -> TokenStream {
    quote!(forbidden_lint_groups, clippy::allow_attributes, clippy::allow_attributes_without_reason)
}

/// For the `pub use` of the generated module's items. Clippy would call the first part useless, if it stood alone.
pub(super) fn on_export() -> TokenStream {
    let first = about_allowing();
    quote!(#[allow(#first, unreachable_pub, unused_imports, clippy::pub_use)])
}

/// For the generated module.
pub(super) fn on_module(grammar: &Grammar) -> TokenStream {
    let (first, rustdoc) = (about_allowing(), has_markup(grammar).then(|| quote!(#[allow(rustdoc::all)])));
    quote! {
        #[allow(#first)]
        #[allow(dead_code, unreachable_pub, unused_imports, unused_labels, unused_mut, unused_parens, unused_qualifications, unused_variables)]
        #[allow(non_camel_case_types, non_snake_case, single_use_lifetimes, unit_bindings, variant_size_differences)]
        #[allow(clippy::all, clippy::nursery, clippy::pedantic)]
        // Each version of clippy knows other names.
        #[cfg_attr(clippy, allow(
            renamed_and_removed_lints, unknown_lints, clippy::absolute_paths, clippy::arbitrary_source_item_ordering,
            clippy::arithmetic_side_effects, clippy::as_conversions, clippy::cognitive_complexity,
            clippy::decimal_literal_representation, clippy::default_numeric_fallback,
            clippy::doc_paragraphs_missing_punctuation, clippy::else_if_without_else, clippy::exhaustive_enums,
            clippy::exhaustive_structs, clippy::if_then_some_else_none, clippy::implicit_return,
            clippy::min_ident_chars,
            clippy::missing_docs_in_private_items, clippy::missing_inline_in_public_items,
            clippy::missing_trait_methods, clippy::mixed_read_write_in_expression, clippy::module_name_repetitions,
            clippy::non_ascii_literal, clippy::pattern_type_mismatch, clippy::precedence_bits, clippy::pub_use,
            clippy::pub_with_shorthand, clippy::question_mark_used, clippy::same_name_method,
            clippy::semicolon_inside_block, clippy::semicolon_outside_block, clippy::shadow_reuse, clippy::shadow_same,
            clippy::shadow_unrelated, clippy::single_call_fn, clippy::single_char_lifetime_names,
            clippy::unseparated_literal_suffix, clippy::unused_trait_names, clippy::wildcard_enum_match_arm
        ))]
        #rustdoc
    }
}

/// Whether rustdoc could take some of the grammar's own comments for a link, a tag or code, and find fault with it.
fn has_markup(grammar: &Grammar) -> bool {
    let tokens = grammar.tokens.iter().flat_map(|token| &token.docs);
    let rules = grammar.rules.iter().flat_map(|rule| &rule.docs);
    let nodes = grammar.nodes.iter().flat_map(|node| &node.docs);
    let mut lines = grammar.docs.iter().chain(tokens).chain(rules).chain(nodes);
    lines.any(|line| ["[", "<", "://", "```", "    "].iter().any(|mark| line.contains(mark)))
}
