//! `print search` and `compile search`.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::eval::{Result, Session};
use crate::phonology::Process;
use crate::phonology::search::{Direction, Search};
use crate::plan::Plan;
use crate::syntax::statement::{Arguments, Kind};
use crate::syntax::{Code, Diagnostic, Word};

fn search(session: &Session, name: &Word) -> Result<Arc<Search>> {
    let reason = match session.definition(name)?.process().as_deref() {
        Some(Process::Search(search)) => return Ok(Arc::clone(search)),
        Some(Process::Schema(schema)) if schema.is_search() => {
            "has no compressed transducer: that needs one matrix in each of `inr` and `trm`, and one bundle in `out`"
        }
        _ => "was not defined by `search`",
    };
    Err(Diagnostic::error(Code::Argument, format!("`{}` {reason}", name.text)).at(name.span))
}

pub(super) fn print(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let name = arguments.one(Kind::Name);
    let report = search(session, name)?.report();
    let (names, classes): (Vec<String>, Vec<usize>) = report.visible.into_iter().unzip();
    let licensed = [report.licensing.as_slice(), &classes].concat();
    let counts = [
        amount(names.len().to_string(), "visible feature", "s"),
        amount(sum_of_products(&[&classes]), "class", "es"),
        amount(sum_of_products(&[&[], &report.licensing]), "state", "s"),
        amount(sum_of_products(&[&classes, &licensed]), "arc", "s"),
    ];
    writeln!(session.out(), "{}: {}.", name.text, counts.join(", "))?;
    Ok(writeln!(session.out(), "Visible: {{{}}}", names.join(" "))?)
}

pub(super) fn compile(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let search = search(session, arguments.one(Kind::Name))?;
    if search.direction == Direction::Right {
        session.notice("the search looks to the right, so this transducer reads a word from its end; `reverse net` turns it round");
    }
    session.push(Plan::from(search.compressed()))
}

fn amount(number: String, noun: &str, plural: &str) -> String {
    format!("{number} {noun}{}", if number == "1" { "" } else { plural })
}

/// The sum of some products, written with powers if it is too large to work out.
fn sum_of_products(products: &[&[usize]]) -> String {
    let products = products.iter().filter(|factors| !factors.contains(&0));
    let value = |factors: &[usize]| {
        (factors.iter()).try_fold(1u128, |product, &factor| {
            product.checked_mul(factor as u128)
        })
    };
    let sum = (products.clone()).try_fold(0u128, |sum, factors| sum.checked_add(value(factors)?));
    let as_powers = |factors: &&[usize]| {
        let mut exponents: BTreeMap<usize, usize> = BTreeMap::new();
        for &factor in factors.iter().filter(|&&factor| factor > 1) {
            *exponents.entry(factor).or_default() += 1;
        }
        let powers = exponents
            .iter()
            .map(|(base, exponent)| format!("{base}^{exponent}"));
        powers
            .reduce(|product, power| format!("{product} × {power}"))
            .unwrap_or("1".to_owned())
    };
    sum.map_or_else(
        || products.map(as_powers).collect::<Vec<_>>().join(" + "),
        |sum| sum.to_string(),
    )
}
