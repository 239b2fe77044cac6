//! Each job, written once for all languages. These are macros because every grammar has types of its own.

/// The job `scan` for a module that Descant generated.
#[macro_export]
macro_rules! descant_scan {
    ($job:literal, $module:ident) => {
        $crate::Side {
            job: $job,
            name: "descant",
            run: |text| {
                let mut digest = $crate::Digest::default();
                for token in $module::tokens(text.as_ref()) {
                    digest.add(token.kind as usize, token.span.start as usize, token.span.end as usize);
                }
                $crate::consume(digest);
            },
            evidence: |text, evidence| {
                for token in $module::tokens(text.as_ref()) {
                    evidence.token(token.kind, token.span.start as usize..token.span.end as usize);
                }
            },
        }
    };
}

/// The job `scan` for an enum that derives `Logos` and has a variant `Error`.
#[macro_export]
macro_rules! logos_scan {
    ($job:literal, $token:ty) => {
        $crate::Side {
            job: $job,
            name: "logos",
            run: |text| {
                let (mut lexer, mut digest) =
                    (::logos::Lexer::<$token>::new(text.as_ref()), $crate::Digest::default());
                while let Some(token) = lexer.next() {
                    let span = lexer.span();
                    digest.add(token.unwrap_or(<$token>::Error) as usize, span.start, span.end);
                }
                $crate::consume(digest);
            },
            evidence: |text, evidence| {
                for (token, span) in ::logos::Lexer::<$token>::new(text.as_ref()).spanned() {
                    evidence.token(token.unwrap_or(<$token>::Error), span);
                }
            },
        }
    };
}

/// A job that only tells whether the text is valid.
#[macro_export]
macro_rules! recognizer {
    ($job:literal, $name:literal, $is_valid:expr) => {
        $crate::Side {
            job: $job,
            name: $name,
            run: |text| $crate::consume($is_valid(text)),
            evidence: |text, evidence| evidence.verdict($is_valid(text)),
        }
    };
}

/// The job `values`, for a function that returns an `Option`.
#[macro_export]
macro_rules! evaluator {
    ($name:literal, $parse:expr) => {
        $crate::Side {
            job: "values",
            name: $name,
            run: |text| $crate::consume($parse(text)),
            evidence: |text, evidence| {
                let value = $parse(text);
                evidence.verdict(value.is_some());
                evidence.value(value);
            },
        }
    };
}

/// The digest of a walk over a tree of Descant's.
#[macro_export]
macro_rules! descant_digest {
    ($walk:expr) => {{
        use ::descant_runtime::Event;
        let mut digest = $crate::Digest::default();
        for event in $walk {
            match event {
                Event::Enter(node) => digest.add(node.kind() as usize, 0, 0),
                Event::Token(token) => {
                    let span = token.span();
                    digest.add(token.kind() as usize, span.start as usize, span.end as usize);
                }
                Event::Leave(_) => {}
            }
        }
        digest
    }};
}

/// Defines `TREE`, `WALK` and `TRIVIA` for a `tree_` function that Descant generated.
#[macro_export]
macro_rules! descant_trees {
    ($tree:path) => {
        const TREE: $crate::Side = $crate::Side {
            job: "tree",
            name: "descant",
            run: |text| $crate::consume($tree(text.as_ref())),
            evidence,
        };
        const WALK: $crate::Side = $crate::Side {
            job: "walk",
            run: |text| {
                let tree = $tree(text.as_ref());
                $crate::consume(($crate::descant_digest!(tree.walk()), tree));
            },
            ..TREE
        };
        const TRIVIA: $crate::Side = $crate::Side {
            job: "trivia",
            name: "descant",
            run: |text| {
                let tree = $tree(text.as_ref());
                $crate::consume(($crate::descant_digest!(tree.walk().with_trivia()), tree));
            },
            evidence: |text, found| {
                evidence(text, found);
                for token in $tree(text.as_ref()).walk().with_trivia().tokens() {
                    found.piece(token.kind(), token.span().range());
                }
            },
        };

        fn evidence(text: &str, evidence: &mut $crate::Evidence) {
            let tree = $tree(text.as_ref());
            evidence.verdict(tree.errors().is_empty());
            for token in tree.walk().tokens() {
                evidence.token(token.kind(), token.span().start as usize..token.span().end as usize);
            }
            for node in tree.walk().nodes().skip(1) {
                evidence.node(node.kind(), node.span().start as usize..node.span().end as usize);
            }
        }
    };
}

