parser grammar Shared;

options { tokenVocab = SharedLexer; }

start : item* EOF ;
item : '(' item* CLOSE? | number | WORD | DOT | QUOTE ;
number : NUMBER ;
