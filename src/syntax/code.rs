//! The kinds of diagnostic. Their names are stable: scripts and tools refer to them.

/// Declares each code once: its variant, its name and what it means.
macro_rules! codes {
    ($($variant:ident $name:literal $meaning:literal;)*) => {
        /// The kind of a diagnostic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code {
            $(#[doc = $meaning] $variant,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            /// The name that messages and scripts use.
            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }

            /// What it means, in a sentence.
            #[cfg(test)]
            pub fn meaning(self) -> &'static str {
                match self {
                    $(Code::$variant => $meaning,)*
                }
            }
        }
    };
}

codes! {
    // Errors.
    Syntax "syntax" "The text cannot be parsed.";
    UnknownCommand "unknown-command" "A line starts with no command.";
    Undefined "undefined" "A definition, function or module does not exist.";
    Argument "argument" "An operand or argument is of the wrong kind.";
    Variable "variable" "A variable cannot have this value.";
    Stack "stack" "The stack does not hold the networks that a command needs.";
    Unsuitable "unsuitable" "An operation is not possible on this network or data.";
    Assertion "assertion" "An assertion failed.";
    Read "read" "A file cannot be read.";
    Format "format" "A line of a file is not in the file's format.";
    Write "write" "A file or the output cannot be written.";
    Process "process" "Another program cannot be run.";
    Usage "usage" "The program cannot do what its command line asks.";
    Nesting "nesting" "Calls, files or expressions nest or repeat past a limit.";
    Limit "limit" "A computation reached its limit of memory, time or size.";
    Interrupted "interrupted" "A computation was cancelled.";
    Notice "notice" "Information about a result, and no fault.";

    // Expressions.
    StrayCharacter "stray-character" "A character means nothing where it stands, and is skipped.";
    SuspectSymbol "suspect-symbol" "A symbol or string is probably not read as it was meant.";
    SharedContext "shared-context" "Rules joined by a single comma share their contexts.";
    ContextWithoutPlace "context-without-place" "A context has no `_`.";
    FomaRule "foma-rule" "A rule is read as foma reads it, which is not as it is defined.";
    IgnoredExpression "ignored-expression" "A file for one expression holds several.";
    OptionalRepeated "optional-repeated" "`(A)+` may be empty, since parentheses mean optional.";
    BoundaryInTarget "boundary-in-target" "`.#.` stands in a rule outside its contexts.";
    UsedBeforeDefinition "used-before-definition" "A name was read as a symbol, and is defined only later.";
    NormalForm "normal-form" "A lexicon and its rules spell a letter in different Unicode normal forms.";
    SubstitutionInRule "substitution-in-rule" "A substitution into what a rule looks for makes the rule optional.";
    TooManySymbols "too-many-symbols" "A saved network has more symbols than foma can read.";
    HiddenWord "hidden-word" "A word has no result because some of its letters are read as one symbol.";
    EmptyChange "empty-change" "Nothing follows the arrow of a rule.";
    RelationAsLanguage "relation-as-language" "Only one side of a transducer counts.";
    OpenEquality "open-equality" "`_eq` meets unknown symbols.";
    ZeroAsDigit "zero-as-digit" "`0` stands in a list of digits, where it is the empty string.";
    CurvedQuotes "curved-quotes" "Curved quotation marks are part of a symbol.";
    InvisibleCharacter "invisible-character" "An invisible character is part of a symbol.";

    // Names and symbols.
    MisspeltName "misspelt-name" "An undefined word is close to the name of a definition.";
    ReservedInName "reserved-in-name" "A name holds a character that expressions must escape.";
    UnescapedTag "unescaped-tag" "The `+` of a tag is read as repetition.";
    UnmatchedSymbol "unmatched-symbol" "A rule looks for a symbol that no input contains.";
    EqualityFlag "equality-flag" "`@E.F.G@` compares F with a feature G that no flag sets.";
    OneSidedFlags "one-sided-flags" "Only one side of a composition has flag diacritics.";

    // Only from `sandhi check`.
    UnusedDefinition "unused-definition" "Nothing uses a definition.";
    UnreachableLexicon "unreachable-lexicon" "No word reaches a lexicon.";
    UnbuiltFile "unbuilt-file" "A file that a build makes does not exist yet.";

    // Commands.
    AmbiguousDefine "ambiguous-define" "The line after `define NAME` looks like a command, and is read as its expression.";
    NoEffect "no-effect" "A command had nothing to work on.";
    UnknownVariable "unknown-variable" "`set` or `show` names no variable.";
    FailedCommand "failed-command" "The command of `system` failed.";
    UnusedCost "unused-cost" "A confusion matrix names a symbol that the network lacks.";

    // lexc and twolc.
    LexcComment "lexc-comment" "`#` does not start a comment in lexc.";
    MissingSemicolon "missing-semicolon" "An entry has no `;`, so words are dropped.";
    SplitEntry "split-entry" "A space beside the colon splits an entry.";
    ExtraWord "extra-word" "An entry has more than two words.";
    TextAfterEnd "text-after-end" "Text follows `END`.";
    IgnoredWeight "ignored-weight" "A weight in a gloss is ignored.";
    UndeclaredFlag "undeclared-flag" "A flag diacritic is not in `Multichar_Symbols`.";
    UndeclaredTag "undeclared-tag" "A tag is not in `Multichar_Symbols`.";
    UndefinedLexicon "undefined-lexicon" "A continuation names no lexicon.";
    RepeatedLexicon "repeated-lexicon" "A lexicon is defined twice.";
    UnusedLexicon "unused-lexicon" "No entry continues in a lexicon. Only `hfst-lexc` looks for this, when asked.";
    UnpairedFlag "unpaired-flag" "An entry pairs a flag with another symbol. Only `hfst-lexc` looks for this, when asked.";
    KeywordCase "keyword-case" "`LEXICON` is not in capitals. Only `hfst-lexc` looks for this, when asked.";
    NoRoot "no-root" "There is no `LEXICON Root`.";
    UnmatchedPair "unmatched-pair" "A pattern in a two-level rule matches no feasible pair.";
    RuleConflict "rule-conflict" "Two-level rules conflict.";

    // Phonology.
    Feature "feature" "A segment or a feature is undeclared or contradictory.";
    Rule "rule" "A part of a `rule` or `search` is not allowed.";
    Untraceable "untraceable" "`parse` or `trace` cannot follow this cascade.";
    RedeclaredSegment "redeclared-segment" "A segment gets other features than it had.";
    RuleNotation "rule-notation" "A part of a `rule` is probably not read as it was meant.";
    UnnamedResult "unnamed-result" "A rule gives features that no segment has, though one comes close.";
    TableLayout "table-layout" "The layout of a table had to be guessed.";
}

impl Code {
    /// The code of this name.
    pub fn named(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}
