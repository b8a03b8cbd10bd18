//! The programs that compile lexicons, two-level rules and regular expressions.

use super::combine::{FLAG_IS_EPSILON, XEROX_COMPOSITION, flag_is_epsilon};
use super::options::{ENCODE_WEIGHTS, FORMAT, File, Inputs, flag, valued};
use super::{Job, Program};
use crate::automaton::Symbol;
use crate::automaton::weighted::AnyNetwork;
use crate::eval::Result;
use crate::formats::hfst::{Entry, Payload};
use crate::syntax::{Code, Diagnostic, SourceId, Span, script};
use crate::xerox::{lexc, twolc};

pub const PROGRAMS: &[Program] = &[
    Program {
        names: &["hfst-lexc"],
        about: "Compiles lexc files as one lexicon",
        inputs: Inputs::Many,
        switches: &[
            FORMAT,
            flag(
                'A',
                "alignStrings",
                "Pair equal symbols of the two sides of an entry",
            ),
            flag(
                'F',
                "withFlags",
                "Mark each way into a lexicon with a flag @P.LEXNAME.name@",
            ),
            flag('W', "Werror", "Fail on the faults that HFST warns of"),
            valued(
                ' ',
                "warning",
                "KIND",
                "Also written -WKIND: all, error, a kind of fault, or no- and a kind",
            ),
            XEROX_COMPOSITION,
            FLAG_IS_EPSILON,
            ENCODE_WEIGHTS,
        ],
        run: compile_lexc,
    },
    Program {
        names: &["hfst-twolc"],
        about: "Compiles two-level rules to a stream with a network for each",
        inputs: Inputs::One,
        switches: &[
            FORMAT,
            flag('R', "resolve", "Resolve left-arrow conflicts"),
            flag(
                'D',
                "dont-resolve-right",
                "Do not resolve right-arrow conflicts",
            ),
        ],
        run: compile_twolc,
    },
    Program {
        names: &["hfst-regexp2fst"],
        about: "Compiles regular expressions",
        inputs: Inputs::One,
        switches: &[
            FORMAT,
            flag('j', "disjunct", "Write their union, not a network for each"),
            flag('l', "line", "Each line is an expression (the default)"),
            flag('S', "semicolon", "Each expression ends in a semicolon"),
            valued('e', "epsilon", "SYMBOL", "Read this symbol as epsilon too"),
            flag(
                'M',
                "do-not-minimize",
                "No effect: a minimal network is deterministic",
            ),
            XEROX_COMPOSITION,
            FLAG_IS_EPSILON,
            ENCODE_WEIGHTS,
        ],
        run: compile_expressions,
    },
];

/// The faults that HFST warns of, under the names of its `-W` options.
const LEXC_FAULTS: [(&str, &[Code]); 6] = [
    ("missing-lexicons", &[Code::UndefinedLexicon]),
    ("unused-lexicons", &[Code::UnusedLexicon]),
    ("repeated-lexicons", &[Code::RepeatedLexicon]),
    ("one-sided-flags", &[Code::UnpairedFlag]),
    ("missing-alphabets", &[]),
    ("unnecessary-escapes", &[]),
];

/// Which faults `-W` asks to look for, and which are then errors.
fn lexc_faults(job: &Job, options: &mut lexc::Options) -> Result<()> {
    let mut is_fatal = job.given.has("Werror");
    let (mut asked, mut waived): (Vec<Code>, Vec<Code>) = Default::default();
    let all = || {
        LEXC_FAULTS
            .iter()
            .flat_map(|(_, codes)| codes.iter().copied())
            .chain([Code::KeywordCase])
    };
    for kind in job.given.texts("warning")? {
        let name = kind.strip_prefix("no-").unwrap_or(kind);
        let list = if name == kind {
            &mut asked
        } else {
            &mut waived
        };
        match LEXC_FAULTS.iter().find(|(known, _)| *known == name) {
            Some((_, codes)) => list.extend(*codes),
            None if name == "all" => list.extend(all()),
            None if name == "error" => is_fatal = name == kind,
            None => {
                return Err(super::options::misuse(format!(
                    "sandhi's hfst-lexc has no option `-W{kind}`"
                )));
            }
        }
    }
    options.checked = all()
        .filter(|code| (is_fatal || asked.contains(code)) && !waived.contains(code))
        .collect();
    if is_fatal {
        options.fatal.clone_from(&options.checked);
    }
    Ok(())
}

