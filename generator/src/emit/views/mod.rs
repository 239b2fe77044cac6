//! The module `ast`: typed views over the tree. They follow the rules as written, whatever the parsing method.
//!
//! `pattern` reduces the rules to what shows among a node's children, `summary` finds each accessor's kinds and
//! count, `plan` its type and its way of selecting, and `program` compiles what the runtime has to match.

mod hidden_choices;
mod naming;
mod pattern;
mod plan;
mod program;
mod summary;
#[cfg(test)]
mod tests;

use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Grammar, NodeId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use self::naming::{ViewNames, grant, unraw};
use self::pattern::{Patterns, Role};
use self::plan::{Choice, ChoiceId, Definition, Field, Origin, Plan, Selection, Type};
use super::kinds::node_docs;
use super::names::Names;
use super::numbers::Statics;
use super::{Emitter, code_span, docs, number};

impl Emitter<'_> {
    /// `None` if there are no trees to view, or if a warning says why not.
    pub(super) fn views(&self, diagnostics: &mut Diagnostics) -> Option<TokenStream> {
        let (grammar, names) = (self.compiled.written, &self.names);
        grammar.entries().next()?;
        hidden_choices::check(grammar, diagnostics);
        let patterns = Patterns::new(grammar, grammar.sets());
        let plan = plan::plan(grammar, &patterns).map_err(|_| diagnostics.push(too_large())).ok()?;
        let own = ViewNames::new(grammar, names, &patterns, &plan);
        let mut statics = Statics::new(self);
        let roles = (!plan.program.bytes.is_empty()).then(|| {
            let meaning = "Patterns of children, for the accessors that cannot go by a kind or a position.";
            let program = statics.table("ROLE_STEPS", meaning, &plan.program);
            quote!(static ROLES: rt::Table = #program;)
        });
        let (module, statics) = (Views { grammar, patterns, plan, names, own }.module(), statics.items);
        Some(quote!(#module #roles #statics))
    }
}

fn too_large() -> Diagnostic {
    Diagnostic::warning("the typed views are left out, because they would be too large")
        .note(format!("working out their accessors passed the limit of {} steps", limits::VIEW_WORK))
        .help("take `#[inline]` off some of the rules that other inline rules call")
}

struct Views<'a> {
    grammar: &'a Grammar,
    patterns: Patterns<'a>,
    plan: Plan,
    names: &'a Names,
    own: ViewNames,
}

impl Views<'_> {
    /// A grammar's node can be called anything, so all that is not its own is named by a path.
    fn module(&self) -> TokenStream {
        let ViewNames { node, leaf, flow, .. } = &self.own;
        let kinds = self.grammar.node_kinds().map(|kind| &self.names.nodes[kind]);
        let structs = self.grammar.node_kinds().map(|kind| self.node(kind));
        let enums = self.plan.choices.entries().map(|(id, choice)| self.choice(id, choice));
        let (roots, visitor) = (self.roots(), self.visitor());
        quote! {
            /// Typed views over the tree: a struct for each kind of node, and an enum for each choice.
            pub mod ast {
                use super::rt;

                /// A node of any kind. The structs of this module dereference to it.
                pub type #node<'t> = ::descant_runtime::Node<'t, super::Syntax>;
                /// A token of any kind.
                pub type #leaf<'t> = ::descant_runtime::Leaf<'t, super::Syntax>;
                /// What a visitor does after it has entered a node.
                pub type #flow = ::descant_runtime::Flow;

                #roots
                #(#structs)*
                rt::node_views!(#(#kinds),*);
                #(#enums)*
                #visitor
            }
        }
    }

    fn rust_type(&self, view: Type) -> &Ident {
        match view {
            Type::Node(kind) => &self.names.nodes[kind],
            Type::Token(_) => &self.own.leaf,
            Type::Choice(choice) => &self.own.choices[choice],
        }
    }

    fn roots(&self) -> TokenStream {
        let functions = self.grammar.entries().filter_map(|rule| {
            let (name, view) = (&self.names.rules[rule], self.rust_type(self.plan.rule_types[rule]?));
            let docs = docs([format!(
                "The root of a tree from `tree_{}`. `None` for the tree of another entry point.",
                self.grammar.rules[rule].name
            )]);
            Some(quote! {
                #docs
                #[inline]
                pub fn #name<'t>(tree: &'t super::Tree<'_>) -> rt::Option<#view<'t>> {
                    tree.root().cast()
                }
            })
        });
        functions.collect()
    }

    fn node(&self, kind: NodeId) -> TokenStream {
        let (name, docs, node) =
            (&self.names.nodes[kind], node_docs(kind, &self.grammar.nodes[kind]), &self.own.node);
        let fields = self.plan.fields[kind].iter().zip(&self.own.accessors[kind]);
        let accessors = fields.map(|(field, name)| self.accessor(field, name));
        let methods =
            (!self.plan.fields[kind].is_empty()).then(|| quote!(impl<'t> #name<'t> { #(#accessors)* }));
        quote! {
            #docs
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub struct #name<'t>(#node<'t>);

            #methods
        }
    }

    fn accessor(&self, field: &Field, name: &Ident) -> TokenStream {
        let select = match (field.selection, field.view) {
            (Selection::Kind, Type::Token(token)) => {
                let kind = &self.names.tokens[token];
                quote!(Token(super::TokenKind::#kind))
            }
            (Selection::Kind, _) => quote!(Type),
            (Selection::Position(position), _) => {
                let position = number(position);
                quote!(Position(#position))
            }
            (Selection::Match(start, role), _) => {
                let (start, role) = (number(start), number(role));
                quote!(Role(&super::ROLES, #start, #role))
            }
        };
        let view = self.rust_type(field.view);
        let (result, method) = if field.is_many {
            (quote!(rt::Views<'t, #view<'t>>), quote!(all))
        } else {
            (quote!(rt::Option<#view<'t>>), quote!(one))
        };
        let docs = docs([self.describe(field)]);
        quote! {
            #docs
            #[inline]
            pub fn #name(self) -> #result {
                rt::Select::#select.#method(self.0)
            }
        }
    }

    fn describe(&self, field: &Field) -> String {
        let article = if field.is_many { "Each" } else { "The" };
        match field.role {
            Some(Role::Label(label)) => {
                format!("{article} child labelled `{}`.", self.patterns.labels[label])
            }
            Some(Role::Rule(rule)) => format!("{article} `{}`.", self.grammar.rules[rule].base_name),
            Some(Role::Token(token)) => format!("{article} {}.", code_span(&self.grammar.tokens[token].name)),
            None => "The only child, whichever it is.".to_owned(),
        }
    }

    fn choice(&self, id: ChoiceId, choice: &Choice) -> TokenStream {
        let name = &self.own.choices[id];
        let heading = match choice.origin {
            Origin::Rule(rule) if !self.grammar.rules[rule].docs.is_empty() => {
                docs(&self.grammar.rules[rule].docs)
            }
            Origin::Rule(rule) => docs([format!("Any {}.", code_span(&self.grammar.rules[rule].name))]),
            Origin::Field(kind, position) => {
                let accessor = unraw(&self.own.accessors[kind][position]);
                docs([format!("What `{}::{accessor}` returns.", self.names.nodes[kind])])
            }
        };
        let types = match &choice.definition {
            Definition::Variants(types) => types,
            Definition::Alias(known) => {
                let known = &self.own.choices[*known];
                return quote!(#heading pub type #name<'t> = #known<'t>;);
            }
        };
        let variants = self.own.variants(self.names, types);
        let views = types.iter().map(|&view| self.rust_type(view));
        let variant_docs = types.iter().map(|&view| match view {
            Type::Node(kind) => node_docs(kind, &self.grammar.nodes[kind]),
            Type::Token(token) => super::kinds::token_docs(token, &self.grammar.tokens[token]),
            Type::Choice(class) => docs([format!("Any [`{}`].", self.own.choices[class])]),
        });
        let token_kinds = types.iter().map(|&view| {
            let Type::Token(token) = view else { return None };
            let kind = &self.names.tokens[token];
            Some(quote!((#kind)))
        });
        quote! {
            #heading
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub enum #name<'t> { #(#variant_docs #variants(#views<'t>),)* }

            rt::choice_view!(#name: #(#variants #token_kinds),*);
        }
    }

    fn visitor(&self) -> TokenStream {
        let ViewNames { node, leaf, flow, visitor, .. } = &self.own;
        let kinds = self.grammar.node_kinds().map(|kind| &self.names.nodes[kind]).collect_vec();
        let stems = grant(self.grammar.node_kinds().map(|kind| match kind {
            NodeId::ERROR => (1, "_error".to_owned()),
            _ => (0, format!("_{}", self.grammar.nodes[kind].name)),
        }));
        let [enter, leave]: [Vec<Ident>; 2] = ["enter", "leave"]
            .map(|verb| stems.iter().map(|stem| format_ident!("{verb}{stem}")).collect_vec());
        quote! {
            /// Is told of each node and token, in the order of the input. Override the methods that you need, and
            /// call `visit`. It does not recurse, so a tree of any depth is safe.
            pub trait #visitor<'t> {
                #(
                    /// Called before the node's children.
                    fn #enter(&mut self, node: #kinds<'t>) -> #flow { #flow::Continue }
                    /// Called after the node's children.
                    fn #leave(&mut self, node: #kinds<'t>) {}
                )*

                /// Called for each token, without trivia.
                fn token(&mut self, token: #leaf<'t>) {}

                /// Visits `node` and all inside it.
                fn visit(&mut self, node: #node<'t>) {
                    rt::visit(node, |event| {
                        match event {
                            ::descant_runtime::Event::Enter(node) => return match node.kind() {
                                #(super::NodeKind::#kinds => self.#enter(#kinds(node)),)*
                            },
                            ::descant_runtime::Event::Token(token) => self.token(token),
                            ::descant_runtime::Event::Leave(node) => match node.kind() {
                                #(super::NodeKind::#kinds => self.#leave(#kinds(node)),)*
                            },
                        }
                        #flow::Continue
                    });
                }
            }
        }
    }
}
