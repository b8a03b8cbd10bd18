//! Text that is copied in blocks of a fixed size, which needs no call and no branch on its length.

use std::ops::Range;

/// Most results are no longer than this.
const BLOCK: usize = 128;

/// Most of what one edge writes is no longer than this.
pub const SMALL_BLOCK: usize = 32;

/// Some text, and whatever follows it in memory.
#[derive(Clone, Copy, Debug, Default)]
pub struct Padded<'a> {
    bytes: &'a [u8],
    length: usize,
}

impl<'a> From<&'a [u8]> for Padded<'a> {
    #[inline]
    fn from(bytes: &'a [u8]) -> Self {
        let length = bytes.len();
        Padded { bytes, length }
    }
}

impl<'a> Padded<'a> {
    /// The text alone.
    #[inline]
    pub fn exact(self) -> &'a [u8] {
        &self.bytes[..self.length]
    }
}

/// Growing text, with room for a block after its end.
#[derive(Debug, Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    length: usize,
}

impl Buffer {
    #[inline]
    pub fn len(&self) -> usize {
        self.length
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        self.length = self.length.min(length);
    }

    #[inline]
    pub fn get(&self, range: Range<usize>) -> Padded<'_> {
        Padded {
            bytes: &self.bytes[range.start..],
            length: range.end - range.start,
        }
    }

    /// Appends text that is likely to be short.
    #[inline(always)]
    pub fn push_short(&mut self, text: Padded) {
        self.push_in::<SMALL_BLOCK>(text);
    }

    #[inline(always)]
    pub fn push(&mut self, text: Padded) {
        self.push_in::<BLOCK>(text);
    }

    #[inline(always)]
    fn push_in<const SIZE: usize>(&mut self, text: Padded) {
        if text.length <= SIZE
            && let Some(block) = text.bytes.first_chunk::<SIZE>()
            && let Some(room) = self.bytes.get_mut(self.length..self.length + SIZE + BLOCK)
        {
            room[..SIZE].copy_from_slice(block);
            self.length += text.length;
        } else {
            self.push_exact(text.exact());
        }
    }

    #[inline(never)]
    pub fn push_exact(&mut self, text: &[u8]) {
        let end = self.length + text.len();
        if self.bytes.len() < end + 2 * BLOCK {
            self.bytes.resize(end + 4 * BLOCK, 0);
        }
        self.bytes[self.length..end].copy_from_slice(text);
        self.length = end;
    }
}

impl std::ops::Index<Range<usize>> for Buffer {
    type Output = [u8];

    #[inline]
    fn index(&self, range: Range<usize>) -> &[u8] {
        &self.bytes[range]
    }
}
