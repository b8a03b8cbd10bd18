//! The one decoder for every file and stream that a user supplies.
//!
//! The result is UTF-8 with `\n` line ends and no byte-order mark at the start of any line, where
//! joining files leaves them. UTF-16 is recognized by its mark or by its zero bytes. A line that is not UTF-8 is read as Windows-1252, which includes
//! Latin-1; deciding line by line lets a stream be decoded as it arrives, and keeps one stray byte
//! in a comment from garbling a whole grammar.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Read};

use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::{memchr, memchr_iter, memmem, memrchr2};

use crate::automaton::limits;

const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// This much of the start of a file decides whether it is UTF-16.
const SNIFFED_BYTES: usize = 4096;

/// A decoded file.
#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    /// Set when the encoding was guessed, which the user should be told.
    pub notice: Option<Notice>,
}

/// Says what had to be guessed, by the first line of each kind. Lines count from 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Notice {
    /// A line that was read as Windows-1252.
    pub not_utf_8: Option<usize>,
    /// A line whose zero bytes were left out.
    pub zero_bytes: Option<usize>,
}

impl Notice {
    fn if_any(self) -> Option<Notice> {
        (self != Notice::default()).then_some(self)
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.not_utf_8 {
            write!(
                f,
                "line {line} is not UTF-8 and was read as Windows-1252 (Latin-1); "
            )?;
        }
        if let Some(line) = self.zero_bytes {
            write!(
                f,
                "line {line} holds zero bytes (NUL, or UTF-16 among UTF-8), which were left out; "
            )?;
        }
        write!(f, "if that is wrong, save the file as UTF-8")
    }
}

/// Decodes the whole of a file. Clean UTF-8 is not copied. Data that is not text is refused.
pub fn decode(mut bytes: Vec<u8>) -> io::Result<Decoded> {
    refuse_known_binary(&bytes)?;
    if let Some(encoding) = utf_16_flavour(&bytes) {
        let (text, damaged) = encoding.decode_with_bom_removal(&bytes);
        if damaged {
            return Err(not_text(
                "it starts as UTF-16 but is damaged; save it as UTF-8",
            ));
        }
        bytes = text.into_owned().into_bytes();
    }
    if let Some(line) = first_binary_line(&bytes) {
        return Err(not_text(&format!(
            "line {line} holds zero bytes, so it is not text in UTF-8 or UTF-16"
        )));
    }
    Ok(decode_lines(bytes))
}

/// Decodes a stream in blocks of whole lines, without waiting for more than one line.
pub struct Blocks<R> {
    source: R,
    buffer: Vec<u8>,
    state: Stream,
    /// The start of a line whose end has not arrived.
    pending: Vec<u8>,
    /// The last block ended in `\r`, so a `\n` that comes next is part of that line end.
    after_return: bool,
    lines: usize,
    /// What earlier blocks have said.
    told: Notice,
}

enum Stream {
    Start,
    Bytes,
    Utf16(Decoder),
    End,
}

impl<R: Read> Blocks<R> {
    /// Reads `source` at most `size` bytes at a time.
    pub fn new(source: R, size: usize) -> Self {
        Self {
            source,
            buffer: vec![0; size],
            state: Stream::Start,
            pending: Vec::new(),
            after_return: false,
            lines: 0,
            told: Notice::default(),
        }
    }

    /// Reads at most `size` bytes at a time from now on, which must not be zero.
    pub fn resize(&mut self, size: usize) {
        self.buffer.resize(size, 0);
    }

    /// The lines that have arrived, or `None` at the end. Each kind of notice is given once.
    pub fn next_block(&mut self) -> io::Result<Option<Decoded>> {
        loop {
            let searched = if matches!(self.state, Stream::Start) {
                0
            } else {
                self.pending.len()
            };
            limits::reserve(self.pending.len());
            self.fill()?;
            let end = match self.state {
                Stream::Start => continue,
                Stream::End if self.pending.is_empty() => return Ok(None),
                Stream::End => self.pending.len(),
                _ => match memrchr2(b'\n', b'\r', &self.pending[searched..]) {
                    Some(last) => searched + last + 1,
                    None => continue,
                },
            };
            let rest = self.pending.split_off(end);
            let block = std::mem::replace(&mut self.pending, rest);
            return Ok(Some(self.finish(block)));
        }
    }

