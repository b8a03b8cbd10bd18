//! Writing networks to files, or as results.

use std::io::Write;
use std::path::Path;

use crate::automaton::Symbols;
use crate::automaton::weighted::AnyNetwork;

use crate::eval::{Entry, Host, Result, Session};
use crate::formats::binary::FOMA_MAX_SYMBOLS;
use crate::formats::{self, Saved, att, hfst, openfst, prolog};
use crate::plan::Plan;
use crate::syntax::statement::{Arguments, Kind};
use crate::syntax::{Code, Diagnostic, Difference, Word};

/// What a file calls a network that has no name.
const UNNAMED: &str = "net";

pub(super) fn save_stack(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let file = arguments.one(Kind::Output);
    session.stack.require(1)?;
    let saved = |entry: &Entry| Saved {
        name: name_of(entry).to_owned(),
        network: entry.plan.build_any(),
        costs: entry.costs.clone(),
    };
    let networks: Vec<_> = session.stack.entries.iter().map(saved).collect();
    save(
        session,
        file,
        &networks,
        &format!("Writing to file {}.", file.text),
    )
}

pub(super) fn save_defined(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let file = arguments.one(Kind::Output);
    let definitions = &session.definitions.networks;
    let built = Plan::build_all_any(&definitions.values().cloned().collect::<Vec<_>>());
    let saved = |(name, network): (&String, AnyNetwork)| Saved {
        name: name.clone(),
        network,
        costs: None,
    };
    let networks: Vec<_> = definitions.keys().zip(built).map(saved).collect();
    save(
        session,
        file,
        &networks,
        &format!("Writing definitions to file {}.", file.text),
    )
}

fn save(
    session: &mut Session,
    file: &Word,
    networks: &[Saved<AnyNetwork>],
    status: &str,
) -> Result<()> {
    let has_weights = networks.iter().any(|saved| saved.network.is_weighted());
    let sizes = networks
        .iter()
        .map(|saved| saved.network.shape().sigma().len());
    if let Some(size) = sizes
        .max()
        .filter(|&size| size > FOMA_MAX_SYMBOLS && !has_weights)
    {
        let message = format!(
            "this network has {size} symbols, and foma and flookup misread more than {FOMA_MAX_SYMBOLS}"
        );
        session.warn(
            Diagnostic::warning(Code::TooManySymbols, message).note("sandhi reads the file right"),
        )?;
    }
    write_file(session, file, |out| {
        if !session.variables.dialect.has(Difference::SavesHfstFiles) {
            return formats::save(out, networks, &session.symbols);
        }
        networks.iter().try_for_each(|Saved { name, network, .. }| {
            let entry = hfst::Entry::new(name, network.clone(), session.variables.hfst_format);
            hfst::write(out, &entry.fitted(), &session.symbols)
        })
    })?;
    if has_weights && networks.iter().any(|saved| saved.costs.is_some()) {
        session.notice("a file with weights has no place for a confusion matrix; `read cmatrix` again after loading it".to_owned());
    }
    session.status(status)
}

fn name_of(entry: &Entry) -> &str {
    entry
        .name
        .as_deref()
        .filter(|name| !name.is_empty())
        .unwrap_or(UNNAMED)
}

pub(super) type Written = std::result::Result<(), formats::Error>;

/// Writes a file atomically.
pub fn write_file(
    session: &Session,
    file: &Word,
    write: impl FnOnce(&mut dyn Write) -> Written,
) -> Result<()> {
    write_file_on(&*session.host, file, write)
}

/// As [`write_file`], for a writer that needs the session.
pub fn write_file_on(
    host: &dyn Host,
    file: &Word,
    write: impl FnOnce(&mut dyn Write) -> Written,
) -> Result<()> {
    host.save(Path::new(&file.text), Box::new(write))
        .map_err(|error| {
            Diagnostic::error(
                Code::Write,
                format!("cannot write `{}`: {error}", file.text),
            )
            .at(file.span)
        })
}

/// Writes to a file, reporting its name between the two parts of `status`, or else as a result.
pub fn write_to(
    session: &mut Session,
    file: Option<&Word>,
    status: [&str; 2],
    write: impl FnOnce(&mut dyn Write, &Symbols) -> Written,
) -> Result<()> {
    let symbols = session.symbols.clone();
    let Some(file) = file else {
        return write(session.out(), &symbols).map_err(|error| match error {
            formats::Error::Io(error) => error.into(),
            error => Diagnostic::error(Code::Write, error.to_string()),
        });
    };
    write_file(session, file, |out| write(out, &symbols))?;
    session.status(&status.join(&file.text))
}

pub(super) fn write_att(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let file = arguments.output();
    let network = session.stack.any_network()?;
    let epsilon = session.variables.att_epsilon.clone();
    write_to(
        session,
        file,
        ["Writing AT&T file: ", ""],
        |out, symbols| att::write(out, &network, &epsilon, symbols),
    )?;
    if let Some(lost) = att::lost_symbols(network.shape(), &session.symbols).first() {
        session.notice(format!(
            "AT&T text cannot say that `?` excludes a symbol that is on no arc, such as `{lost}`; \
             `write prolog` and `save stack` can"
        ));
    }
    Ok(())
}

pub(super) fn write_prolog(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let file = arguments.output();
    let network = session.stack.any_network()?;
    let name = name_of(session.stack.top()?).to_owned();
    write_to(
        session,
        file,
        ["Writing prolog to file '", "'."],
        |out, symbols| prolog::write(out, &network, &name, symbols),
    )
}

pub(super) fn write_openfst(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let (file, network) = (arguments.one(Kind::Output), session.stack.any_network()?);
    write_to(
        session,
        Some(file),
        ["Writing OpenFst file ", "."],
        |out, symbols| {
            Ok(out.write_all(&openfst::to_bytes(
                &network,
                openfst::Flavour::Plain,
                symbols,
            ))?)
        },
    )?;
    if network.shape().is_open() {
        session.notice("OpenFst takes the arcs for unknown symbols for ordinary ones; `close sigma` removes them".to_owned());
    }
    Ok(())
}
