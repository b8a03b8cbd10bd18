//! `segment`, `inventory`, `group`, `boundary` and `exception`.

use crate::automaton::Symbol;
use crate::check::rule_slips::lookalike;
use crate::eval::phonology::{inventory, inventory_mut, positions, resolve};
use crate::eval::{Result, Session};
use crate::phonology::{Bundle, Inventory, Origin, Sound};
use crate::syntax::statement::Arguments;
use crate::syntax::{Code, Diagnostic, Span, Word, counted};

fn error(message: String, span: Span) -> Diagnostic {
    Diagnostic::error(Code::Feature, message).at(span)
}

pub(super) fn segment(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let segment = arguments.segment();
    segment.bundle.check_consistent()?;
    let known = inventory(session);
    let names = segment.names.iter().map(|name| {
        let respelled = known
            .segmenter()
            .get(&name.text)
            .filter(|&symbol| known.is_segment(symbol));
        respelled.map_or_else(|| segment_symbol(&known, &name.text, name.span), Ok)
    });
    let names: Vec<Symbol> = names.collect::<Result<_>>()?;
    let base = segment
        .base
        .as_ref()
        .map(|base| declared_segment(&known, base))
        .transpose()?;
    let base = base.and_then(|base| known.bundle(&Sound::Named(base)).cloned());
    drop(known);
    let inventory = inventory_mut(session);
    for feature in &segment.bundle.features {
        let name = &feature.name.text;
        // `0place` takes away a named value, and declares no feature `place` with signs.
        let is_known = !inventory.positions(name).is_empty();
        if feature.value.letter().is_none() && !is_known {
            inventory.declare_feature(name);
        }
    }
    let bundle = resolve(inventory, &segment.bundle)?.impose(&base.unwrap_or_default());
    let segments = names.into_iter().map(|name| (name, bundle.clone()));
    declare(session, segments, Origin::Statement, segment.bundle.span)
}

/// The symbol that a new segment or boundary would be.
fn declarable_symbol(inventory: &Inventory, name: &str, span: Span) -> Result<Symbol> {
    let symbol = inventory.symbols().intern(name);
    if name.is_empty() || !symbol.is_concrete() || symbol == Symbol::BOUNDARY {
        let message = format!("`{name}` is not an ordinary symbol, so it cannot be declared");
        return Err(error(message, span));
    }
    Ok(symbol)
}

pub(super) fn segment_symbol(inventory: &Inventory, name: &str, span: Span) -> Result<Symbol> {
    let symbol = declarable_symbol(inventory, name, span)?;
    if inventory.boundaries().contains(&symbol) {
        let kind = if inventory.is_exception(symbol) {
            "an exception feature"
        } else {
            "a boundary"
        };
        return Err(error(
            format!("`{name}` is {kind}, so it cannot be a segment"),
            span,
        ));
    }
    Ok(symbol)
}

/// The segment that a word names.
pub(super) fn declared_segment(inventory: &Inventory, name: &Word) -> Result<Symbol> {
    let symbol = inventory.segmenter().get(&name.text);
    symbol
        .filter(|&symbol| inventory.is_segment(symbol))
        .ok_or_else(|| {
            let note = match lookalike(&name.text, |name| inventory.segmenter().get(name).is_some())
            {
                Some(meant) => {
                    let codes: Vec<String> = meant
                        .chars()
                        .map(|letter| format!("U+{:04X}", u32::from(letter)))
                        .collect();
                    format!("did you mean `{meant}` ({})?", codes.join(" "))
                }
                None => "`segment aː = a [+long] ;` declares a segment as a variant of another"
                    .to_owned(),
            };
            error(
                format!("`{}` is not a declared segment", name.text),
                name.span,
            )
            .note(note)
        })
}

/// Declares segments, and warns if that gives some of them new features.
pub(super) fn declare(
    session: &mut Session,
    segments: impl Iterator<Item = (Symbol, Bundle)>,
    origin: Origin,
    span: Span,
) -> Result<()> {
    let changed = inventory_mut(session).declare_segments(segments, origin);
    let Some((&first, others)) = changed.split_first() else {
        return Ok(());
    };
    let name = session.symbols.name(first);
    let message = match others.len() {
        0 => format!("the segment `{name}` had other features before"),
        count => format!(
            "`{name}` and {} had other features before",
            counted(count, "more segment")
        ),
    };
    let warning = Diagnostic::warning(Code::RedeclaredSegment, message).at(span);
    session.warn(warning.note("what is already defined keeps the old ones"))
}

pub(super) fn keep_only(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let known = inventory(session);
    let kept = arguments
        .names()
        .iter()
        .map(|name| declared_segment(&known, name));
    let kept: Vec<Symbol> = kept.collect::<Result<_>>()?;
    drop(known);
    let inventory = inventory_mut(session);
    inventory.keep_only(&kept);
    let count = inventory.segments().count();
    session.status(&format!("{}.", counted(count, "segment")))
}

pub(super) fn group(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let [name, members @ ..] = arguments.names().as_slice() else {
        return Ok(());
    };
    let inventory = inventory_mut(session);
    if members.is_empty() {
        let message = format!("the group `{}` has no features", name.text);
        return Err(error(message, name.span).note("it is written `group NAME FEATURE... ;`"));
    }
    if inventory.feature_names().contains(&name.text) {
        let message = format!(
            "`{}` is a feature, so it cannot be the name of a group",
            name.text
        );
        return Err(error(message, name.span).note("the first word is the group's own name"));
    }
    let members = members.iter().map(|member| positions(inventory, member));
    let mut all = members.collect::<Result<Vec<_>>>()?.concat();
    all.sort_unstable();
    all.dedup();
    inventory.declare_group(&name.text, all);
    Ok(())
}

pub(super) fn boundaries(session: &mut Session, arguments: &Arguments) -> Result<()> {
    declare_each(
        session,
        arguments,
        "a boundary",
        Inventory::declare_boundary,
    )
}

pub(super) fn exceptions(session: &mut Session, arguments: &Arguments) -> Result<()> {
    declare_each(
        session,
        arguments,
        "an exception feature",
        Inventory::declare_exception,
    )
}

fn declare_each(
    session: &mut Session,
    arguments: &Arguments,
    kind: &str,
    declare: fn(&mut Inventory, Symbol),
) -> Result<()> {
    let inventory = inventory_mut(session);
    for name in arguments.boundaries() {
        let symbol = declarable_symbol(inventory, &name.text, name.span)?;
        if inventory.is_segment(symbol) {
            let message = format!("`{}` is a segment, so it cannot be {kind}", name.text);
            return Err(error(message, name.span));
        }
        declare(inventory, symbol);
    }
    Ok(())
}
