//! Field kinds and their qualifiers (draft-levine-dnsextlang-11 3.5).

use crate::dns::encoding::decimal;
use crate::dns::words::cite;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An unsigned integer of this many bytes.
    Integer(usize),
    /// Four bytes of seconds, which text may give in units.
    Period,
    Type,
    TypeBitmap,
    Ipv4,
    Ipv6,
    HalfIpv6,
    Name {
        compressed: bool,
        lowercased: bool,
        mailbox: bool,
    },
    String,
    RawString,
    Base32,
    Base64,
    Hex,
    CountedHex,
    /// An EUI of this many bytes.
    Eui(usize),
    Time,
    Special(Special),
}

/// The `Z[…]` kinds: the draft's, and those that later types need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Special {
    Wks,
    Protocol,
    Nsap,
    Nxt,
    A6Prefix,
    A6Suffix,
    Apl,
    Gateway,
    HipHit,
    HipKey,
    /// HIP's two lengths stand apart from their values and have no text. The stanza reader inserts them.
    HipHitLength,
    HipKeyLength,
    Loc,
    SvcParams,
    RelayType,
    Relay,
    Atma,
    Tag,
    KeyData,
    DashedBase64,
    DashedString,
    SizedBase64,
    NodeNumber,
    Opaque,
}

const SPECIALS: [(&str, Kind); 23] = [
    ("WKS", Kind::Special(Special::Wks)),
    ("PROTOCOL", Kind::Special(Special::Protocol)),
    ("NSAP", Kind::Special(Special::Nsap)),
    ("NXT", Kind::Special(Special::Nxt)),
    ("A6P", Kind::Special(Special::A6Prefix)),
    ("A6S", Kind::Special(Special::A6Suffix)),
    ("APL", Kind::Special(Special::Apl)),
    ("IPSECKEY", Kind::Special(Special::Gateway)),
    ("HIPHIT", Kind::Special(Special::HipHit)),
    ("HIPPK", Kind::Special(Special::HipKey)),
    ("LOC", Kind::Special(Special::Loc)),
    ("SVCB", Kind::Special(Special::SvcParams)),
    ("AMTTYPE", Kind::Special(Special::RelayType)),
    ("AMTRELAY", Kind::Special(Special::Relay)),
    ("ATMA", Kind::Special(Special::Atma)),
    ("TAG", Kind::Special(Special::Tag)),
    ("KEY", Kind::Special(Special::KeyData)),
    ("DASH64", Kind::Special(Special::DashedBase64)),
    ("DASH", Kind::Special(Special::DashedString)),
    ("SIZED", Kind::Special(Special::SizedBase64)),
    ("IPN", Kind::Special(Special::NodeNumber)),
    ("OPAQUE", Kind::Special(Special::Opaque)),
    ("I6", Kind::Integer(6)),
];

/// A field's kind with everything its qualifiers say.
#[derive(Clone, Debug)]
pub struct Shape {
    pub kind: Kind,
    pub optional: bool,
    pub repeated: bool,
    pub symbols: Vec<(String, u64)>,
}

impl Shape {
    pub fn plain(kind: Kind) -> Self {
        Self { kind, optional: false, repeated: false, symbols: Vec::new() }
    }

    pub fn parse(token: &str, qualifiers: &[&str]) -> Result<Self, String> {
        let has = |letter: &str| qualifiers.iter().any(|qualifier| qualifier.eq_ignore_ascii_case(letter));
        let (kind, allowed): (Kind, &[&str]) = match token.to_ascii_uppercase().as_str() {
            "I1" => (Kind::Integer(1), &[]),
            "I2" => (Kind::Integer(2), &[]),
            "I4" => (if has("P") { Kind::Period } else { Kind::Integer(4) }, &["P"]),
            "R" => (if has("L") { Kind::TypeBitmap } else { Kind::Type }, &["L"]),
            "A" => (Kind::Ipv4, &[]),
            "AA" => (Kind::HalfIpv6, &[]),
            "AAAA" => (Kind::Ipv6, &[]),
            "N" => {
                let name = Kind::Name { compressed: has("C"), lowercased: has("L"), mailbox: has("A") };
                (name, &["C", "L", "A", "O", "M"])
            }
            "S" if has("X") => (Kind::RawString, &["X"]),
            "S" => (Kind::String, &["M", "O"]),
            "B32" => (Kind::Base32, &[]),
            "B64" => (Kind::Base64, &["O"]),
            "X" if has("C") => (Kind::CountedHex, &["C"]),
            "X" => (Kind::Hex, &["O"]),
            "X6" | "EUI48" => (Kind::Eui(6), &[]),
            "X8" | "EUI64" => (Kind::Eui(8), &[]),
            "T" => (Kind::Time, &[]),
            "Z" => {
                let known = SPECIALS.iter().find(|(name, _)| qualifiers.len() == 1 && has(name));
                let unknown = || format!("Z{} is not a known special kind", cite(&qualifiers.join(",")));
                return known.map(|&(_, kind)| Self::plain(kind)).ok_or_else(unknown);
            }
            _ => return Err(format!("{} is not a known field kind", cite(token))),
        };
        let mut shape = Self { optional: has("O"), repeated: has("M"), ..Self::plain(kind) };
        for qualifier in qualifiers {
            match (qualifier.split_once('='), kind) {
                (Some((symbol, value)), Kind::Integer(bytes)) => shape.add_symbol(symbol, value, bytes)?,
                (None, _) if allowed.iter().any(|letter| letter.eq_ignore_ascii_case(qualifier)) => {}
                _ => return Err(format!("{token} does not take the qualifier {}", cite(qualifier))),
            }
        }
        Ok(shape)
    }

    fn add_symbol(&mut self, symbol: &str, value: &str, bytes: usize) -> Result<(), String> {
        if !is_ldh(symbol) {
            return Err(format!("the symbol {} must be a letter, then letters, digits and hyphens", cite(symbol)));
        }
        if self.symbol_value(symbol).is_some() {
            return Err(format!("the symbol {symbol} is defined twice"));
        }
        let number = decimal(value).filter(|&number: &u64| number >> (8 * bytes) == 0);
        let number = number.ok_or_else(|| format!("{symbol}={} does not fit in I{bytes}", cite(value)))?;
        self.symbols.push((symbol.into(), number));
        Ok(())
    }

    pub fn symbol_value(&self, text: &str) -> Option<u64> {
        self.symbols.iter().find(|(symbol, _)| symbol.eq_ignore_ascii_case(text)).map(|&(_, value)| value)
    }

    pub fn symbol_for(&self, value: u64) -> Option<&str> {
        self.symbols.iter().find(|&&(_, number)| number == value).map(|(symbol, _)| symbol.as_str())
    }

    /// Whether the field takes all remaining data, so that nothing can follow it.
    pub fn is_open_ended(&self) -> bool {
        use Special::{Apl, Atma, DashedBase64, KeyData, Loc, Nsap, Nxt, Opaque, SvcParams, Wks};
        self.optional
            || self.repeated
            || matches!(self.kind, Kind::TypeBitmap | Kind::RawString | Kind::Base64 | Kind::Hex)
            || matches!(
                self.kind,
                Kind::Special(Wks | Nsap | Nxt | Apl | Loc | SvcParams | Atma | KeyData | DashedBase64 | Opaque)
            )
    }
}

/// The draft's `ldh`: a letter, then letters, digits and hyphens.
pub fn is_ldh(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic()) && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
}
