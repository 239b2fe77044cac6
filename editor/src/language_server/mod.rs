//! `descant lsp --grammar`: a server for the language of a grammar.
