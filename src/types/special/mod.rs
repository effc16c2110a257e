//! The `Z[…]` field kinds, each with a syntax of its own.

mod addresses;
mod bit_lists;
mod loc;
mod svcb;

use super::Registry;
use super::kind::Special;
use super::layout::{counted, fixed};
use super::tokens::Tokens;
use crate::dns::encoding::{base64, decimal, from_base64, from_hex, hex, quote, u16_at, uint};
use crate::dns::{Fault, Field};

/// The byte that stands `back` places before the field. The stanza reader ensures that there is one.
fn byte_before(before: &[u8], back: usize) -> u8 {
    before.len().checked_sub(back).map_or(0, |at| before[at])
}

fn refuse<T>(reason: impl Into<String>, bytes: &[u8]) -> Result<T, Fault> {
    Err(Fault::new(reason, 0..bytes.len()))
}

pub fn measure(kind: Special, before: &[u8], rest: &[u8]) -> Result<usize, Fault> {
    let not_empty = |length: usize| if length == 0 { refuse("it is empty", &[]) } else { fixed(rest, length) };
    match kind {
        Special::Protocol | Special::RelayType | Special::HipHitLength => fixed(rest, 1),
        Special::HipKeyLength => fixed(rest, 2),
        Special::HipHit => not_empty(before.first().map_or(0, |&length| length.into())),
        Special::HipKey => not_empty(u16_at(before, 2).map_or(0, usize::from)),
        Special::A6Prefix if rest.first().is_some_and(|&bits| bits > 128) => refuse("it is over 128", &rest[..1]),
        Special::A6Prefix => fixed(rest, 1),
        Special::A6Suffix => fixed(rest, addresses::a6_suffix_length(byte_before(before, 1))),
        Special::Gateway => addresses::measure_gateway(byte_before(before, 2), rest),
        Special::Relay => match byte_before(before, 1) & 0x7F {
            known @ 0..=3 => addresses::measure_gateway(known, rest),
            _ => Ok(rest.len()),
        },
        Special::Apl => addresses::prefixes(rest).map(|_| rest.len()),
        Special::Loc => loc::measure(rest),
        Special::SvcParams => svcb::validate(rest).map(|()| rest.len()),
        Special::Tag => match &rest[..counted(rest)?] {
            [_, tag @ ..] if is_tag(tag) => Ok(tag.len() + 1),
            field => refuse("it must be one or more letters and digits", field),
        },
        Special::DashedString => counted(rest),
        Special::SizedBase64 => fixed(rest, 2 + u16_at(rest, 0).map_or(0, usize::from)),
        Special::NodeNumber => fixed(rest, 8),
        Special::Nsap | Special::KeyData | Special::Atma => not_empty(rest.len()),
        Special::Wks | Special::Nxt | Special::DashedBase64 | Special::Opaque => Ok(rest.len()),
    }
}

fn is_tag(bytes: &[u8]) -> bool {
    !bytes.is_empty() && bytes.iter().all(u8::is_ascii_alphanumeric)
}

pub fn scan(kind: Special, registry: &Registry, tokens: &mut Tokens, out: &mut Vec<u8>) -> Result<(), Fault> {
    let is_dash = tokens.peek().is_some_and(|token| token.text == "-" && !token.quoted);
    match kind {
        Special::Protocol => out.push(bit_lists::scan_protocol(tokens.word()?)?),
        Special::Wks => out.extend(bit_lists::scan_ports(tokens)?),
        Special::Nxt => out.extend(bit_lists::scan_nxt(registry, tokens)?),
        Special::Nsap => out.extend(tokens.word()?.decode(addresses::scan_nsap)?),
        Special::Atma => out.extend(tokens.word()?.decode(addresses::scan_atma)?),
        Special::A6Prefix => out.push(tokens.word()?.number(128)? as u8),
        Special::A6Suffix => out.extend(addresses::scan_a6_suffix(byte_before(out, 1), tokens)?),
        Special::Apl => addresses::scan_prefixes(tokens, out)?,
        Special::Gateway => out.extend(addresses::scan_gateway(byte_before(out, 2), tokens)?),
        Special::RelayType => out.push((tokens.word()?.number(1)? << 7 | tokens.word()?.number(127)?) as u8),
        Special::Relay => out.extend(addresses::scan_gateway(byte_before(out, 1) & 0x7F, tokens)?),
        Special::Loc => out.extend(loc::scan(tokens)?),
        Special::SvcParams => svcb::scan(tokens, out)?,
        Special::HipHitLength => out.push(0),
        Special::HipKeyLength => out.extend([0, 0]),
        Special::HipHit => {
            let token = tokens.word()?;
            let hit = token.decode(from_hex)?;
            out[0] = u8::try_from(hit.len()).map_err(|_| token.fault("is longer than 255 bytes"))?;
            out.extend(hit);
        }
        Special::HipKey => {
            let key = tokens.word()?.decode(from_base64)?;
            out[2..4].copy_from_slice(&(key.len() as u16).to_be_bytes());
            out.extend(key);
        }
        Special::Tag => match tokens.any()? {
            token if is_tag(token.text.as_bytes()) => token.push_counted(token.text.as_bytes(), out)?,
            token => return Err(token.fault("must be one or more letters and digits")),
        },
        Special::DashedBase64 if is_dash => _ = tokens.word()?,
        Special::KeyData | Special::DashedBase64 => out.extend(tokens.joined(from_base64)?),
        Special::DashedString => {
            let token = tokens.any()?;
            token.push_counted(&if is_dash { Vec::new() } else { token.bytes()? }, out)?;
        }
        Special::SizedBase64 => scan_sized(tokens, out)?,
        Special::NodeNumber => {
            let token = tokens.word()?;
            let number = match token.text.split_once('.') {
                Some((high, low)) => {
                    decimal::<u32>(high).zip(decimal::<u32>(low)).map(|(h, l)| u64::from(h) << 32 | u64::from(l))
                }
                None => decimal(token.text),
            };
            out.extend(number.ok_or_else(|| token.fault("is not a 64-bit number, or two of 32 bits"))?.to_be_bytes());
        }
        Special::Opaque => return Err(tokens.any()?.fault("cannot be read: write this type as \\# LENGTH HEX")),
    }
    Ok(())
}

