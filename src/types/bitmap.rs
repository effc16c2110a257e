//! Type bitmaps (RFC 4034 4.1.2).

use super::Registry;
use crate::dns::{Fault, Field, Type, sort};

const RFC: &str = "RFC 4034 4.1.2";

/// The window, octet and bit (0 is the most significant) that stand for a type.
pub fn position(rtype: Type) -> (u8, usize, usize) {
    let [window, low] = rtype.0.to_be_bytes();
    (window, usize::from(low / 8), usize::from(low % 8))
}

pub fn encode(types: impl IntoIterator<Item = Type>) -> Vec<u8> {
    let mut types: Vec<Type> = types.into_iter().collect();
    sort::ascending(&mut types);
    let mut out = Vec::new();
    for window in types.chunk_by(|a, b| a.0 >> 8 == b.0 >> 8) {
        let (number, last_octet, _) = position(window[window.len() - 1]);
        out.extend([number, last_octet as u8 + 1]);
        let start = out.len();
        out.resize(start + last_octet + 1, 0);
        for (_, octet, bit) in window.iter().copied().map(position) {
            out[start + octet] |= 0x80 >> bit;
        }
    }
    out
}

/// Each whole window: its offset, number and octets.
fn windows(bytes: &[u8]) -> impl Iterator<Item = (usize, u8, &[u8])> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let &[number, length] = bytes.get(at..)?.first_chunk()?;
        let window = (at, number, bytes.get(at + 2..at + 2 + usize::from(length))?);
        at += 2 + usize::from(length);
        Some(window)
    })
}

pub fn validate(bytes: &[u8]) -> Result<(), Fault> {
    let (mut previous, mut end) = (None, 0);
    for (at, number, octets) in windows(bytes) {
        end = at + 2 + octets.len();
        if let Some(previous) = previous.replace(number).filter(|&previous| previous >= number) {
            return Err(Fault::new(format!("window {number} follows window {previous}: they must rise"), at..at + 1));
        }
        if !(1..=32).contains(&octets.len()) {
            let message = format!("window {number} has length {}, which must be from 1 to 32", octets.len());
            return Err(Fault::new(message, at + 1..at + 2));
        }
        if octets.ends_with(&[0]) {
            return Err(Fault::new(
                format!("window {number} ends in a zero byte, which must be left out"),
                end - 1..end,
            ));
        }
    }
    match bytes.get(end) {
        Some(number) => Err(Fault::new(format!("window {number} is cut off"), end..bytes.len())),
        None => Ok(()),
    }
}

/// The numbers of the bits that are set, the most significant first.
pub fn set_bits(octets: &[u8]) -> impl Iterator<Item = usize> {
    let (mut next, mut left) = (0, 0u8);
    std::iter::from_fn(move || {
        while left == 0 {
            left = *octets.get(next)?;
            next += 1;
        }
        let bit = left.leading_zeros() as usize;
        left ^= 0x80 >> bit;
        Some(8 * (next - 1) + bit)
    })
}

/// The types in as much of the bitmap as can be read.
pub fn types(bytes: &[u8]) -> impl Iterator<Item = Type> {
    windows(bytes).flat_map(|(_, number, octets)| {
        set_bits(&octets[..octets.len().min(32)]).map(move |bit| Type(u16::from(number) << 8 | bit as u16))
    })
}

pub fn contains(bytes: &[u8], rtype: Type) -> bool {
    let (window, octet, bit) = position(rtype);
    windows(bytes)
        .any(|(_, number, octets)| number == window && octets.get(octet).is_some_and(|o| o & 0x80 >> bit != 0))
}

/// One field per window of a valid bitmap that starts at `base`, down to each bit.
pub fn fields(registry: &Registry, bytes: &[u8], base: usize) -> Vec<Field> {
    let window_field = |(at, number, octets): (usize, u8, &[u8])| {
        let (start, first_type) = (base + at, u16::from(number) << 8);
        let bit_field = |bit: usize| {
            let (rtype, octet) = (Type(first_type | bit as u16), start + 2 + bit / 8);
            let explanation = format!("Type {}: window {number}, byte {}, bit {}.", rtype.0, bit / 8, bit % 8);
            let field = Field::new(registry.name(rtype), octet..octet + 1, octets[bit / 8] >> (7 - bit % 8) & 1);
            Field { type_number: Some(rtype.0), ..field.with_bits(bit % 8, 1).explained(explanation, RFC) }
        };
        let present = registry.names(set_bits(octets).map(|bit| Type(first_type | bit as u16))).join(" ");
        let covers = format!("The upper byte of the type number: this window covers {first_type} and the next 255.");
        let parts = vec![
            Field::new("Window number", start..start + 1, number).explained(covers, RFC),
            Field::new("Bitmap length", start + 1..start + 2, octets.len())
                .explained("How many bytes follow. Zero bytes at the end are left out.", RFC),
            Field::new("Bitmap", start + 2..start + 2 + octets.len(), &present)
                .explained("One bit per type, from the most significant bit of the first byte.", RFC)
                .with_children((0..octets.len() * 8).map(bit_field).collect()),
        ];
        Field::new(format!("Window {number}"), start..start + 2 + octets.len(), present)
            .explained("The types whose numbers share an upper byte.", RFC)
            .with_children(parts)
    };
    windows(bytes).map(window_field).collect()
}
