//! What the typed views of a generated `ast` module are made of.

mod matcher;
mod select;
mod visit;

pub use matcher::{Step, run as match_children};
pub use select::{Select, Views};
pub use visit::{Flow, visit};

use crate::language::Language;
use crate::tree::{Child, Leaf, Node};

/// A part of a tree with a type that says what it is: a struct or an enum of a generated `ast` module.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// let tree = lists::tree_list("[a, [b], c]");
/// let list: lists::ast::List = tree.root().cast().unwrap();
/// assert_eq!(list.names().map(|name| name.text()).collect::<Vec<_>>(), ["a", "c"]);
/// ```
pub trait View<'t>: Copy {
    /// The grammar that it belongs to.
    type Language: Language + 't;

    /// `child` as this type, if it is of a kind that fits.
    fn from_child(child: Child<'t, Self::Language>) -> Option<Self>;

    /// The node or token behind it.
    fn into_child(self) -> Child<'t, Self::Language>;
}

impl<'t, L: Language> View<'t> for Leaf<'t, L> {
    type Language = L;

    #[inline]
    fn from_child(child: Child<'t, L>) -> Option<Self> {
        child.token()
    }

    #[inline]
    fn into_child(self) -> Child<'t, L> {
        Child::Token(self)
    }
}

impl<'t, L: Language> Node<'t, L> {
    /// This node as a type of the generated `ast` module, if it is of a kind that fits.
    #[inline]
    #[must_use]
    pub fn cast<V: View<'t, Language = L>>(self) -> Option<V> {
        V::from_child(Child::Node(self))
    }
}

impl<'t, L: Language> Child<'t, L> {
    /// This child as a type of the generated `ast` module, if it is of a kind that fits.
    #[inline]
    #[must_use]
    pub fn cast<V: View<'t, Language = L>>(self) -> Option<V> {
        V::from_child(self)
    }
}

/// Implements the traits of `ast`'s structs, each of which has the name of its node kind.
#[doc(hidden)]
#[macro_export]
macro_rules! __node_views {
    ($($name:ident),*) => {$(
        impl<'t> $crate::View<'t> for $name<'t> {
            type Language = super::Syntax;

            #[inline]
            fn from_child(child: $crate::Child<'t, super::Syntax>) -> ::core::option::Option<Self> {
                match child {
                    $crate::Child::Node(node) if node.kind() == super::NodeKind::$name => {
                        ::core::option::Option::Some(Self(node))
                    }
                    _ => ::core::option::Option::None,
                }
            }

            #[inline]
            fn into_child(self) -> $crate::Child<'t, super::Syntax> {
                $crate::Child::Node(self.0)
            }
        }

        impl<'t> ::core::ops::Deref for $name<'t> {
            type Target = $crate::Node<'t, super::Syntax>;

            #[inline]
            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }
    )*};
}

/// Implements one of `ast`'s enums. A variant that holds a token has the token's kind in parentheses.
#[doc(hidden)]
#[macro_export]
macro_rules! __choice_view {
    ($name:ident: $($variant:ident $(($token:ident))?),*) => {
        impl<'t> $crate::View<'t> for $name<'t> {
            type Language = super::Syntax;

            #[inline]
            fn from_child(child: $crate::Child<'t, super::Syntax>) -> ::core::option::Option<Self> {
                $(if let ::core::option::Option::Some(view) = child.cast() {
                    if true $(&& $crate::Leaf::kind(view) == super::TokenKind::$token)? {
                        return ::core::option::Option::Some(Self::$variant(view));
                    }
                })*
                ::core::option::Option::None
            }

            #[inline]
            fn into_child(self) -> $crate::Child<'t, super::Syntax> {
                match self {
                    $(Self::$variant(view) => $crate::View::into_child(view),)*
                }
            }
        }

        impl<'t> $name<'t> {
            /// Where it is.
            #[inline]
            pub fn span(self) -> $crate::Span {
                $crate::View::into_child(self).span()
            }

            /// Its part of the input.
            #[inline]
            pub fn text(self) -> &'t <super::Syntax as $crate::Language>::Source {
                $crate::View::into_child(self).text()
            }
        }
    };
}