/// A byte count, then that many bytes in base64: how dig shows TSIG and TKEY.
fn scan_sized(tokens: &mut Tokens, out: &mut Vec<u8>) -> Result<(), Fault> {
    let size_token = tokens.word()?;
    let size = size_token.number(u16::MAX.into())? as usize;
    let mut text = String::new();
    while text.len() < size.div_ceil(3) * 4 {
        text.push_str(tokens.word()?.text);
    }
    let data = from_base64(&text).ok().filter(|data| data.len() == size);
    out.extend((size as u16).to_be_bytes());
    out.extend(data.ok_or_else(|| size_token.fault("bytes of base64 must follow"))?);
    Ok(())
}

/// `None` where no text would give back these bytes.
pub fn print(kind: Special, registry: &Registry, before: &[u8], bytes: &[u8]) -> Option<String> {
    Some(match kind {
        Special::Protocol | Special::A6Prefix | Special::NodeNumber => uint(bytes).to_string(),
        Special::Wks => bit_lists::print_ports(bytes)?,
        Special::Nxt => bit_lists::print_nxt(registry, bytes)?,
        Special::Nsap => format!("0x{}", hex(bytes)),
        Special::Atma => addresses::print_atma(bytes)?,
        Special::A6Suffix => addresses::print_a6_suffix(byte_before(before, 1), bytes)?,
        Special::Apl => addresses::print_prefixes(bytes)?,
        Special::Gateway => addresses::print_gateway(byte_before(before, 2), bytes)?,
        Special::RelayType => format!("{} {}", uint(bytes) >> 7, uint(bytes) & 0x7F),
        Special::Relay => addresses::print_gateway(byte_before(before, 1) & 0x7F, bytes)?,
        Special::Loc => loc::print(bytes)?,
        Special::SvcParams => svcb::print(bytes),
        Special::HipHitLength | Special::HipKeyLength => String::new(),
        Special::HipHit => hex(bytes),
        Special::Tag => String::from_utf8_lossy(&bytes[1..]).into(),
        Special::DashedBase64 if bytes.is_empty() => "-".into(),
        Special::HipKey | Special::KeyData | Special::DashedBase64 => base64(bytes),
        Special::DashedString if bytes.len() == 1 => "-".into(),
        Special::DashedString => quote(&bytes[1..]),
        Special::SizedBase64 => format!("{} {}", bytes.len() - 2, base64(&bytes[2..])).trim_end().into(),
        Special::Opaque => return None,
    })
}

/// The inner structure of a valid field that starts at `base`, where it has any.
pub fn fields(kind: Special, bytes: &[u8], base: usize) -> Vec<Field> {
    match kind {
        Special::Loc => loc::fields(bytes, base),
        Special::SvcParams => svcb::fields(bytes, base),
        Special::Apl => addresses::prefix_fields(bytes, base),
        Special::RelayType => vec![
            Field::new("Discovery optional", base..base + 1, uint(bytes) >> 7).with_bits(0, 1),
            Field::new("Type", base..base + 1, uint(bytes) & 0x7F).with_bits(1, 7),
        ],
        Special::SizedBase64 if bytes.len() > 2 => vec![
            Field::new("Size", base..base + 2, bytes.len() - 2),
            Field::new("Value", base + 2..base + bytes.len(), base64(&bytes[2..])),
        ],
        _ => Vec::new(),
    }
}
