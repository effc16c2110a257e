//! The words of one record's data, as field readers consume them.

use std::ops::Range;

use crate::dns::encoding::{decimal, unescape};
use crate::dns::words::cite;
use crate::dns::{Fault, Name, NameRules};

#[derive(Clone, Debug)]
pub struct Token<'a> {
    /// Without the quotes, and with escapes still in.
    pub text: &'a str,
    pub quoted: bool,
    pub range: Range<usize>,
}

impl Token<'_> {
    pub fn fault(&self, reason: impl AsRef<str>) -> Fault {
        Fault::new(format!("{} {}", cite(self.text), reason.as_ref()), self.range.clone())
    }

    /// Reads the token with a function that explains its own failure.
    pub fn decode<T>(&self, decoder: impl FnOnce(&str) -> Result<T, String>) -> Result<T, Fault> {
        decoder(self.text).map_err(|reason| self.fault(format!("cannot be read: {reason}")))
    }

    pub fn number(&self, max: u64) -> Result<u64, Fault> {
        let number = decimal(self.text).filter(|&number| number <= max);
        number.ok_or_else(|| self.fault(format!("is not a number from 0 to {max}")))
    }

    pub fn parsed<T: std::str::FromStr>(&self, what: &str) -> Result<T, Fault> {
        self.text.parse().map_err(|_| self.fault(format!("is not {what}")))
    }

    /// Appends `bytes` after a length octet.
    pub fn push_counted(&self, bytes: &[u8], out: &mut Vec<u8>) -> Result<(), Fault> {
        let too_long = |_| self.fault(format!("takes {} bytes, and the most is 255", bytes.len()));
        out.push(u8::try_from(bytes.len()).map_err(too_long)?);
        out.extend_from_slice(bytes);
        Ok(())
    }

    pub fn bytes(&self) -> Result<Vec<u8>, Fault> {
        self.decode(unescape)
    }
}

pub struct Tokens<'a> {
    rest: &'a [Token<'a>],
    /// The last token taken: where to point when one is missing.
    last: Range<usize>,
    names: &'a NameRules,
}

impl<'a> Tokens<'a> {
    /// `before` is the text that precedes the first token.
    pub fn new(tokens: &'a [Token<'a>], before: Range<usize>, names: &'a NameRules) -> Self {
        Self { rest: tokens, last: before, names }
    }

    pub fn peek(&self) -> Option<&'a Token<'a>> {
        self.rest.first()
    }

    pub fn last_end(&self) -> usize {
        self.last.end
    }

    /// The next token, quoted or not.
    pub fn any(&mut self) -> Result<&'a Token<'a>, Fault> {
        let (token, rest) = self.rest.split_first().ok_or_else(|| Fault::new("it is missing", self.last.clone()))?;
        (self.rest, self.last) = (rest, token.range.clone());
        Ok(token)
    }

    pub fn word(&mut self) -> Result<&'a Token<'a>, Fault> {
        let token = self.any()?;
        if token.quoted { Err(token.fault("must not be in quotes")) } else { Ok(token) }
    }

    pub fn name(&mut self) -> Result<Name, Fault> {
        self.word()?.decode(|text| self.names.resolve(text))
    }

    /// All remaining tokens, at least one, as a single value: base64 and hex may be split anywhere.
    pub fn joined(&mut self, decoder: fn(&str) -> Result<Vec<u8>, String>) -> Result<Vec<u8>, Fault> {
        let first = self.word()?;
        let mut text = String::with_capacity(self.rest.iter().map(|token| token.text.len()).sum::<usize>() + 64);
        text.push_str(first.text);
        while self.peek().is_some() {
            text.push_str(self.word()?.text);
        }
        Token { text: &text, quoted: false, range: first.range.start..self.last.end }.decode(decoder)
    }
}
