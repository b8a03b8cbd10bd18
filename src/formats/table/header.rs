//! Tells the header of a pair table from its first pair, and finds the columns that it names.

use super::Row;

/// What a column's name says that it holds, from the upper side to the lower.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Upper,
    /// The upper side, unless a column is named as that.
    Lemma,
    /// The upper side only if nothing else is, since it is more often a translation.
    Gloss,
    /// Whichever side is left.
    Form,
    Lower,
}

/// Terms of the field, which name a column whatever words stand beside them.
const TERMS: [(Role, &str); 5] = [
    (
        Role::Upper,
        "upper input underlying ur uf lexical analysis analyses phonemic",
    ),
    (Role::Lower, "lower output surface sr sf expected phonetic"),
    (Role::Lemma, "lemma lemmata"),
    (Role::Gloss, "gloss glosses"),
    (Role::Form, "wordform"),
];

/// Everyday words, which name a column only without other words: `look out` is data.
const EVERYDAY: [(Role, &str); 4] = [
    (Role::Upper, "in from"),
    (Role::Lemma, "source"),
    (Role::Lower, "out target to"),
    (Role::Form, "form word"),
];

/// Words that may stand beside an everyday one.
const FILLERS: &str = "string text side ipa inflected the";

/// What the first row of a table is.
pub(super) enum Reading {
    Pair,
    /// A pair whose cells both name a column, but not opposite ones: `form,forms`.
    HeaderLike,
    Header {
        /// The columns of the upper and the lower side.
        sides: [usize; 2],
        /// False for two everyday words.
        is_certain: bool,
    },
    /// A header that leaves a choice, with a message that names it.
    Ambiguous(String),
}

#[derive(Clone, Copy)]
struct Column {
    index: usize,
    role: Role,
    is_term: bool,
}

pub(super) fn read(row: &Row) -> Reading {
    let named: Vec<Column> = row.cells().enumerate().filter_map(column).collect();
    match named[..] {
        [] | [_] => Reading::Pair,
        [first, second] if row.filled() == 2 => {
            let [one, other] = [first, second].map(|column| singular(row.cell(column.index)));
            if one == other || (first.role == second.role && first.role != Role::Form) {
                return Reading::HeaderLike;
            }
            let sides = if first.role <= second.role {
                [first, second]
            } else {
                [second, first]
            };
            Reading::Header {
                sides: sides.map(|column| column.index),
                is_certain: first.is_term || second.is_term,
            }
        }
        _ => match choose(row, &named) {
            Ok(sides) => Reading::Header {
                sides,
                is_certain: true,
            },
            Err(message) => Reading::Ambiguous(message),
        },
    }
}

/// The sides of a table that has more columns than those two.
fn choose(row: &Row, named: &[Column]) -> Result<[usize; 2], String> {
    let pick = |side: &str, preferred: &[&[Role]], taken: Option<usize>| {
        let with = |roles: &&[Role]| -> Vec<usize> {
            let columns = named.iter().filter(|column| roles.contains(&column.role));
            columns
                .map(|column| column.index)
                .filter(|&index| Some(index) != taken)
                .collect()
        };
        if let Some(index) = row.cells().position(|cell| cell.eq_ignore_ascii_case(side)) {
            return Ok(index);
        }
        let advice = format!("name that column `{side}`");
        match preferred
            .iter()
            .map(with)
            .find(|found| !found.is_empty())
            .as_deref()
        {
            Some(&[only]) => Ok(only),
            Some(&[one, other, ..]) => Err(format!(
                "either `{}` or `{}` could be the {side} side; {advice}",
                row.cell(one),
                row.cell(other)
            )),
            _ => Err(format!(
                "the header does not say which column is the {side} side; {advice}"
            )),
        }
    };
    let lower = pick("lower", &[&[Role::Lower], &[Role::Form]], None)?;
    let preferred: [&[Role]; 3] = [&[Role::Upper], &[Role::Lemma], &[Role::Gloss, Role::Form]];
    Ok([pick("upper", &preferred, Some(lower))?, lower])
}

fn column((index, cell): (usize, &str)) -> Option<Column> {
    // `word+Pl` is data.
    if cell.contains('+') {
        return None;
    }
    let words = cell
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty());
    let is_among =
        |word: &str, list: &str| list.split(' ').any(|name| singular(name) == singular(word));
    let role_in = |lists: &[(Role, &str)]| {
        let is_named = |(_, list): &&(Role, &str)| words.clone().any(|word| is_among(word, list));
        lists.iter().find(is_named).map(|&(role, _)| role)
    };
    let is_known =
        |word| is_among(word, FILLERS) || EVERYDAY.iter().any(|(_, list)| is_among(word, list));
    let term = role_in(&TERMS);
    let role = term.or_else(|| role_in(&EVERYDAY).filter(|_| words.clone().all(is_known)))?;
    Some(Column {
        index,
        role,
        is_term: term.is_some(),
    })
}

fn singular(word: &str) -> String {
    word.to_lowercase().trim_end_matches('s').to_owned()
}
