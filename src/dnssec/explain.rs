//! The structure inside DNSSEC fields: flag bits, and the numbers that make up keys and signatures.

use super::algorithm::{self, PRIVATE_NAME, PRIVATE_OID};
use super::public_key::RsaParts;
use crate::dns::encoding::{hex, u16_at, uint};
use crate::dns::{Field, Name, Type};

const KEY_FLAGS: [(usize, usize, &str, &str); 4] = [
    (7, 1, "Zone", "Worth 256. Only a key with this bit may verify the zone's signatures."),
    (8, 1, "Revoke", "Worth 128. The key withdraws itself as a trust anchor (RFC 5011). It changes the key tag."),
    (14, 1, "ADT", "Worth 2. The zone proves which delegation types exist. A temporary assignment."),
    (15, 1, "SEP", "Worth 1. Marks a key-signing key, the one meant to have a DS. Validators ignore it."),
];

/// Adds inner fields to the data fields of a record that was read without fault.
pub fn annotate(rtype: Type, fields: &mut [Field], data: &[u8]) {
    match (rtype, fields) {
        (Type::DNSKEY | Type::CDNSKEY, [flags, _, algorithm, key]) if !key.faulty => {
            let word = u16_at(data, flags.start).unwrap_or(0);
            flags.children = Field::bit_fields(flags.start, word, &KEY_FLAGS, "RFC 4034 2.1.1");
            split(key, data, key_parts(uint(&data[algorithm.range()]) as u8, &data[key.range()]));
        }
        (Type::RRSIG | Type::SIG, [covered, algorithm, .., signature]) if !signature.faulty => {
            if rtype == Type::SIG && uint(&data[covered.range()]) == 0 {
                covered.explanation = "0 makes this a SIG(0), which signs the whole message (RFC 2931).".into();
            }
            split(signature, data, signature_parts(uint(&data[algorithm.range()]) as u8, &data[signature.range()]));
        }
        (Type::NSEC3, [_, flags, ..]) if flags.range().len() == 1 => {
            let opt_out = Field::new("Opt-out", flags.range(), uint(&data[flags.range()]) & 1).with_bits(7, 1);
            let why = "Unsigned delegations in this span need no NSEC3 of their own.";
            flags.children = vec![opt_out.explained(why, "RFC 5155 3.1.2.1")];
        }
        _ => {}
    }
}

/// A label, a length, an explanation and an RFC section.
type Parts = Vec<(&'static str, usize, String, &'static str)>;

fn split(field: &mut Field, data: &[u8], parts: Option<Parts>) {
    let Some(parts) = parts.filter(|parts| parts.iter().map(|part| part.1).sum::<usize>() == field.range().len())
    else {
        return;
    };
    let mut at = field.start;
    for (label, length, explanation, rfc) in parts.into_iter().filter(|part| part.1 > 0) {
        let bytes = &data[at..at + length];
        let value = if length <= 5 { uint(bytes).to_string() } else { hex(bytes) };
        field.children.push(Field::new(label, at..at + length, value).explained(explanation, rfc));
        at += length;
    }
}

fn halves(bytes: &[u8], [first, second]: [(&'static str, &str); 2], rfc: &'static str) -> Parts {
    vec![(first.0, bytes.len() / 2, first.1.into(), rfc), (second.0, bytes.len() / 2, second.1.into(), rfc)]
}

fn key_parts(algorithm: u8, key: &[u8]) -> Option<Parts> {
    if algorithm::is_rsa(algorithm) {
        const RFC: &str = "RFC 3110 2";
        let rsa = RsaParts::parse(key)?;
        let prefix = key.len() - rsa.exponent.len() - rsa.modulus.len();
        return Some(vec![
            ("Exponent length", prefix, "One byte, or a zero and two bytes for a long exponent.".into(), RFC),
            ("Exponent", rsa.exponent.len(), "The public exponent, nearly always 65537.".into(), RFC),
            ("Modulus", rsa.modulus.len(), format!("The product of two secret primes: {} bits.", rsa.bits()), RFC),
        ]);
    }
    if algorithm::is_dsa(algorithm) {
        let size = 64 + 8 * usize::from(*key.first()?);
        let parts = [
            ("T", 1, "Sets the size of P, G and Y: 64 + 8T bytes."),
            ("Q", 20, "The order of the group."),
            ("P", size, "The prime modulus."),
            ("G", size, "The generator."),
            ("Y", size, "The public value."),
        ];
        return Some(parts.map(|(label, length, why)| (label, length, why.into(), "RFC 2536 2")).into());
    }
    if algorithm::is_ecdsa(algorithm) && algorithm::lengths(algorithm)?.0 == key.len() {
        let coordinates = [("x", "The key is a point on the curve: its x coordinate."), ("y", "Its y coordinate.")];
        return Some(halves(key, coordinates, "RFC 6605 4"));
    }
    private_parts(algorithm, key)
}

fn signature_parts(algorithm: u8, signature: &[u8]) -> Option<Parts> {
    const R: (&str, &str) = ("r", "Comes from a number that the signer picked for this signature alone.");
    const S: (&str, &str) = ("s", "Ties that number to the hash of the signed data and to the private key.");
    match (algorithm, algorithm::lengths(algorithm).is_some_and(|(_, length)| length == signature.len())) {
        (13 | 14, true) => Some(halves(signature, [R, S], "RFC 6605 4")),
        (15 | 16, true) => {
            let parts = [("R", "A point on the curve, derived from the data and the private key."), ("S", S.1)];
            Some(halves(signature, parts, "RFC 8080 4"))
        }
        (3 | 6, _) if signature.len() == 41 => {
            let size = vec![("T", 1, "The size parameter of the key.".into(), "RFC 2536 3")];
            Some([size, halves(&signature[1..], [R, S], "RFC 2536 3")].concat())
        }
        _ => private_parts(algorithm, signature),
    }
}

/// RFC 4034 A.1.1: a private algorithm names itself at the start of each key and signature.
fn private_parts(algorithm: u8, bytes: &[u8]) -> Option<Parts> {
    const RFC: &str = "RFC 4034 A.1.1";
    let (length, identifier) = match algorithm {
        PRIVATE_NAME => Name::split(bytes).map(|(name, _)| (name.wire().len(), name.to_string()))?,
        PRIVATE_OID => {
            let length = 1 + usize::from(*bytes.first()?);
            (length, object_identifier(bytes.get(1..length)?)?)
        }
        _ => return None,
    };
    Some(vec![
        ("Private algorithm", length, format!("The algorithm is {identifier}."), RFC),
        ("Data", bytes.len() - length, "Laid out as that algorithm defines.".into(), RFC),
    ])
}

/// Dotted form of a BER object identifier, with or without its tag and length.
fn object_identifier(ber: &[u8]) -> Option<String> {
    let content = match ber {
        [6, length, content @ ..] if usize::from(*length) == content.len() => content,
        _ => ber,
    };
    let arc =
        |bytes: &[u8]| bytes.iter().try_fold(0u64, |arc, byte| Some(arc.checked_mul(128)? | u64::from(byte & 0x7F)));
    let arcs: Vec<u64> = content.split_inclusive(|byte| byte & 0x80 == 0).map(arc).collect::<Option<_>>()?;
    let (&first, rest) = arcs.split_first()?;
    let top = (first / 40).min(2);
    Some([top, first - top * 40].iter().chain(rest).map(u64::to_string).collect::<Vec<_>>().join("."))
}