    fn fill(&mut self) -> io::Result<()> {
        if matches!(self.state, Stream::End) {
            return Ok(());
        }
        let count = loop {
            match self.source.read(&mut self.buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        let bytes = &self.buffer[..count];
        match &mut self.state {
            Stream::Utf16(decoder) => transcode(decoder, bytes, count == 0, &mut self.pending),
            _ => self.pending.extend_from_slice(bytes),
        }
        let enough = self.pending.len() >= 4 || self.pending.ends_with(b"\n") || count == 0;
        if matches!(self.state, Stream::Start) && enough {
            self.choose_encoding()?;
        }
        if count == 0 {
            self.state = Stream::End;
        }
        Ok(())
    }

    fn choose_encoding(&mut self) -> io::Result<()> {
        refuse_known_binary(&self.pending)?;
        self.state = Stream::Bytes;
        if let Some(encoding) = utf_16_flavour(&self.pending) {
            let mut decoder = encoding.new_decoder_with_bom_removal();
            transcode(
                &mut decoder,
                &std::mem::take(&mut self.pending),
                false,
                &mut self.pending,
            );
            self.state = Stream::Utf16(decoder);
        }
        Ok(())
    }

    fn finish(&mut self, mut bytes: Vec<u8>) -> Decoded {
        let after_return = std::mem::replace(&mut self.after_return, bytes.ends_with(b"\r"));
        if after_return && bytes.starts_with(b"\n") {
            bytes.remove(0);
        }
        let Decoded { text, notice } = decode_lines(bytes);
        let notice = notice.and_then(|found| {
            let once = |line: Option<usize>, told: &mut Option<usize>| {
                let line = line.filter(|_| told.is_none())?;
                Some(*told.insert(self.lines + line))
            };
            let news = Notice {
                not_utf_8: once(found.not_utf_8, &mut self.told.not_utf_8),
                zero_bytes: once(found.zero_bytes, &mut self.told.zero_bytes),
            };
            news.if_any()
        });
        self.lines += memchr_iter(b'\n', text.as_bytes()).count();
        Decoded { text, notice }
    }
}

fn transcode(decoder: &mut Decoder, bytes: &[u8], last: bool, out: &mut Vec<u8>) {
    let room = decoder
        .max_utf8_buffer_length(bytes.len())
        .unwrap_or_default();
    let mut text = String::with_capacity(room);
    // With that much room, all the input is consumed.
    let _ = decoder.decode_to_string(bytes, &mut text, last);
    out.extend_from_slice(text.as_bytes());
}

fn not_text(reason: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, reason)
}

/// Names the files that people most often mistake for text.
fn refuse_known_binary(bytes: &[u8]) -> io::Result<()> {
    let reason = match bytes {
        [0x1F, 0x8B, ..] => {
            "it is compressed, not text; if it is a compiled network, use `load stack`"
        }
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            "it is a spreadsheet or a document, not text; export it as CSV or plain text"
        }
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => "it is UTF-32; save it as UTF-8",
        _ => return Ok(()),
    };
    Err(not_text(reason))
}

/// Without a mark, the zero halves of spaces, line ends and Latin letters give UTF-16 away.
fn utf_16_flavour(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] => return Some(UTF_16LE),
        [0xFE, 0xFF, ..] => return Some(UTF_16BE),
        _ => {}
    }
    let sample = &bytes[..bytes.len().min(SNIFFED_BYTES)];
    let units = sample.chunks_exact(2);
    let zeros = |half: usize| units.clone().filter(|unit| unit[half] == 0).count();
    let (first, second) = (zeros(0), zeros(1));
    // Even text in other scripts has a space or a line end in every 32 characters.
    let dominates = |many: usize, few: usize| many > 4 * few && many * 32 >= units.len();
    let (encoding, line_end) = if dominates(second, first) {
        (UTF_16LE, [b'\n', 0])
    } else {
        dominates(first, second).then_some((UTF_16BE, [0, b'\n']))?
    };
    let wide_lines = units.filter(|unit| *unit == line_end).count();
    let narrow_lines = sample
        .split(|&byte| byte == b'\n')
        .map(trim_zeros)
        .filter(|line| line.len() > 1 && is_printable(line) && str::from_utf8(line).is_ok())
        .count();
    (narrow_lines < wide_lines.max(1)).then_some(encoding)
}