/// Defines `TREE`, `WALK` and `TRIVIA` for a module that lelwel generated, whose tokens have a method `is_trivia`.
#[macro_export]
macro_rules! lelwel_trees {
    ($($module:ident)::+) => {
        use $($module)::+::{Cst, Node, NodeRef, Parser};

        const TREE: $crate::Side =
            $crate::Side { job: "tree", name: "lelwel", run: |text| $crate::consume(build(text)), evidence };
        const WALK: $crate::Side = $crate::Side { job: "walk", run: build_and_walk::<false>, ..TREE };
        const TRIVIA: $crate::Side = $crate::Side {
            job: "trivia",
            name: "lelwel",
            run: build_and_walk::<true>,
            evidence: |text, found| {
                evidence(text, found);
                let (tree, _) = build(text);
                for node in preorder(&tree) {
                    if let Node::Token(kind, _) = tree.get(node) {
                        found.piece(kind, tree.span(node));
                    }
                }
            },
        };

        /// The tree, and whether the text is valid.
        fn build(text: &str) -> (Cst<'_>, bool) {
            let mut diagnostics = Vec::new();
            let tree = Parser::new(text, &mut diagnostics).parse(&mut diagnostics);
            (tree, diagnostics.is_empty())
        }

        /// The tree lies in preorder, so counting through it is its fastest walk.
        fn preorder(tree: &Cst<'_>) -> impl Iterator<Item = NodeRef> {
            let descendants = if let Node::Rule(_, count) = tree.get(NodeRef::ROOT) { count.into() } else { 0 };
            (0..descendants + 1).map(NodeRef)
        }

        fn build_and_walk<const WITH_TRIVIA: bool>(text: &str) {
            let ((tree, is_valid), mut digest) = (build(text), $crate::Digest::default());
            for node in preorder(&tree) {
                match tree.get(node) {
                    Node::Rule(kind, _) => digest.add(kind as usize, 0, 0),
                    Node::Token(kind, _) if !WITH_TRIVIA && kind.is_trivia() => {}
                    Node::Token(kind, _) => {
                        let span = tree.span(node);
                        digest.add(kind as usize, span.start, span.end);
                    }
                }
            }
            $crate::consume((tree, is_valid, digest));
        }

        /// In lelwel's own span, a node that ends with an empty child includes the trivia before that.
        fn span_without_trivia(tree: &Cst<'_>, node: NodeRef, descendants: usize) -> ::std::ops::Range<usize> {
            let is_token = |&inner: &NodeRef| matches!(tree.get(inner), Node::Token(kind, _) if !kind.is_trivia());
            let mut tokens = (node.0..=node.0 + descendants).map(NodeRef).filter(is_token);
            tokens.next().map_or(0..0, |first| tree.span(first).start..tree.span(tokens.next_back().unwrap_or(first)).end)
        }

        fn evidence(text: &str, evidence: &mut $crate::Evidence) {
            let (tree, is_valid) = build(text);
            evidence.verdict(is_valid);
            for node in preorder(&tree).skip(1) {
                match tree.get(node) {
                    Node::Rule(kind, count) => evidence.node(kind, span_without_trivia(&tree, node, count.into())),
                    Node::Token(kind, _) if kind.is_trivia() => {}
                    Node::Token(kind, _) => evidence.token(kind, tree.span(node)),
                }
            }
        }
    };
}

/// The `main` of a worker whose allocations are counted. Counting costs time, so it is a binary of its own.
#[macro_export]
macro_rules! counted_main {
    ($sides:expr) => {
        #[global_allocator]
        static ALLOCATOR: $crate::CountingAllocator = $crate::CountingAllocator;

        fn main() -> ::std::process::ExitCode {
            $crate::serve($sides)
        }
    };
}
