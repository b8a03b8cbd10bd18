//! `print search`.

use crate::eval::{Result, Session};
use crate::phonology::Process;
use crate::syntax::statement::{Arguments, Kind};
use crate::syntax::{Code, Diagnostic};

pub(super) fn print(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let name = arguments.one(Kind::Name);
    let process = session.definition(name)?.process();
    let Some(Process::Search(search)) = process.as_deref() else {
        return Err(Diagnostic::error(
            Code::Argument,
            format!("`{}` was not defined by `search`", name.text),
        )
        .at(name.span));
    };
    let report = search.report();
    let visible = report.visible.len();
    let free = report.free_in_licenser;
    let states: Vec<usize> = [0].into_iter().chain(free).collect();
    let arcs: Vec<usize> = states.iter().map(|exponent| exponent + visible).collect();
    let counts = [
        amount(visible.to_string(), "visible feature", "s"),
        amount(sum_of_powers(&[visible]), "class", "es"),
        amount(sum_of_powers(&states), "state", "s"),
        amount(sum_of_powers(&arcs), "arc", "s"),
    ];
    writeln!(session.out(), "{}: {}.", name.text, counts.join(", "))?;
    Ok(writeln!(
        session.out(),
        "Visible: {{{}}}",
        report.visible.join(" ")
    )?)
}

fn amount(number: String, noun: &str, plural: &str) -> String {
    format!("{number} {noun}{}", if number == "1" { "" } else { plural })
}

/// The sum of these powers of 3, written as such if it is too large to work out.
fn sum_of_powers(exponents: &[usize]) -> String {
    let power = |exponent: usize| 3u128.checked_pow(exponent.try_into().ok()?);
    let sum = exponents
        .iter()
        .try_fold(0u128, |sum, &exponent| sum.checked_add(power(exponent)?));
    let term = |&exponent: &usize| {
        if exponent == 0 {
            "1".to_owned()
        } else {
            format!("3^{exponent}")
        }
    };
    sum.map_or_else(
        || exponents.iter().map(term).collect::<Vec<_>>().join(" + "),
        |sum| sum.to_string(),
    )
}
