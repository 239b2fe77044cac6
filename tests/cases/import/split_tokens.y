%token WORD ELSE
%left '+'
%expect 2
%%
stmt: 'i' stmt | 'i' stmt ELSE stmt | sum;
sum: sum '+' sum | words;
words: WORD | words words;