fn is_printable(bytes: &[u8]) -> bool {
    bytes
        .iter()
        .all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace())
}

/// A line without its line end, and without the zero bytes around it.
fn trim_zeros(line: &[u8]) -> &[u8] {
    let is_text = |byte: &u8| !matches!(byte, 0 | b'\r' | b'\n');
    let start = line.iter().position(is_text).unwrap_or(0);
    &line[start..line.iter().rposition(is_text).map_or(0, |last| last + 1)]
}

/// The first line whose zero bytes neither pad text nor are the upper halves of UTF-16.
fn first_binary_line(bytes: &[u8]) -> Option<usize> {
    memchr(0, bytes)?;
    let is_text = |line: &[u8]| {
        let line = trim_zeros(strip_utf_16_mark(line));
        is_printable(line)
            || line
                .chunks(2)
                .all(|unit| is_printable(&unit[..1]) && unit.get(1).is_none_or(|&high| high == 0))
    };
    let mut lines = bytes.split(|&byte| byte == b'\n');
    Some(lines.position(|line| line.contains(&0) && !is_text(line))? + 1)
}

fn strip_utf_16_mark(line: &[u8]) -> &[u8] {
    match line {
        [0xFF, 0xFE, rest @ ..] | [0xFE, 0xFF, rest @ ..] => rest,
        _ => line,
    }
}

/// Leaves zero bytes out, and gives the first line that had some.
fn drop_zeros(bytes: &mut Vec<u8>) -> Option<usize> {
    let first = memchr_iter(b'\n', &bytes[..memchr(0, bytes)?]).count() + 1;
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    *bytes = lines
        .flat_map(strip_utf_16_mark)
        .copied()
        .filter(|&byte| byte != 0)
        .collect();
    Some(first)
}

/// Within a line the mark stays, since a tokenizer may have it as a symbol.
fn drop_marks(bytes: &mut Vec<u8>) {
    if memmem::find(bytes, UTF_8_MARK).is_none() {
        return;
    }
    let mut kept = Vec::with_capacity(bytes.len());
    for mut line in bytes.split_inclusive(|&byte| byte == b'\n') {
        while let Some(rest) = line.strip_prefix(UTF_8_MARK) {
            line = rest;
        }
        kept.extend_from_slice(line);
    }
    *bytes = kept;
}

/// Turns `\r\n` and a lone `\r` into `\n`.
fn normalize_line_ends(bytes: &mut Vec<u8>) {
    if memchr(b'\r', bytes).is_none() {
        return;
    }
    let mut previous = 0;
    bytes.retain_mut(|byte| {
        let second_half = previous == b'\r' && *byte == b'\n';
        previous = *byte;
        if *byte == b'\r' {
            *byte = b'\n';
        }
        !second_half
    });
}

fn decode_lines(mut bytes: Vec<u8>) -> Decoded {
    let mut notice = Notice {
        not_utf_8: None,
        zero_bytes: drop_zeros(&mut bytes),
    };
    normalize_line_ends(&mut bytes);
    drop_marks(&mut bytes);
    let text = String::from_utf8(bytes).unwrap_or_else(|error| {
        let lines = error.as_bytes().split_inclusive(|&byte| byte == b'\n');
        let decode = |(number, line)| {
            if str::from_utf8(line).is_err() {
                notice.not_utf_8.get_or_insert(number);
            }
            decode_line(line)
        };
        (1..).zip(lines).map(decode).collect()
    });
    Decoded {
        text,
        notice: notice.if_any(),
    }
}

/// UTF-8 if it is that, and otherwise Windows-1252.
pub(super) fn decode_line(line: &[u8]) -> Cow<'_, str> {
    str::from_utf8(line).map_or_else(
        |_| WINDOWS_1252.decode_without_bom_handling(line).0,
        Cow::from,
    )
}
