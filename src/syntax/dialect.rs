//! Whose behaviour applies where sandhi, foma and HFST differ.
//!
//! Code asks [`Dialect::has`] about one [`Difference`], and never compares dialects, so that the
//! table below is the whole list.

/// The tool that sandhi stands in for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// sandhi under its own name.
    #[default]
    Sandhi,
    /// What projects built with foma rely on.
    Foma,
    /// What projects built with HFST rely on.
    Hfst,
}

impl Dialect {
    /// The variable that holds the dialect.
    pub const VARIABLE: &str = "dialect";

    /// Every dialect.
    pub(crate) const ALL: [Dialect; 3] = [Dialect::Sandhi, Dialect::Foma, Dialect::Hfst];

    /// The name that `--dialect` and `set dialect` take.
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Sandhi => "sandhi",
            Dialect::Foma => "foma",
            Dialect::Hfst => "hfst",
        }
    }

    /// The dialect of this name.
    pub fn named(name: &str) -> Option<Dialect> {
        Dialect::ALL
            .into_iter()
            .find(|dialect| dialect.name().eq_ignore_ascii_case(name))
    }

    /// Whether this dialect departs from sandhi's behaviour in this way.
    pub(crate) fn has(self, difference: Difference) -> bool {
        difference.dialects().contains(&self)
    }
}

/// Declares each difference once: its variant, the dialects that have it, and what they do.
macro_rules! differences {
    ($($variant:ident [$($dialect:ident),+] $description:literal;)*) => {
        /// One way in which a dialect departs from sandhi's own behaviour.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Difference {
            $(#[doc = $description] $variant,)*
        }

        impl Difference {
            /// Every difference, with the sentence that the manual gives for it.
            #[cfg(test)]
            pub const ALL: &[(Difference, &str)] = &[$((Difference::$variant, $description),)*];

            fn dialects(self) -> &'static [Dialect] {
                match self {
                    $(Difference::$variant => &[$(Dialect::$dialect),+],)*
                }
            }
        }
    };
}

differences! {
    // foma and HFST.
    DefineEndsWithLine [Foma, Hfst] "`define NAME` at the very end of a line names the top network, whatever follows.";

    // foma.
    Transcript [Foma] "Commands on a pipe get a greeting, prompts and an echo, and an error does not end them.";
    LexcCounts [Foma] "`read lexc` prints the number of entries under each heading, as in `Root...1, Noun...2`.";
    LastExpressionOfFile [Foma] "Of several expressions in a file for `@re`, the last counts, and not the first.";
    TurnExchanges [Foma] "`turn stack` exchanges the top and the bottom, as `rotate stack` does.";
    LineForEachPath [Foma] "`print words` and the like give a line for each path, in one order for every side, take no loop twice, and obey only the flags of the upper side.";
    CyclicListSkipped [Foma] "`print words > FILE` of a cyclic network writes nothing, and the script goes on after a warning.";
    RepeatedRandomPairs [Foma] "`print random-pairs` gives 100 lines, with repeats.";
    EliminationIgnoresEquality [Foma] "`eliminate flags` lets every `@E.F.G@` pass.";
    ReplaceRules [Foma] "Parallel directed rules do not compete with each other, `->@` and `>@` work from the left, `<-` has its contexts on the upper side, and a context on the lower side cannot match text that `...` marks up. A note says where that changes a rule.";
    AttDropsWeights [Foma] "`read att` drops weights, with a notice, so that what is saved is still a file for flookup.";
    ServerReplies [Foma] "The lookup server answers an unknown word with `?+`, and ends a reply without an empty line.";

    // Weights.
    ConditionsDropWeights [Hfst] "Weights are ignored, and no error, in contexts, restrictions, complements and what is subtracted; `$A` ignores them too.";
    PrefersDerivations [Hfst] "In a directed rule whose context ahead is on the output side, a match competes only if some derivation rewrites it.";
    CommaAfterVerdict [Hfst] "The `test` commands put a comma after their 1 or 0.";
    LexcHasWeights [Hfst] "The weights of a lexc file count, as after `set lexc-weights ON`.";
    FiveDecimalPlaces [Hfst] "A weight is printed with five decimal places until `set precision` says otherwise.";

    // HFST.
    AsciiOperators [Hfst] "In expressions, `?` ends a symbol, `#` inside one is a letter, and so are `ε`, `×` and foma's other Unicode operators; `%@P.F.V%@` is one symbol.";
    BackslashEscapes [Hfst] "In a quoted symbol, a backslash starts an escape such as `\\t`, and `\\\\` is a backslash.";
    AnySparesFlags [Hfst] "`?`, `~` and `\\` do not cover the flag diacritics of their expression, except across a composition.";
    InsertsOnce [Hfst] "A rule replaces the empty string once at each place, so `0 -> u` is `[..] -> u`.";
    MinusTopTwo [Hfst] "`minus net` takes only the top two networks.";
    SubstitutesWholeArcs [Hfst] "After `substitute defined`, `?` covers the old symbol and not the new ones; and nothing is substituted for a symbol that is paired with another.";
    SigmaNetIsClosed [Hfst] "`sigma net` leaves out `?`.";
    SpacedTextHasLines [Hfst] "In spaced text each line is a word of its own, and `0` is a digit.";
    CommandSynonyms [Hfst] "`save`, `lexc`, `att`, `determinise net` and `stop` are `save stack`, `read lexc`, `read att`, `determinize net` and `quit`.";
    ControlDEndsWords [Hfst] "The line `<ctrl-d>` ends a list of words, as `END;` does.";
    SavesHfstFiles [Hfst] "`save stack` and `save defined` write HFST's format, of the type that `hfst-format` names.";
    SpacedLexcPairs [Hfst] "In lexc, white space may stand beside the colon, and need not stand between it and the continuation.";
    BracketsInLexcWords [Hfst] "In lexc, `>` is a letter, and so is a `<` inside a word.";
    NoDroppedLexcWords [Hfst] "In lexc, an entry with too many words or without its `;` is an error.";
    LexcEndsAtEnd [Hfst] "In lexc, nothing is read after `END` on a line of its own.";
    UndefinedLexiconDrops [Hfst] "In lexc, an undefined continuation drops the word.";
    LexcZeroNames [Hfst] "In lexc, `@0@` and `@_EPSILON_SYMBOL_@` are the empty string and `@ZERO@` is the digit.";
    LexcAlignsZeros [Hfst] "`lexc-align` pairs the zeros of the two sides as it pairs other symbols.";
}

#[cfg(test)]
mod tests {
    use super::{Dialect, Difference};

    #[test]
    fn the_manual_lists_just_what_each_dialect_does() {
        for (dialect, page) in [
            (
                Dialect::Foma,
                include_str!("../../docs/moving-from-foma.md"),
            ),
            (
                Dialect::Hfst,
                include_str!("../../docs/moving-from-hfst.md"),
            ),
        ] {
            let listed: Vec<&str> = page
                .lines()
                .filter_map(|line| line.strip_prefix("- "))
                .collect();
            let rows = Difference::ALL
                .iter()
                .filter(|(difference, _)| dialect.has(*difference));
            assert_eq!(
                listed,
                rows.map(|&(_, sentence)| sentence).collect::<Vec<_>>()
            );
        }
    }
}
