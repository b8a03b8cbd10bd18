//! Saving and loading networks.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::str::FromStr;

use super::{Diagnostic, Engine, Error, Network, Result};
use crate::automaton::Symbols;
use crate::automaton::weighted::AnyNetwork;
use crate::commands::write_graph;
use crate::eval::{Entry, System};
use crate::formats::hfst::{self, Payload};
use crate::formats::openfst::{self, Flavour};
use crate::formats::{self, Saved, atomic, att, binary, prolog, text, words};
use crate::plan::Plan;
use crate::syntax::{self, Code, Sources, Span, cannot_read};

/// What a file calls a network that has no name.
const UNNAMED: &str = "net";

/// A format of files. It parses from the name in brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// foma's binary format, which has no place for weights (`foma`).
    Foma,
    /// HFST's binary format (`hfst`).
    Hfst,
    /// HFST's format for optimized lookup (`hfstol`).
    OptimizedLookup,
    /// OpenFst's binary format (`openfst`).
    OpenFst,
    /// AT&T text (`att`).
    Att,
    /// Prolog text (`prolog`).
    Prolog,
    /// A word on each line. It is only read (`words`).
    Words,
    /// Strings of symbols with spaces between them. It is only read (`spaced-text`).
    SpacedText,
    /// A Graphviz graph. It is only written (`dot`).
    Dot,
}

/// Each format with its name and its extensions.
const FORMATS: [(Format, &str, &[&str]); 9] = [
    (Format::Foma, "foma", &[]),
    (Format::Hfst, "hfst", &["hfst"]),
    (Format::OptimizedLookup, "hfstol", &["hfstol"]),
    (Format::OpenFst, "openfst", &["ofst", "openfst"]),
    (Format::Att, "att", &["att"]),
    (Format::Prolog, "prolog", &["prolog", "pl"]),
    (Format::Words, "words", &[]),
    (Format::SpacedText, "spaced-text", &[]),
    (Format::Dot, "dot", &["dot", "gv"]),
];

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Format> {
        let row = FORMATS.iter().find(|row| row.1 == name);
        row.map(|row| row.0).ok_or_else(|| {
            let names = FORMATS.map(|row| row.1).join(", ");
            Error::saying(
                Code::Argument,
                format!("`{name}` is not one of the formats {names}"),
            )
        })
    }
}

impl Format {
    fn of_extension(path: &Path) -> Option<Format> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        let row = FORMATS.iter().find(|row| row.2.contains(&&*extension))?;
        Some(row.0)
    }

    fn is_text(self) -> bool {
        use Format::{Att, Dot, Prolog, SpacedText, Words};
        matches!(self, Att | Prolog | Words | SpacedText | Dot)
    }
}

type Networks = std::result::Result<Vec<Saved<AnyNetwork>>, formats::Error>;

fn read_text(text: &str, format: Format, symbols: &Symbols) -> Networks {
    let unnamed = |network: AnyNetwork| Saved {
        name: String::new(),
        network,
        costs: None,
    };
    Ok(match format {
        Format::Att => att::read(text, att::EPSILON, symbols)?
            .into_iter()
            .map(unnamed)
            .collect(),
        Format::Prolog => prolog::read(text, symbols)?,
        Format::Words => vec![unnamed(words::read_text(text, symbols).into())],
        Format::SpacedText => vec![unnamed(words::read_spaced(text, symbols).into())],
        _ => {
            return Err(formats::Error::File(
                "a drawing cannot be read back".to_owned(),
            ));
        }
    })
}

/// An error that points at the faulty line.
fn faulty_line(name: &str, text: &str, error: formats::Error) -> Error {
    let formats::Error::Line { line, message } = error else {
        return Error::plain(cannot_read(name, error));
    };
    let content = text.lines().nth(line - 1).unwrap_or_default();
    let mut sources = Sources::default();
    let span = Span::new(sources.add_part(name, content, line), 0..content.len());
    Error::located(
        &syntax::Diagnostic::error(Code::Format, message).at(span),
        &sources,
    )
}

fn only(name: impl std::fmt::Display, networks: Vec<Network>) -> Result<Network> {
    let [network] = <[Network; 1]>::try_from(networks).map_err(|all| {
        Error::plain(cannot_read(
            name,
            format!("it holds {} networks, not one", all.len()),
        ))
    })?;
    Ok(network)
}