/// Applies the options that say how expressions compose.
fn set_composition(job: &mut Job, is_xerox: bool) -> Result<()> {
    job.session.variables.flag_is_epsilon = flag_is_epsilon(job)?;
    job.session.variables.xerox_composition =
        job.given.truth("xerox-composition")?.unwrap_or(is_xerox);
    Ok(())
}

fn compile_lexc(job: &mut Job) -> Result<()> {
    let payload = job.given.format()?;
    set_composition(job, true)?;
    let mut options = lexc::Options {
        aligns: job.given.has("alignStrings"),
        marks_lexicons: job.given.has("withFlags"),
        weights: payload.has_weights(),
        ..lexc::Options::default()
    };
    lexc_faults(job, &mut options)?;
    // Whoever chose a format without weights has asked for them to be dropped.
    job.session.show_warnings(Code::IgnoredWeight, false);
    let mut files = job.given.operands();
    if files.is_empty() {
        files.push(File::default());
    }
    let texts = files.iter().map(|file| job.read_source(file));
    let texts = texts.collect::<Result<Vec<_>>>()?;
    let mut network = lexc::compile(&mut job.session, &texts, options)?;
    if !network.shape().is_open() {
        // Builds make filters from the alphabet, which HFST limits to the symbols of the words.
        network = network.compact_sigma();
    }
    job.write([Entry::new(format!("lexc({})", files[0]), network, payload)])
}

fn compile_twolc(job: &mut Job) -> Result<()> {
    let payload = job.given.format()?;
    let options = twolc::Options {
        resolves_left: job.given.has("resolve"),
        resolves_right: !job.given.has("dont-resolve-right"),
    };
    let source = job.read_source(&job.input()?)?;
    let rules = twolc::compile_apart(&mut job.session, source, options)?.into_iter();
    job.write(
        rules.map(|(title, network)| Entry::new(format!("\"{title}\""), network.into(), payload)),
    )
}

fn expressions(job: &mut Job, source: SourceId) -> Result<Vec<AnyNetwork>> {
    let text = job.session.sources.text(source);
    let mut networks = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let line_end = text[start..]
            .find('\n')
            .filter(|_| !job.given.has("semicolon"));
        let span = Span::new(
            source,
            start..line_end.map_or(text.len(), |length| start + length),
        );
        if !script::has_token(&text[span.range()]) {
            start = span.range().end + 1;
            continue;
        }
        let parsed = script::parse_expression(&text, span, job.session.variables.dialect);
        start = parsed.end;
        let expression = job.session.accept(parsed)?;
        networks.push(job.session.evaluate(&expression)?.build_any());
    }
    Ok(networks)
}

fn compile_expressions(job: &mut Job) -> Result<()> {
    let (payload, file) = (job.given.format()?, job.input()?);
    set_composition(job, payload == Payload::Foma)?;
    let source = job.read_source(&file)?;
    let mut networks = expressions(job, source)?;
    if networks.is_empty() {
        return Err(Diagnostic::error(
            Code::Syntax,
            format!("`{file}` has no expression"),
        ));
    }
    if job.given.has("disjunct") {
        networks = vec![AnyNetwork::union_all(&networks)];
    }
    if let Some(name) = job.given.text("epsilon")?.filter(|&name| name != "0") {
        let epsilon = job.symbols().intern(name);
        for network in &mut networks {
            *network = network.substitute_symbol(epsilon, Symbol::EPSILON);
        }
    }
    job.write(
        networks
            .into_iter()
            .map(|network| Entry::new(format!("xre({file})"), network, payload)),
    )
}
