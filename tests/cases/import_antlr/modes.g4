parser grammar Markup;

options { tokenVocab = MarkupLexer; }

document : (TEXT | tag | INSTRUCTION | '{{' NAME '}}')* EOF ;
tag : '<' NAME (NAME '=' ~('>' | '='))* '>' ;
