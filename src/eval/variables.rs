//! The variables that `set` changes.

use super::Result;
use crate::formats::hfst::Payload;
use crate::syntax::{Code, Diagnostic, Dialect, Word, closest};
use crate::trace::Format;

/// A type that a variable can have.
trait Setting: Sized {
    const EXPECTED: &str;
    fn parse(text: &str) -> Option<Self>;
    fn show(&self) -> String;
}

impl Setting for bool {
    const EXPECTED: &str = "ON or OFF";

    fn parse(text: &str) -> Option<bool> {
        match text.to_ascii_uppercase().as_str() {
            "ON" | "1" => Some(true),
            "OFF" | "0" => Some(false),
            _ => None,
        }
    }

    fn show(&self) -> String {
        if *self { "ON" } else { "OFF" }.to_owned()
    }
}

impl Setting for usize {
    const EXPECTED: &str = "a whole number";

    fn parse(text: &str) -> Option<usize> {
        text.parse().ok()
    }

    fn show(&self) -> String {
        self.to_string()
    }
}

impl Setting for Option<usize> {
    const EXPECTED: &str = "a whole number or OFF";

    fn parse(text: &str) -> Option<Self> {
        usize::parse(text)
            .map(Some)
            .or(text.eq_ignore_ascii_case("OFF").then_some(None))
    }

    fn show(&self) -> String {
        self.map_or("OFF".to_owned(), |number| number.show())
    }
}

impl Setting for Format {
    const EXPECTED: &str = "text, markdown or latex";

    fn parse(text: &str) -> Option<Format> {
        let mut formats = Format::NAMES.into_iter();
        formats.find_map(|(name, format)| name.eq_ignore_ascii_case(text).then_some(format))
    }

    fn show(&self) -> String {
        let names = Format::NAMES.into_iter();
        names
            .filter_map(|(name, format)| (format == *self).then_some(name))
            .collect()
    }
}

impl Setting for Payload {
    const EXPECTED: &str =
        "openfst-tropical, foma, optimized-lookup-weighted or optimized-lookup-unweighted";

    fn parse(text: &str) -> Option<Payload> {
        Payload::spelled(text)
    }

    fn show(&self) -> String {
        self.spellings()[0].to_owned()
    }
}

impl Setting for Dialect {
    const EXPECTED: &str = "sandhi, foma or hfst";

    fn parse(text: &str) -> Option<Dialect> {
        Dialect::named(text)
    }

    fn show(&self) -> String {
        self.name().to_owned()
    }
}

impl Setting for String {
    const EXPECTED: &str = "a symbol";

    fn parse(text: &str) -> Option<String> {
        Some(text.to_owned())
    }

    fn show(&self) -> String {
        self.clone()
    }
}

fn parse<T: Setting>(name: &Word, value: &Word) -> Result<T> {
    T::parse(&value.text).ok_or_else(|| {
        Diagnostic::error(
            Code::Variable,
            format!("`{}` must be {}", name.text, T::EXPECTED),
        )
        .at(value.span)
    })
}

