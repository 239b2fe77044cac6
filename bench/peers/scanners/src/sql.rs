//! SQL's tokens, with 400 keywords in any case.

use logos::Logos;

use crate::skip_past;

macro_rules! tokens {
    ($($mark:ident $symbols:literal)*; $($keyword:ident $letters:literal)*) => {
        #[derive(Logos, Clone, Copy, Debug, PartialEq)]
        #[logos(skip r"[ \t-\r]+")]
        #[logos(skip(r"--[^\n]*", allow_greedy = true))]
        #[logos(skip(r"/\*", |lexer| skip_past(lexer, *b"*/")))]
        pub(crate) enum Token {
            #[regex(r"[A-Za-z_][A-Za-z0-9_]*", ignore(case))] Name,
            #[regex(r#""([^"]|"")*""#)] QuotedName,
            #[regex(r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")] Number,
            #[regex(r"'([^']|'')*'")] String,
            $(#[token($symbols)] $mark,)*
            $(#[token($letters, ignore(case))] $keyword,)*
            Error,
        }
    };
}

tokens! {
    LParen "(" RParen ")" Comma "," Semicolon ";" Dot "." Plus "+" Minus "-" Star "*" Slash "/" Percent "%"
    Eq "=" LtGt "<>" BangEq "!=" Lt "<" LtEq "<=" Gt ">" GtEq ">=" PipePipe "||" ColonColon "::";

    KwAbort "abort" KwAbs "abs" KwAbsolute "absolute" KwAccess "access" KwAction "action" KwAdd "add"
    KwAdmin "admin" KwAfter "after" KwAggregate "aggregate" KwAll "all" KwAlter "alter" KwAlways "always"
    KwAnalyze "analyze" KwAnd "and" KwAny "any" KwAre "are" KwArray "array" KwAs "as" KwAsc "asc"
    KwAssertion "assertion" KwAssignment "assignment" KwAt "at" KwAtomic "atomic" KwAttach "attach"
    KwAttribute "attribute" KwAuthorization "authorization" KwAvg "avg" KwBefore "before" KwBegin "begin"
    KwBetween "between" KwBigint "bigint" KwBinary "binary" KwBit "bit" KwBlob "blob" KwBoolean "boolean"
    KwBoth "both" KwBy "by" KwCache "cache" KwCall "call" KwCalled "called" KwCascade "cascade"
    KwCascaded "cascaded" KwCase "case" KwCast "cast" KwCatalog "catalog" KwCeil "ceil" KwCeiling "ceiling"
    KwChain "chain" KwChar "char" KwCharLength "char_length" KwCharacter "character" KwCheck "check"
    KwClass "class" KwClob "clob" KwClose "close" KwCluster "cluster" KwCoalesce "coalesce"
    KwCollate "collate" KwCollation "collation" KwColumn "column" KwColumns "columns" KwComment "comment"
    KwCommit "commit" KwCommitted "committed" KwConcurrently "concurrently" KwCondition "condition"
    KwConflict "conflict" KwConnect "connect" KwConnection "connection" KwConstraint "constraint"
    KwConstraints "constraints" KwContains "contains" KwContent "content" KwContinue "continue"
    KwConvert "convert" KwCopy "copy" KwCost "cost" KwCount "count" KwCreate "create" KwCross "cross"
    KwCube "cube" KwCurrent "current" KwCurrentCatalog "current_catalog" KwCurrentDate "current_date"
    KwCurrentRole "current_role" KwCurrentSchema "current_schema" KwCurrentTime "current_time"
    KwCurrentTimestamp "current_timestamp" KwCurrentUser "current_user" KwCursor "cursor" KwCycle "cycle"
    KwData "data" KwDatabase "database" KwDate "date" KwDay "day" KwDeallocate "deallocate" KwDec "dec"
    KwDecimal "decimal" KwDeclare "declare" KwDefault "default" KwDefaults "defaults"
    KwDeferrable "deferrable" KwDeferred "deferred" KwDelete "delete" KwDelimiter "delimiter"
    KwDenseRank "dense_rank" KwDepth "depth" KwDesc "desc" KwDescribe "describe" KwDetach "detach"
    KwDeterministic "deterministic" KwDisable "disable" KwDisconnect "disconnect" KwDistinct "distinct"
    KwDo "do" KwDomain "domain" KwDouble "double" KwDrop "drop" KwEach "each" KwElse "else" KwEnable "enable"
    KwEncoding "encoding" KwEnd "end" KwEnum "enum" KwEscape "escape" KwEvent "event" KwEvery "every"
    KwExcept "except" KwException "exception" KwExclude "exclude" KwExcluding "excluding"
    KwExclusive "exclusive" KwExec "exec" KwExecute "execute" KwExists "exists" KwExp "exp"
    KwExplain "explain" KwExpression "expression" KwExtension "extension" KwExternal "external"
    KwExtract "extract" KwFalse "false" KwFetch "fetch" KwFilter "filter" KwFinal "final" KwFirst "first"
    KwFirstValue "first_value" KwFloat "float" KwFloor "floor" KwFollowing "following" KwFor "for"
    KwForce "force" KwForeign "foreign" KwForward "forward" KwFree "free" KwFrom "from" KwFull "full"
    KwFunction "function" KwFusion "fusion" KwGeneral "general" KwGenerated "generated" KwGet "get"
    KwGlobal "global" KwGoto "goto" KwGrant "grant" KwGranted "granted" KwGreatest "greatest" KwGroup "group"
    KwGrouping "grouping" KwGroups "groups" KwHandler "handler" KwHaving "having" KwHeader "header"
    KwHierarchy "hierarchy" KwHold "hold" KwHour "hour" KwIdentity "identity" KwIf "if" KwIgnore "ignore"
    KwImmediate "immediate" KwImmutable "immutable" KwImplicit "implicit" KwImport "import" KwIn "in"
    KwInclude "include" KwIncluding "including" KwIncrement "increment" KwIndex "index"
    KwIndicator "indicator" KwInherit "inherit" KwInitially "initially" KwInner "inner" KwInout "inout"
    KwInput "input" KwInsensitive "insensitive" KwInsert "insert" KwInstance "instance" KwInstead "instead"
    KwInt "int" KwInteger "integer" KwIntersect "intersect" KwInterval "interval" KwInto "into"
    KwInvoker "invoker" KwIs "is" KwIsolation "isolation" KwJoin "join" KwKey "key" KwLabel "label"
    KwLag "lag" KwLanguage "language" KwLarge "large" KwLast "last" KwLastValue "last_value"
    KwLateral "lateral" KwLead "lead" KwLeading "leading" KwLeast "least" KwLeft "left" KwLength "length"
    KwLevel "level" KwLike "like" KwLimit "limit" KwListen "listen" KwLoad "load" KwLocal "local"
    KwLocaltime "localtime" KwLocaltimestamp "localtimestamp" KwLocation "location" KwLock "lock"
    KwLower "lower" KwMapping "mapping" KwMatch "match" KwMatched "matched" KwMaterialized "materialized"
    KwMax "max" KwMaxvalue "maxvalue" KwMember "member" KwMerge "merge" KwMethod "method" KwMin "min"
    KwMinute "minute" KwMinvalue "minvalue" KwMod "mod" KwMode "mode" KwModule "module" KwMonth "month"
    KwMove "move" KwMultiset "multiset" KwNames "names" KwNational "national" KwNatural "natural"
    KwNchar "nchar" KwNew "new" KwNext "next" KwNo "no" KwNone "none" KwNormalize "normalize" KwNot "not"
    KwNothing "nothing" KwNotify "notify" KwNowait "nowait" KwNull "null" KwNullif "nullif" KwNulls "nulls"
    KwNumeric "numeric" KwObject "object" KwOf "of" KwOff "off" KwOffset "offset" KwOld "old" KwOn "on"
    KwOnly "only" KwOpen "open" KwOperator "operator" KwOption "option" KwOptions "options" KwOr "or"
    KwOrder "order" KwOrdinality "ordinality" KwOthers "others" KwOut "out" KwOuter "outer" KwOutput "output"
    KwOver "over" KwOverlaps "overlaps" KwOverlay "overlay" KwOverriding "overriding" KwOwner "owner"
    KwParallel "parallel" KwParameter "parameter" KwPartial "partial" KwPartition "partition"
    KwPassword "password" KwPolicy "policy" KwPosition "position" KwPower "power" KwPreceding "preceding"
    KwPrecision "precision" KwPrepare "prepare" KwPreserve "preserve" KwPrimary "primary" KwPrior "prior"
    KwPrivileges "privileges" KwProcedure "procedure" KwPublic "public" KwRange "range" KwRank "rank"
    KwRead "read" KwReal "real" KwRecursive "recursive" KwReferences "references" KwRefresh "refresh"
    KwRelative "relative" KwRelease "release" KwRename "rename" KwRepeatable "repeatable" KwReplace "replace"
    KwReset "reset" KwRestart "restart" KwRestrict "restrict" KwReturn "return" KwReturning "returning"
    KwReturns "returns" KwRevoke "revoke" KwRight "right" KwRole "role" KwRollback "rollback"
    KwRollup "rollup" KwRoutine "routine" KwRow "row" KwRowNumber "row_number" KwRows "rows" KwRule "rule"
    KwSavepoint "savepoint" KwSchema "schema" KwScroll "scroll" KwSearch "search" KwSecond "second"
    KwSecurity "security" KwSelect "select" KwSequence "sequence" KwSerializable "serializable"
    KwSession "session" KwSessionUser "session_user" KwSet "set" KwShare "share" KwShow "show"
    KwSimilar "similar" KwSmallint "smallint" KwSome "some" KwStart "start" KwStatement "statement"
    KwStatistics "statistics" KwSubstring "substring" KwSum "sum" KwSymmetric "symmetric" KwSystem "system"
    KwTable "table" KwTablesample "tablesample" KwTemporary "temporary" KwThen "then" KwTies "ties"
    KwTime "time" KwTimestamp "timestamp" KwTo "to" KwTrailing "trailing" KwTransaction "transaction"
    KwTrigger "trigger" KwTrim "trim" KwTrue "true" KwTruncate "truncate" KwType "type"
    KwUnbounded "unbounded" KwUncommitted "uncommitted" KwUnion "union" KwUnique "unique" KwUnknown "unknown"
    KwUnnest "unnest" KwUpdate "update" KwUpper "upper" KwUsage "usage" KwUser "user" KwUsing "using"
    KwVacuum "vacuum" KwValue "value" KwValues "values" KwVarchar "varchar" KwVarying "varying" KwView "view"
    KwWhen "when" KwWhere "where" KwWindow "window" KwWith "with" KwWithin "within" KwWithout "without"
    KwWork "work" KwWrite "write" KwYear "year" KwZone "zone"
}
