parser grammar Pieces;

options { tokenVocab = PiecesLexer; }

start : (HEADER | COMMAND | SHORT | LONG | SIGN)* EOF ;