/// Declares each variable once: its name in scripts, its field, its default and its help.
macro_rules! variables {
    ($($name:literal $field:ident: $type:ty = $default:expr, $help:literal;)*) => {
        /// The current value of every variable.
        #[derive(Clone, Debug)]
        pub struct Variables {
            $(#[doc = $help] pub $field: $type,)*
        }

        impl Default for Variables {
            fn default() -> Variables {
                Variables { $($field: $default,)* }
            }
        }

        impl Variables {
            /// The name of each variable, and what it does.
            pub const HELP: &[(&str, &str)] = &[$(($name, $help),)*];

            /// The name and value of each variable.
            pub fn list(&self) -> Vec<(&'static str, String)> {
                vec![$(($name, self.$field.show()),)*]
            }

            /// The value of a variable, as `show` prints it.
            pub fn get(&self, name: &Word) -> Result<String> {
                match name.text.as_str() {
                    $($name => Ok(self.$field.show()),)*
                    _ => Err(unknown(name)),
                }
            }

            /// Gives a variable a new value.
            pub fn set(&mut self, name: &Word, value: &Word) -> Result<()> {
                match name.text.as_str() {
                    $($name => self.$field = parse(name, value)?,)*
                    _ => return Err(unknown(name)),
                }
                Ok(())
            }
        }
    };
}

variables! {
    "flag-is-epsilon" flag_is_epsilon: bool = false, "Lets flag diacritics pass through a composition unseen.";
    "minimal" minimal: bool = true, "Accepted for foma's sake: networks are always minimized.";
    "name-nets" name_nets: bool = false, "Accepted for foma's sake; it has no effect.";
    "obey-flags" obey_flags: bool = true, "Makes lookup enforce flag diacritics.";
    "print-pairs" print_pairs: bool = false, "Makes lookup show both sides of each result.";
    "print-sigma" print_sigma: bool = true, "Accepted for foma's sake: `print net` always shows the alphabet.";
    "print-space" print_space: bool = false, "Puts a space after each symbol of a result.";
    "quit-on-fail" quit_on_fail: bool = true, "Stops a script at its first error.";
    "recursive-define" recursive_define: bool = false, "Accepted for foma's sake; it has no effect.";
    "quote-special" quote_special: bool = false, "Accepted for foma's sake; it has no effect.";
    "show-flags" show_flags: bool = false, "Shows flag diacritics in results.";
    "sort-arcs" sort_arcs: bool = true, "Accepted for foma's sake: arcs are always sorted.";
    "verbose" verbose: bool = true, "Reports the size of each new network.";
    "hopcroft-min" hopcroft_min: bool = true, "Accepted for foma's sake: the algorithm is chosen by the shape of the network.";
    "compose-tristate" compose_tristate: bool = false, "Makes composition pair a deletion with an insertion where it can.";
    "med-limit" med_limit: usize = 3, "The most matches that `apply med` gives.";
    "med-cutoff" med_cutoff: usize = 15, "The highest cost that `apply med` considers.";
    "lexc-align" lexc_align: bool = false, "Aligns the two sides of a lexc entry by edit distance.";
    "retokenize" retokenize: bool = true, "Makes `compile-replace` join the symbols of a path and read them afresh; when OFF, each stays one symbol.";
    "assert" assert: bool = true, "Accepted for xfst's sake: a failed `assert` always makes the script fail.";
    "att-epsilon" att_epsilon: String = "@0@".to_owned(), "How AT&T files spell epsilon.";
    "dialect" dialect: Dialect = Dialect::Sandhi, "Whose behaviour applies where sandhi, foma and HFST differ. The name of the program gives the default.";
    "defer" defer: bool = true, "Lets `define` leave a large cascade unbuilt until it is used.";
    "print-weight" print_weight: bool = false, "Puts a tab and its weight after each result.";
    "precision" precision: Option<usize> = None, "The decimal places of a printed weight. With OFF it is exact.";
    "lexc-weights" lexc_weights: bool = false, "Makes a lexc gloss such as `\"weight: 2\"` give its entry a weight.";
    "encode-weights" encode_weights: bool = false, "Accepted for HFST's sake: weights are encoded whenever determinization needs it.";
    "lookup-cycle-cutoff" lookup_cycle_cutoff: usize = 5, "Accepted for HFST's sake: infinitely many results are cut by their number.";
    "xerox-composition" xerox_composition: bool = true, "Lets `?` cover the flag diacritics of the other operand of a composition.";
    "harmonize-flags" harmonize_flags: bool = false, "HFST's name for `flag-is-epsilon`.";
    "hfst-format" hfst_format: Payload = Payload::Tropical, "What `save` puts in HFST's files, in the `hfst` dialect.";
    "twolc-resolve" twolc_resolve: bool = false, "Makes `read twolc` resolve left-arrow conflicts.";
    "nearest-segment" nearest_segment: bool = false, "Makes later rules write the clearly nearest segment where a changed bundle has no name.";
    "parse-by-features" parse_by_features: bool = false, "Makes `parse` compare bundles and not names, so that the lexicon may have its own alphabet.";
    "trace-format" trace_format: Format = Format::Text, "How the `trace` commands write their tables: text, markdown or latex.";
    "unapply-depth" unapply_depth: usize = 2, "How many times `parse` unapplies a deletion: N times undo 2^N - 1 deletions in a row.";
}

fn unknown(name: &Word) -> Diagnostic {
    let error = Diagnostic::error(
        Code::Variable,
        format!("there is no variable `{}`", name.text),
    )
    .at(name.span);
    match closest(&name.text, Variables::HELP.iter().map(|(name, _)| name)) {
        Some(meant) => error.note(format!("did you mean `{meant}`?")),
        None => error.note("`show variables` lists them"),
    }
}
