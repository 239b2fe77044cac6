%option nodefault
%%
\"(\\.|[^"\\])*\"  return T_STRING;
"#".*              return T_NOTE;
'.'                return T_CHARACTER; /* warns: counts characters where flex counts bytes */
1[äö]              return T_CLASS; /* warns: now counts as one */
2ä+                return T_REPEATED; /* warns: now counts as one */
3"ä"+              return T_QUOTED;
4[^a]{+}[b]        return T_UNION; /* warns: honours the `^` */
