//! The section of a saved file that lists states and arcs, which is most of the work of loading.

use super::read::{Parsed, TRUNCATED};
use crate::automaton::{Builder, Network, Rows, StateId, Symbol, Transition};
use crate::formats::draft::check_label;

const BAD_STATE: &str = "a state has a bad number";

/// The states read so far.
pub(super) struct States<'a> {
    /// The symbols by their numbers in the file.
    alphabet: &'a [Option<Symbol>],
    /// One row for each line that names a state. In a usual file that is each state in turn.
    rows: Rows,
    /// The rows that are not those of the state with their number, each with its state.
    misplaced: Vec<(StateId, StateId)>,
    /// Whether the open row is final; `None` before the first.
    is_final: Option<bool>,
    last_target: StateId,
}

impl<'a> States<'a> {
    pub(super) fn new(alphabet: &'a [Option<Symbol>]) -> Self {
        States {
            alphabet,
            rows: Rows::default(),
            misplaced: Vec::new(),
            is_final: None,
            last_target: StateId::START,
        }
    }

    /// Takes lines off `text`, and says whether they included the last of the section.
    pub(super) fn parse(&mut self, text: &mut &[u8]) -> Parsed<bool> {
        let symbol = |number: i64| {
            let known = usize::try_from(number)
                .ok()
                .and_then(|number| *self.alphabet.get(number)?);
            known.ok_or("an arc has a symbol that is not in the alphabet")
        };
        let state = |number: i64| {
            let index = u32::try_from(number)
                .ok()
                .filter(|&index| index < u32::MAX - 1);
            index
                .map(|index| StateId::new(index as usize))
                .ok_or(BAD_STATE)
        };
        let mut fields = [0; 5];
        loop {
            let (header, upper, lower, target) = match *numbers(text, &mut fields)? {
                [both, target] => (None, both, both, target),
                [upper, lower, target] => (None, upper, lower, target),
                [-1, _, _, _, _] => return Ok(true),
                [number, both, target, is_final] => (Some((number, is_final)), both, both, target),
                [number, upper, lower, target, is_final] => {
                    (Some((number, is_final)), upper, lower, target)
                }
                _ => return Err("an arc is incomplete"),
            };
            if let Some((number, is_final)) = header {
                if let Some(was_final) = self.is_final.replace(is_final == 1) {
                    self.rows.end_state(was_final);
                }
                let (row, state) = (StateId::new(self.rows.state_count()), state(number)?);
                if row != state {
                    self.misplaced.push((row, state));
                }
            }
            if target != -1 {
                let (upper, lower, target) = (symbol(upper)?, symbol(lower)?, state(target)?);
                check_label(upper, lower)?;
                self.is_final.ok_or("an arc has no state")?;
                self.rows.push(Transition::new(upper, lower, target));
                self.last_target = self.last_target.max(target);
            }
            if text.is_empty() {
                return Ok(false);
            }
        }
    }

    /// The network. Each state takes a line, so `bytes` of text bound the numbers that can be right.
    pub(super) fn finish(mut self, bytes: usize) -> Parsed<Network> {
        const MISSING: &str = "an arc leads to a state that is not there";
        self.rows.end_state(self.is_final == Some(true));
        let sigma = self.alphabet.iter().flatten().copied();
        if self.misplaced.is_empty() {
            let is_whole = self.last_target.index() < self.rows.state_count();
            return is_whole
                .then(|| self.rows.finish_within(sigma))
                .ok_or(MISSING);
        }
        let mut builder = Builder::new();
        sigma.for_each(|symbol| builder.declare(symbol));
        let mut misplaced = self.misplaced.into_iter().peekable();
        for row in (0..self.rows.state_count()).map(StateId::new) {
            let state = misplaced
                .next_if(|entry| entry.0 == row)
                .map_or(row, |entry| entry.1);
            if state.index() >= bytes {
                return Err(BAD_STATE);
            }
            while builder.state_count() <= state.index() {
                builder.add_state();
            }
            if self.rows.is_final(row) {
                builder.set_final(state);
            }
            for arc in self.rows.arcs(row) {
                builder.add_arc(state, arc.upper, arc.lower, arc.target);
            }
        }
        let is_whole = self.last_target.index() < builder.state_count();
        is_whole.then(|| builder.finish()).ok_or(MISSING)
    }
}

/// Takes a line of integers off `text`.
#[inline]
fn numbers<'f>(text: &mut &[u8], fields: &'f mut [i64; 5]) -> Parsed<&'f [i64]> {
    const BAD: &str = "a line is not made of numbers";
    const MAX_DIGITS: usize = 10;
    let mut at = 0;
    for count in 0..fields.len() {
        let negative = text.get(at) == Some(&b'-');
        at += usize::from(negative);
        let (start, mut value) = (at, 0i64);
        let after = loop {
            let byte = *text.get(at).ok_or(TRUNCATED)?;
            at += 1;
            if !byte.is_ascii_digit() {
                break byte;
            }
            value = value.wrapping_mul(10).wrapping_add(i64::from(byte - b'0'));
        };
        if !(1..=MAX_DIGITS).contains(&(at - start - 1)) {
            return Err(BAD);
        }
        fields[count] = if negative { -value } else { value };
        match after {
            b' ' => {}
            b'\n' => {
                *text = &text[at..];
                return Ok(&fields[..=count]);
            }
            _ => return Err(BAD),
        }
    }
    Err(BAD)
}
