//! The feature `serde`. Trees and errors have the keys that `descant parse --format json` prints.

use alloc::string::String;

use serde::de::Error as _;
use serde::ser::{Error as _, SerializeMap};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::language::TokenEnum;
use crate::{
    Child, Error, Errors, Event, Language, Leaf, Lexeme, Node, Repair, Source, Span, Token, Tree, Walk,
    WalkWithTrivia,
};

/// Serde recurses for each level, and a tree may have any depth. This many take less than a megabyte of stack, even in a
/// debug build.
const DEEPEST: usize = 256;

/// A string, or the bytes of a `#![bytes]` grammar.
struct Text<'a, S: ?Sized>(&'a S);

impl<T: Source + ?Sized> Serialize for Text<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.as_checked_text() {
            Some(text) => serializer.serialize_str(text),
            None => serializer.serialize_bytes(self.0.as_ref()),
        }
    }
}

/// Begins the map of anything with a kind and a span, which has so many more keys.
fn begin<S: Serializer>(
    serializer: S,
    kind: &str,
    span: Span,
    more: usize,
) -> Result<S::SerializeMap, S::Error> {
    let mut map = serializer.serialize_map(Some(3 + more))?;
    map.serialize_entry("kind", kind)?;
    map.serialize_entry("start", &span.start)?;
    map.serialize_entry("end", &span.end)?;
    Ok(map)
}

fn name<K: TokenEnum>(kind: K) -> &'static str {
    &K::infos()[usize::from(kind.index())].name
}

/// A kind goes by its name, which outlasts changes to the grammar as its number would not.
#[derive(Serialize, Deserialize)]
struct Named<Name> {
    kind: Name,
    start: u32,
    end: u32,
}

impl<K: TokenEnum> Serialize for Token<K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Named { kind: name(self.kind), start: self.span.start, end: self.span.end }.serialize(serializer)
    }
}

impl<'de, K: TokenEnum> Deserialize<'de> for Token<K> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Named { kind, start, end } = Named::<String>::deserialize(deserializer)?;
        let index = K::infos().iter().rposition(|info| info.name == kind);
        let index =
            index.ok_or_else(|| D::Error::custom(format_args!("the grammar has no token `{kind}`")))?;
        Ok(Self::new(K::from_index(index as u16), Span::new(start, end)))
    }
}

impl<K: TokenEnum, T: Source + ?Sized> Serialize for Lexeme<'_, K, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = begin(serializer, name(self.kind), self.span, 1)?;
        map.serialize_entry("text", &Text(self.text))?;
        map.end()
    }
}

impl<L: Language> Serialize for Leaf<'_, L> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let flag = if self.is_trivia() { Some("trivia") } else { self.is_missing().then_some("missing") };
        let mut map = begin(serializer, self.name(), self.span(), 1 + usize::from(flag.is_some()))?;
        map.serialize_entry("text", &Text(self.text()))?;
        if let Some(flag) = flag {
            map.serialize_entry(flag, &true)?;
        }
        map.end()
    }
}

/// A child, and how many nodes lie around it.
struct Nested<'t, L: Language>(Child<'t, L>, usize);

/// The children of such a node.
struct Inside<'t, L: Language>(Node<'t, L>, usize);

impl<L: Language> Serialize for Nested<'_, L> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self(Child::Token(token), _) => token.serialize(serializer),
            Self(Child::Node(_), DEEPEST) => Err(S::Error::custom(format_args!(
                "the tree is deeper than the limit of {DEEPEST} nodes; serialize its `walk()`, which is flat"
            ))),
            Self(Child::Node(node), depth) => {
                let mut map = begin(serializer, node.name(), node.span(), 1)?;
                map.serialize_entry("children", &Inside(node, depth))?;
                map.end()
            }
        }
    }
}

impl<L: Language> Serialize for Inside<'_, L> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        counted(serializer, self.0.children().map(|child| Nested(child, self.1 + 1)))
    }
}

/// Some formats must know the length of a sequence before its items.
fn counted<S: Serializer>(
    serializer: S,
    mut items: impl Iterator<Item: Serialize> + Clone,
) -> Result<S::Ok, S::Error> {
    use serde::ser::SerializeSeq;
    let mut sequence = serializer.serialize_seq(Some(items.clone().count()))?;
    items.try_for_each(|item| sequence.serialize_element(&item))?;
    sequence.end()
}

impl<L: Language> Serialize for Child<'_, L> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Nested(*self, 0).serialize(serializer)
    }
}

impl<L: Language> Serialize for Node<'_, L> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Child::Node(*self).serialize(serializer)
    }
}

impl<L: Language> Serialize for Tree<'_, L> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(3))?;
        map.serialize_entry("tree", &self.root())?;
        map.serialize_entry("errors", self.errors())?;
        map.serialize_entry("omitted_errors", &self.errors().omitted())?;
        map.end()
    }
}

impl<L: Language> Serialize for Event<'_, L> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (index, variant, node) = match *self {
            Self::Enter(node) => (0, "enter", node),
            Self::Token(token) => return serializer.serialize_newtype_variant("Event", 1, "token", &token),
            Self::Leave(node) => (2, "leave", node),
        };
        let Span { start, end } = node.span();
        serializer.serialize_newtype_variant(
            "Event",
            index,
            variant,
            &Named { kind: node.name(), start, end },
        )
    }
}

impl<L: Language> Serialize for Walk<'_, L> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        counted(serializer, self.clone())
    }
}

impl<L: Language> Serialize for WalkWithTrivia<'_, L> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        counted(serializer, self.clone())
    }
}

/// An action's error is there as its message.
impl<E> Serialize for Error<E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (span, repair) = (self.span(), self.repair());
        let repaired = repair.map_or(Span::new(span.start, span.start), Repair::span);
        let mut map = serializer.serialize_map(Some(13))?;
        map.serialize_entry("kind", &self.kind())?;
        map.serialize_entry("start", &span.start)?;
        map.serialize_entry("end", &span.end)?;
        map.serialize_entry("line", &self.line())?;
        map.serialize_entry("column", &self.column())?;
        map.serialize_entry("message", self.message())?;
        map.serialize_entry("help", &self.help())?;
        map.serialize_entry("found", &self.found())?;
        map.serialize_entry("expected", self.expected())?;
        map.serialize_entry("deleted", repair.map(Repair::deleted).unwrap_or_default())?;
        map.serialize_entry("inserted", repair.map(Repair::inserted).unwrap_or_default())?;
        map.serialize_entry("repair_start", &repaired.start)?;
        map.serialize_entry("repair_end", &repaired.end)?;
        map.end()
    }
}

impl<E> Serialize for Errors<E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}
