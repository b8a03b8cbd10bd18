//! What a command declares about how it is written.

use super::Form;

/// How a command is written.
#[derive(Clone, Copy)]
pub struct Signature {
    /// The ways to write its keywords; the first is the usual one. In `(pr[int]) lower[-words]`, a
    /// word in parentheses may be left out, and a word may stop anywhere in its square brackets.
    pub spellings: &'static [&'static str],
    /// What follows the keywords, in order.
    pub parameters: &'static [Parameter],
}

/// One part of what follows the keywords. Unless a parameter says otherwise, a `;` and a comment
/// may end the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    /// A word, which may be quoted.
    One(Kind),
    /// A word or none.
    Optional(Kind),
    /// One or more words, up to the keyword that follows or the end of the line.
    Many(Kind),
    /// A fixed word.
    Keyword(&'static str),
    /// A fixed word, spelled as a command's is, that means nothing and counts only if more follows.
    Filler(&'static str),
    /// The rest of the line before any comment, or nothing.
    Phrase(Kind),
    /// The whole rest of the line, or nothing. It has no comment.
    Verbatim(Kind),
    /// A file to read, whose name may hold spaces, perhaps after `<`. A `>` ends it if a
    /// [`Parameter::Redirection`] follows.
    Input(Content),
    /// A file to write, perhaps after `>`.
    Output,
    /// As [`Parameter::Output`], or nothing.
    OptionalOutput,
    /// `> FILE`, or nothing.
    Redirection,
    /// A word to look up, which is the whole rest of the line; or `< FILE [> FILE]`; or nothing,
    /// and then each following line up to `END;`.
    Words,
    /// Nothing, and then each following line as a word, up to `0`.
    Choices,
    /// The results that an assertion expects, of which any may start with `#`.
    Results,
    /// A statement that runs over any number of lines to its `;`.
    Body(Form),
    /// Nothing. It marks a command that uses every definition.
    AllDefinitions,
    /// Nothing. It marks a command after which the script is not read.
    EndOfScript,
}

/// What an argument is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A whole number.
    Number,
    /// How many symbols a function sees at once: a whole number from 1 up.
    Window,
    /// The name of a definition, which must exist.
    Name,
    /// The name of a definition, which gets only a warning if it does not exist.
    LenientName,
    /// The name of a definition to forget.
    ForgottenName,
    /// The name of a variable.
    Variable,
    /// The code of a warning.
    Warning,
    /// The value of a variable.
    Value,
    /// The name of a library module.
    Module,
    /// The feature of a flag diacritic.
    FlagFeature,
    /// A symbol.
    Symbol,
    /// `a` or `a:b`, with its quotes and escapes as written.
    Label,
    /// Something that `help` knows.
    Topic,
    /// Free text.
    Text,
    /// A command for the shell.
    ShellCommand,
    /// A word to look up.
    Word,
    /// A word that an assertion expects.
    Result,
    /// A file to read.
    Input(Content),
    /// A file to write.
    Output,
}

/// What a file holds, as far as that matters without running anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Statements.
    Script,
    /// One regular expression.
    Expression,
    /// A lexc lexicon.
    Lexc,
    /// A two-level grammar.
    Twolc,
    /// Saved networks, which become definitions.
    Definitions,
    /// Saved networks.
    Networks,
    /// A table of segments and features.
    Features,
    /// Networks as text, words or pairs.
    Data,
}

impl Kind {
    /// What completes "expected ...".
    pub(super) fn description(self) -> &'static str {
        match self {
            Kind::Number => "a number",
            Kind::Window => "K, the number of symbols that the function sees at once",
            Kind::Name | Kind::LenientName => "the name of a definition",
            Kind::ForgottenName => "a name",
            Kind::Variable => "the name of a variable",
            Kind::Warning => "the code of a warning",
            Kind::Value => "a value",
            Kind::Module => "the name of a module",
            Kind::FlagFeature => "the name of a feature",
            Kind::Symbol => "a symbol",
            Kind::Label => "a label such as `a` or `a:b`",
            Kind::Topic => "a topic",
            Kind::Text => "some text",
            Kind::ShellCommand => "a command for the shell",
            Kind::Word => "a word",
            Kind::Result => "the results, or `???` for none",
            Kind::Input(_) | Kind::Output => "the name of a file",
        }
    }
}

impl Signature {
    /// The usual spelling, written in full.
    pub fn name(&self) -> String {
        self.spellings[0].replace(['(', ')', '[', ']'], "")
    }

    /// Whether it has this parameter.
    pub fn has(&self, parameter: Parameter) -> bool {
        self.parameters.contains(&parameter)
    }

    /// The form of its body, if it runs on to a `;`.
    pub fn form(&self) -> Option<Form> {
        self.parameters
            .iter()
            .find_map(|parameter| match parameter {
                Parameter::Body(form) => Some(*form),
                _ => None,
            })
    }
}