impl Engine {
    /// The one network of a file. A binary format is recognized by the contents, and AT&T and Prolog
    /// text by the extensions `.att`, `.prolog` and `.pl`.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Network> {
        only(path.as_ref().display(), self.load_all(&path, None)?)
    }

    /// As [`Engine::load`], in a given format. Any binary format stands for them all.
    pub fn load_as(&self, path: impl AsRef<Path>, format: Format) -> Result<Network> {
        only(path.as_ref().display(), self.load_all(&path, Some(format))?)
    }

    /// Every network of a file, in its order. `None` finds the format as [`Engine::load`] does.
    pub fn load_all(&self, path: impl AsRef<Path>, format: Option<Format>) -> Result<Vec<Network>> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let bytes = fs::read(path).map_err(|error| Error::plain(cannot_read(&name, error)))?;
        self.read(&name, bytes, format.or_else(|| Format::of_extension(path)))
    }

    /// The one network of a file's contents. `None` stands for any binary format, and for whatever
    /// [`Network::to_bytes`] gives.
    pub fn from_bytes(&self, bytes: &[u8], format: Option<Format>) -> Result<Network> {
        let format = format.or_else(|| bytes.starts_with(b"network(").then_some(Format::Prolog));
        only("<bytes>", self.read("<bytes>", bytes.to_vec(), format)?)
    }

    fn read(&self, name: &str, bytes: Vec<u8>, format: Option<Format>) -> Result<Vec<Network>> {
        let symbols = &self.context.symbols;
        let unreadable = |error: formats::Error| Error::plain(cannot_read(name, error));
        let (networks, notice) = self.context.guard("the file", || {
            let Some(format) = format.filter(|format| format.is_text()) else {
                return Ok((formats::open(&bytes, symbols).map_err(unreadable)?, None));
            };
            let text::Decoded { text, notice } =
                text::decode(bytes).map_err(|error| unreadable(error.into()))?;
            let networks = read_text(&text, format, symbols);
            Ok((
                networks.map_err(|error| faulty_line(name, &text, error))?,
                notice,
            ))
        })?;
        let notices =
            Vec::from_iter(notice.map(|notice| Diagnostic::notice(format!("{name}: {notice}"))));
        let network = |saved: Saved<AnyNetwork>| {
            let entry = Entry {
                plan: Plan::from(saved.network),
                name: Some(saved.name).filter(|name| name != UNNAMED),
                costs: saved.costs,
            };
            Network::new(&self.context, entry).warning_of(notices.clone())
        };
        Ok(networks.into_iter().map(network).collect())
    }
}

impl Network {
    /// Saves the network in the format of the extension: `.hfst`, `.hfstol`, `.ofst`, `.att`,
    /// `.prolog` or `.dot`. Any other name gets foma's format, or HFST's if there are weights.
    ///
    /// An earlier file is replaced only by a complete one.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let usual = if self.is_weighted()? {
            Format::Hfst
        } else {
            Format::Foma
        };
        self.save_as(&path, Format::of_extension(path.as_ref()).unwrap_or(usual))
    }

    /// As [`Network::save`], in a given format. It fails if the format would change the relation.
    pub fn save_as(&self, path: impl AsRef<Path>, format: Format) -> Result<()> {
        let path = path.as_ref();
        self.with_states(|network| {
            atomic::save(path, |out| self.write(out, network, format)).map_err(|error| {
                Error::saying(
                    Code::Write,
                    format!("cannot write `{}`: {error}", path.display()),
                )
            })
        })
    }

    /// What [`Network::save_as`] would write. `None` picks a format that keeps every weight exact.
    pub fn to_bytes(&self, format: Option<Format>) -> Result<Vec<u8>> {
        self.with_states(|network| {
            let format = format.unwrap_or_else(|| exact_format(&network));
            let mut bytes = Vec::new();
            self.write(&mut bytes, network, format).map_err(|error| {
                Error::saying(Code::Write, format!("cannot write the network: {error}"))
            })?;
            Ok(bytes)
        })
    }

    fn write(
        &self,
        out: &mut dyn Write,
        network: AnyNetwork,
        format: Format,
    ) -> std::result::Result<(), formats::Error> {
        let (name, symbols) = (self.name().unwrap_or(UNNAMED), &self.context.symbols);
        let refuse = |reason: String| Err(formats::Error::File(reason));
        let mut write_hfst = |payload| {
            hfst::write(
                out,
                &hfst::Entry::new(name, network.clone(), payload),
                symbols,
            )
        };
        match format {
            Format::Hfst => write_hfst(Payload::Tropical),
            Format::OptimizedLookup if network.is_weighted() => write_hfst(Payload::WeightedLookup),
            Format::OptimizedLookup => write_hfst(Payload::Lookup),
            Format::Foma => {
                let Some(network) = network.as_unweighted().cloned() else {
                    return refuse(
                        "foma's format has no place for weights; `unweighted` drops them"
                            .to_owned(),
                    );
                };
                let (name, costs) = (name.to_owned(), self.entry.costs.clone());
                binary::write(
                    out,
                    &[Saved {
                        name,
                        network,
                        costs,
                    }],
                    symbols,
                )
            }
            Format::OpenFst => {
                Ok(out.write_all(&openfst::to_bytes(&network, Flavour::Plain, symbols))?)
            }
            Format::Att => match att::lost_symbols(network.shape(), symbols).first() {
                Some(lost) => refuse(format!(
                    "AT&T text cannot say that `?` excludes a symbol that is on no arc, such as \
                     `{lost}`; Prolog and the binary formats can"
                )),
                None => att::write(out, &network, att::EPSILON, symbols),
            },
            Format::Prolog => prolog::write(out, &network, name, symbols),
            Format::Dot => write_graph(out, &network, symbols, None, &System),
            Format::Words | Format::SpacedText => refuse("word lists are only read".to_owned()),
        }
    }
}

/// HFST's format has 32-bit weights, which hold about seven digits. Text holds them all.
fn exact_format(network: &AnyNetwork) -> Format {
    use crate::automaton::weighted::Weight;
    let fits = |weight: Weight| Weight::from_f32(weight.to_f32()) == Ok(weight);
    let state_fits = |state| {
        let weights = network.weights(state).iter().copied();
        weights.chain(network.final_weight(state)).all(fits)
    };
    match !network.is_weighted() || network.shape().states().all(state_fits) {
        true => Format::Hfst,
        false => Format::Prolog,
    }
}
