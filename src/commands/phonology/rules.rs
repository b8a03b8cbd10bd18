//! The `rule` and `search` statements, and what is said about their results.

use crate::automaton::Symbol;
use crate::check::rule_slips::{self, Declarations};
use crate::eval::phonology::{self, Variables, as_meant, inventory, template};
use crate::eval::{Result, Session};
use crate::phonology::{Inventory, Process, Sound};
use crate::plan::Plan;
use crate::syntax::script::phonology::{Matrix, Subrule};
use crate::syntax::statement::Arguments;
use crate::syntax::{Code, Diagnostic, Word};

/// More segments than this are a universal table and not a language's inventory. Most of them
/// never reach a rule, so unnamed results are reported when a word has one, not in advance.
const LARGEST_INVENTORY: usize = 200;
/// How many segments a warning about unnamed results lists.
const MOST_LISTED: usize = 5;
/// How much of a lexicon is searched for a keyboard `g`, which is done for each word.
const ARCS_EXAMINED: usize = 2000;
const NEAREST: &str =
    "declare a segment for it, or `set nearest-segment ON` before the rule to take the nearest";

pub(super) fn rule(session: &mut Session, arguments: &Arguments) -> Result<()> {
    follow_settings(session);
    let rule = arguments.rule();
    let process = phonology::rule(session, rule)?;
    let subrules = rule.ranks.iter().flatten();
    let subrules: Vec<Subrule> = subrules.map(|subrule| as_meant(session, subrule)).collect();
    let declared = Declared(session, process.inventory());
    for slip in rule_slips::find(&subrules, &declared, &session.sources) {
        session.warn(slip)?;
    }
    check_results(session, &process, &rule.name)?;
    define(session, process, &rule.name, arguments)
}

pub(super) fn search(session: &mut Session, arguments: &Arguments) -> Result<()> {
    follow_settings(session);
    let search = arguments.search();
    let process = phonology::search(session, search)?;
    define(session, process, &search.name, arguments)
}

struct Declared<'a>(&'a Session, &'a Inventory);

impl Declarations for Declared<'_> {
    fn is_defined(&self, name: &str) -> bool {
        self.0.definitions.network(name).is_some()
    }

    fn is_class(&self, name: &str) -> bool {
        let network = self.0.definitions.network(name).and_then(Plan::built);
        network.is_some_and(|network| network.arc_count() >= network.state_count())
    }

    fn is_segment(&self, name: &str) -> bool {
        self.1.segmenter().get(name).is_some()
    }

    fn is_feature(&self, name: &str) -> bool {
        !self.1.positions(name).is_empty()
    }

    fn is_boundary(&self, name: &str) -> bool {
        (self.0.symbols.get(name)).is_some_and(|symbol| self.1.boundaries().contains(&symbol))
    }

    fn has_segments(&self) -> bool {
        self.1.segments().next().is_some()
    }

    fn may_match(&self, matrix: &Matrix) -> bool {
        let Declared(session, inventory) = self;
        let entries = matrix.features.iter();
        let letters: Vec<char> = entries.filter_map(|entry| entry.value.letter()).collect();
        let Ok(template) = template(inventory, matrix, Variables::Open(&letters)) else {
            return true;
        };
        let mut sounds =
            (inventory.segments().map(Sound::Named)).chain(session.phonology.made.iter().cloned());
        sounds.any(|sound| {
            inventory
                .bundle(&sound)
                .is_some_and(|bundle| template.can_match(bundle))
        })
    }
}

/// A rule keeps the settings that it was defined under, as it keeps the segments.
fn follow_settings(session: &mut Session) {
    let takes_nearest = session.variables.nearest_segment;
    if inventory(session).takes_nearest != takes_nearest {
        phonology::inventory_mut(session).takes_nearest = takes_nearest;
    }
}

fn define(
    session: &mut Session,
    process: Process,
    name: &Word,
    arguments: &Arguments,
) -> Result<()> {
    if let Process::Schema(schema) = &process
        && process.is_large()
        && schema.declared_instances() > LARGEST_INVENTORY
    {
        let message = format!(
            "over all the declared segments, `{}` has about {} instances",
            name.text,
            schema.declared_instances()
        );
        let note = "`apply down` and `trace down` build only those for their words; for anything else, give a lexicon or an `inventory`";
        session.warn(
            Diagnostic::hint(Code::Notice, message)
                .at(name.span)
                .note(note),
        )?;
    }
    session.define(&name.text, Plan::custom(process).at(arguments.span))
}

