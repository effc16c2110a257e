//! What was read, and positions in it.

use std::ops::Range;

/// A byte range in one of a document's sources. The default is no place at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub source: u32,
    pub start: u32,
    pub end: u32,
}

impl Default for Place {
    fn default() -> Self {
        Self { source: u32::MAX, start: 0, end: 0 }
    }
}

impl Place {
    pub fn new(source: u32, range: Range<usize>) -> Self {
        Self { source, start: range.start as u32, end: range.end.max(range.start) as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub enum Content {
    Text(String),
    /// A DNS message.
    Message(Vec<u8>),
    /// RFC 2540's binary form.
    Archive(Vec<u8>),
    /// Records end to end, as in RFC 9102, starting at the given offset.
    Chain(Vec<u8>, usize),
    /// A file that only held other sources, or that could not be read.
    Container,
}

impl Content {
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Message(bytes) | Self::Archive(bytes) | Self::Chain(bytes, _) => bytes,
            Self::Container => &[],
        }
    }
}

pub struct Source {
    pub name: String,
    pub content: Content,
    /// For bytes decoded from text, such as a hex dump: where that text is.
    pub decoded_from: Option<Place>,
}

/// Why something could not be read, and where in the text or bytes at hand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub message: String,
    pub range: Range<usize>,
}

impl Fault {
    pub fn new(message: impl Into<String>, range: Range<usize>) -> Self {
        Self { message: message.into(), range }
    }

    pub fn shifted(self, by: usize) -> Self {
        Self { range: self.range.start + by..self.range.end + by, ..self }
    }

    /// Puts what was being read in front of the reason.
    pub fn about(self, subject: &str) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }
}
