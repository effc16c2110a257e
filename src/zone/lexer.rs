//! Splits one master-file entry into words (RFC 1035 5.1).

use crate::dns::Fault;
use crate::limits;
use crate::types::Token;

/// Where the line after the one that holds `at` starts.
pub fn next_line(text: &str, at: usize) -> usize {
    memchr::memchr(b'\n', &text.as_bytes()[at..]).map_or(text.len(), |offset| at + offset + 1)
}

/// Bytes that end an unquoted word or start an escape.
const SPECIAL: [bool; 256] = {
    let (mut table, special, mut index) = ([false; 256], b" \t\r\n;()\"\\", 0);
    while index < special.len() {
        table[special[index] as usize] = true;
        index += 1;
    }
    table
};

pub struct Lexer<'a> {
    text: &'a str,
    start: usize,
    /// After the entry's last word, where the next entry starts.
    pub at: usize,
    depth: usize,
    opened_at: usize,
    finished: bool,
    /// Where the last word or closing parenthesis ends.
    pub content_end: usize,
    pub saw_parentheses: bool,
    /// Line breaks before this offset do not end the entry.
    pub join_until: usize,
    /// Whether apostrophes quote too (draft-levine-dnsextlang-11 3.5.4).
    pub single_quotes: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, start: usize) -> Self {
        Self {
            text,
            start,
            at: start,
            depth: 0,
            opened_at: start,
            finished: false,
            content_end: start,
            saw_parentheses: false,
            join_until: 0,
            single_quotes: false,
        }
    }

    /// The next word, or `None` at the end of the entry.
    #[inline(always)]
    pub fn word(&mut self) -> Result<Option<Token<'a>>, Fault> {
        while !self.finished {
            if self.at - self.start > limits::ENTRY_BYTES {
                return Err(self.too_long());
            }
            let at = self.at;
            match self.text.as_bytes().get(at) {
                None if self.depth > 0 => return Err(self.unclosed()),
                None => self.finished = true,
                Some(b'\n') => {
                    self.at += 1;
                    self.finished = self.depth == 0 && self.at >= self.join_until;
                }
                Some(b' ' | b'\t' | b'\r') => {
                    self.at += 1;
                    while let Some(b' ' | b'\t') = self.text.as_bytes().get(self.at) {
                        self.at += 1;
                    }
                }
                Some(b';') => self.at = self.text[at..].find('\n').map_or(self.text.len(), |offset| at + offset),
                Some(b'(') if self.depth == limits::NESTING => return Err(self.unclosed()),
                Some(b'(') => {
                    self.opened_at = if self.depth == 0 { at } else { self.opened_at };
                    (self.at, self.depth, self.saw_parentheses) = (at + 1, self.depth + 1, true);
                }
                Some(b')') if self.depth == 0 => {
                    return Err(Fault::new("this \")\" has no \"(\" before it", at..at + 1));
                }
                Some(b')') => (self.at, self.content_end, self.depth) = (at + 1, at + 1, self.depth - 1),
                Some(b'"') => return self.quoted(b'"').map(Some),
                Some(b'\'') if self.single_quotes => return self.quoted(b'\'').map(Some),
                Some(_) => return Ok(Some(self.unquoted())),
            }
        }
        Ok(None)
    }

    pub fn rest(&mut self) -> Result<Vec<Token<'a>>, Fault> {
        let mut words = Vec::with_capacity(24);
        while let Some(word) = self.word()? {
            words.push(word);
        }
        Ok(words)
    }

    #[cold]
    fn too_long(&self) -> Fault {
        let limit = format!("the limit of {} MiB", limits::ENTRY_BYTES >> 20);
        match self.depth {
            0 => Fault::new(format!("the entry is longer than {limit}"), self.start..self.start),
            _ => Fault::new(format!("this \"(\" is not closed within {limit}"), self.opened_at..self.opened_at + 1),
        }
    }

    fn unclosed(&self) -> Fault {
        let message = format!("this \"(\" is never closed, or parentheses nest past the limit of {}", limits::NESTING);
        Fault::new(message, self.opened_at..self.opened_at + 1)
    }

    fn token(&mut self, text: &'a str, end: usize, quoted: bool) -> Token<'a> {
        let range = self.at..end;
        (self.at, self.content_end) = (end, end);
        Token { text, quoted, range }
    }

    fn unquoted(&mut self) -> Token<'a> {
        let (bytes, mut end) = (self.text.as_bytes(), self.at);
        loop {
            while end < bytes.len() && !SPECIAL[usize::from(bytes[end])] {
                end += 1;
            }
            match bytes[end..] {
                [b'\\', b'\n' | b'\r', ..] | [b'\\'] => end += 1,
                [b'\\', ..] => end += 2,
                _ => return self.token(&self.text[self.at..end], end, false),
            }
        }
    }

    fn quoted(&mut self, quote: u8) -> Result<Token<'a>, Fault> {
        let (bytes, mut end) = (self.text.as_bytes(), self.at + 1);
        loop {
            match bytes[end..] {
                [] | [b'\n', ..] => return Err(Fault::new("this quotation mark is never closed", self.at..end)),
                [b'\\', _, ..] => end += 2,
                [byte, ..] if byte == quote => return Ok(self.token(&self.text[self.at + 1..end], end + 1, true)),
                _ => end += 1,
            }
        }
    }
}
