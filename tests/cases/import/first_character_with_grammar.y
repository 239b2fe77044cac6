%token STAR 42 /* warns: token numbers */
%%
list: item | list item;
item: less | plus | star;
less: '<';
plus: '+';
star: STAR;
