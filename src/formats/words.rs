//! Word lists: plain text, and spaced text with multi-character symbols and pairs.

use rustc_hash::FxHashMap;

use crate::automaton::{Network, Symbol, Symbols, WordSet, padded_pairs};

/// Characters below this, which covers the alphabetic scripts, are found in a table.
const TABULATED: usize = 0x2000;

/// Gives each character its symbol, without asking the shared table twice.
pub fn letter_symbols(symbols: &Symbols) -> impl FnMut(char) -> Symbol {
    let mut common = vec![None; TABULATED];
    let mut rare = FxHashMap::default();
    move |letter: char| {
        let slot = common
            .get_mut(letter as usize)
            .unwrap_or_else(|| rare.entry(letter).or_default());
        *slot.get_or_insert_with(|| symbols.intern(letter.encode_utf8(&mut [0; 4])))
    }
}

/// One word on each line, one symbol for each character. Empty lines are skipped.
pub fn read_text(text: &str, symbols: &Symbols) -> Network {
    let mut symbol = letter_symbols(symbols);
    let mut words = WordSet::new();
    let mut start = 0;
    for end in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]) {
        if start < end {
            words.add_word(text[start..end].chars().map(&mut symbol));
        }
        start = end + 1;
    }
    words.finish()
}

/// Symbols are separated by spaces. A line by itself is a word, and two lines together are the
/// upper and lower side of a pair, in which `0` is epsilon and `%0` is the digit.
pub fn read_spaced(text: &str, symbols: &Symbols) -> Network {
    let mut known = FxHashMap::from_iter([("0", Symbol::EPSILON)]);
    let mut symbol = |name| {
        *known.entry(name).or_insert_with(|| {
            match symbols.intern(if name == "%0" { "0" } else { name }) {
                // It could not stand on one side of a pair.
                Symbol::IDENTITY => Symbol::UNKNOWN,
                symbol => symbol,
            }
        })
    };
    let (mut upper, mut lower) = (Vec::new(), Vec::new());
    let mut words = WordSet::new();
    let mut lines = text.lines().map(str::trim_ascii);
    while let Some(first) = lines.find(|line| !line.is_empty()) {
        let second = lines
            .next()
            .filter(|line| !line.is_empty())
            .unwrap_or(first);
        for (side, line) in [(&mut upper, first), (&mut lower, second)] {
            side.clear();
            side.extend(line.split_ascii_whitespace().map(&mut symbol));
        }
        words.add_path(padded_pairs(&upper, &lower));
    }
    words.finish()
}

/// Spaced text as HFST reads it: each line is a word, and no symbol is special.
pub fn read_spaced_lines(text: &str, symbols: &Symbols) -> Network {
    let mut words = WordSet::new();
    for line in text.lines().filter(|line| !line.trim_ascii().is_empty()) {
        words.add_word(
            line.split_ascii_whitespace()
                .map(|name| match symbols.intern(name) {
                    Symbol::UNKNOWN => Symbol::IDENTITY,
                    symbol => symbol,
                }),
        );
    }
    words.finish()
}

/// Whether a list with this character is worth asking for its [`doubts`].
pub fn is_doubtful(letter: char) -> bool {
    matches!(letter, ',' | ';' | '\\') || blank_name(letter).is_some()
}

/// Signs that a word list holds more than its words, one message for each kind.
pub fn doubts(text: &str) -> Vec<String> {
    if text.starts_with("{\\rtf") {
        return vec![
            "this is rich text (RTF), whose markup was read as words; save it as plain text".into(),
        ];
    }
    let (mut padded, mut separated) = (None, None);
    let (mut words, mut separated_words) = (0, 0);
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.is_empty()) {
        let ends = [line.chars().next(), line.chars().next_back()];
        if padded.is_none() {
            padded = ends
                .into_iter()
                .flatten()
                .find_map(blank_name)
                .map(|name| (number, name));
        }
        words += 1;
        // A list of punctuation has the comma as a word of its own.
        if line.ends_with([',', ';']) && line.contains(char::is_alphanumeric) {
            separated.get_or_insert(number);
            separated_words += 1;
        }
    }
    let padded = padded.map(|(line, blank)| {
        format!("line {line} starts or ends with {blank}, which is kept as part of the word")
    });
    // A spreadsheet pads every row. A few such words, as `&amp;` among tokens, are meant.
    let separated = separated.filter(|_| 2 * separated_words >= words).map(|line| {
        format!("line {line} ends with a comma or a semicolon, as a row of a table does; it is kept as part of the word")
    });
    padded.into_iter().chain(separated).collect()
}

fn blank_name(letter: char) -> Option<&'static str> {
    match letter {
        '\u{A0}' | '\u{202F}' => Some("a no-break space"),
        '\u{200B}' | '\u{2060}' | '\u{FEFF}' => Some("a space of zero width"),
        _ => letter.is_whitespace().then_some("a blank"),
    }
}