/// Warns if the rule turns a declared segment into a bundle that just misses having a name.
fn check_results(session: &mut Session, process: &Process, name: &Word) -> Result<()> {
    let inventory = process.inventory();
    let segments: Vec<Symbol> = inventory.segments().collect();
    if segments.len() > LARGEST_INVENTORY || process.is_large() {
        return Ok(());
    }
    let mut near_misses = indexmap::IndexSet::new();
    for result in process.unnamed_results(&segments) {
        let [source, nearest] =
            [Some(result.source), result.nearest].map(|symbol| Some(session.symbols.name(symbol?)));
        if let (Some(source), Some(nearest)) = (source, nearest) {
            let differences = differences(inventory, &result.result, result.nearest);
            near_misses.insert(format!(
                "for `{source}`, the nearest is `{nearest}`, which has [{differences}]"
            ));
        }
        session.phonology.made.insert(result.result);
    }
    if near_misses.is_empty() {
        return Ok(());
    }
    let message = format!("`{}` can give features that no segment has", name.text);
    let warning = Diagnostic::warning(Code::UnnamedResult, message).at(name.span);
    let notes = near_misses.into_iter().take(MOST_LISTED);
    session.warn(notes.fold(warning, Diagnostic::note).note(NEAREST))
}

/// The values of `nearest` that `result` lacks.
fn differences(inventory: &Inventory, result: &Sound, nearest: Option<Symbol>) -> String {
    let nearest = nearest.map(Sound::Named);
    let bundles = inventory
        .bundle(result)
        .zip(nearest.as_ref().and_then(|sound| inventory.bundle(sound)));
    bundles.map_or_else(String::new, |(own, other)| {
        inventory.spell_differences(own, other)
    })
}

/// Points out what in the results of a word is no declared segment, though it comes close to one.
pub fn check_symbols(session: &mut Session, results: &[String]) -> Result<()> {
    if session.phonology.inventory.is_some() {
        check_keyboard_g(session, results)?;
        check_bundles(session, results)?;
    }
    Ok(())
}

/// A keyboard `g` passes through all rules unchanged if the table has only the IPA's `ɡ`.
fn check_keyboard_g(session: &mut Session, results: &[String]) -> Result<()> {
    let inventory = inventory(session);
    let is_segment = |name: &str| inventory.segmenter().get(name).is_some();
    let (typed, meant) = ("g", "ɡ");
    if !results.iter().any(|result| result.contains(typed))
        || is_segment(typed)
        || !is_segment(meant)
    {
        return Ok(());
    }
    // The glosses of a lexicon are not in IPA, and no rule reads them.
    let steps = session.stack.top()?.plan.leaves();
    let letter = session.symbols.intern(typed);
    let reaches_rules = |first: &Plan| match first.built_any() {
        Some(lexicon) if !first.is_step() => lexicon
            .shape()
            .all_arcs()
            .iter()
            .take(ARCS_EXAMINED)
            .any(|arc| arc.lower == letter),
        _ => first.is_step(),
    };
    if steps.last().and_then(Plan::process).is_none() || !steps.first().is_some_and(reaches_rules) {
        return Ok(());
    }
    let message = format!(
        "a result has the keyboard's `{typed}`, which is not a segment, so no matrix matches it"
    );
    let note =
        format!("write the IPA letter `{meant}`, or declare `segment {typed} = {meant} [] ;`");
    session.warn(Diagnostic::hint(Code::SuspectSymbol, message).note(note))
}

/// Over a universal table, names the nearest segment to the first unnamed bundle in some results.
fn check_bundles(session: &mut Session, results: &[String]) -> Result<()> {
    let Some(result) = results.iter().find(|result| result.contains('{')) else {
        return Ok(());
    };
    let inventory = inventory(session);
    let mut spellings = result
        .split_inclusive('}')
        .filter_map(|piece| piece.get(piece.rfind('{')?..));
    let sound = spellings.find_map(|spelling| inventory.read_unnamed(spelling));
    let Some(sound) = sound.filter(|_| inventory.segments().count() > LARGEST_INVENTORY) else {
        return Ok(());
    };
    let rules = session.stack.top()?.plan.leaves();
    let rules: Vec<_> = rules.iter().filter_map(Plan::process).collect();
    let set = rules
        .iter()
        .rev()
        .find_map(|rule| rule.change_that_gives(&sound));
    let nearest = (inventory.bundle(&sound))
        .and_then(|bundle| inventory.nearest(bundle, &set.unwrap_or_default(), &sound));
    let Some(symbol) = nearest else {
        return Ok(());
    };
    let message = format!(
        "a result has features that no segment has; the nearest is `{}`, which has [{}]",
        session.symbols.name(symbol),
        differences(&inventory, &sound, nearest)
    );
    session.warn(Diagnostic::warning(Code::UnnamedResult, message).note(NEAREST))
}
