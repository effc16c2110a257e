//! Public keys in DNSKEY form, and signature verification by the RustCrypto crates.

use dsa::signature::hazmat::PrehashVerifier;
use md5::Md5;
use ml_dsa::MlDsa44;
use p256::ecdsa::signature::Verifier;
use rsa::BoxedUint;
use sha1::Sha1;
use sha2::{Digest, Sha256, Sha512};

use super::algorithm::{self, Standing};
use crate::dns::encoding::u16_at;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum KeyProblem {
    Unsupported,
    Malformed(String),
}

/// An RSA key's numbers, as they stand in the record (RFC 3110 2).
pub struct RsaParts<'a> {
    pub exponent: &'a [u8],
    pub modulus: &'a [u8],
}

fn without_leading_zeros(number: &[u8]) -> &[u8] {
    &number[number.iter().take_while(|&&byte| byte == 0).count()..]
}

fn bit_length(number: &[u8]) -> usize {
    let number = without_leading_zeros(number);
    number.first().map_or(0, |first| number.len() * 8 - first.leading_zeros() as usize)
}

impl<'a> RsaParts<'a> {
    pub fn parse(key: &'a [u8]) -> Option<Self> {
        let (length, rest) = match *key.first()? {
            0 => (usize::from(u16_at(key, 1)?), &key[3..]),
            short => (usize::from(short), &key[1..]),
        };
        let (exponent, modulus) = rest.split_at_checked(length)?;
        (!exponent.is_empty() && !modulus.is_empty()).then_some(Self { exponent, modulus })
    }

    /// The numbers and hash of a key of the usual shape, which every RSA library treats alike.
    pub fn common(algorithm: u8, key: &'a [u8]) -> Option<(Self, &'static str)> {
        let hash = match algorithm {
            5 | 7 => "SHA-1",
            8 => "SHA-256",
            10 => "SHA-512",
            _ => return None,
        };
        Self::parse(key)
            .map(|parts| (parts.trimmed(), hash))
            .filter(|(parts, _)| matches!(parts.bits(), 2048 | 3072 | 4096) && parts.exponent == [1, 0, 1])
    }

    pub fn bits(&self) -> usize {
        bit_length(self.modulus)
    }

    pub fn exponent_bits(&self) -> usize {
        bit_length(self.exponent)
    }

    pub fn trimmed(&self) -> Self {
        Self { exponent: without_leading_zeros(self.exponent), modulus: without_leading_zeros(self.modulus) }
    }
}

enum Inner {
    Rsa(rsa::PublicKey),
    Dsa(dsa::VerifyingKey),
    P256(p256::ecdsa::VerifyingKey),
    P384(p384::ecdsa::VerifyingKey),
    Ed25519(ed25519_dalek::VerifyingKey),
    Ed448(ed448_goldilocks::VerifyingKey),
    MlDsa(Box<ml_dsa::VerifyingKey<MlDsa44>>),
}

pub struct PublicKey {
    algorithm: u8,
    inner: Inner,
    pub signature_length: usize,
}

fn number(bytes: &[u8]) -> BoxedUint {
    BoxedUint::from_be_slice_vartime(bytes)
}

fn malformed<T>(reason: impl Into<String>) -> Result<T, KeyProblem> {
    Err(KeyProblem::Malformed(reason.into()))
}

/// The checks are ours because the library's refuse the short moduli and long exponents that real zones have.
fn rsa_key(algorithm: u8, key: &[u8]) -> Result<(Inner, usize), KeyProblem> {
    let Some(parts) = RsaParts::parse(key).map(|parts| parts.trimmed()) else {
        return malformed("its exponent length leaves no room for an exponent and a modulus");
    };
    let smallest = if algorithm == 10 { 1024 } else { 512 };
    let is_odd = |number: &[u8]| number.last().is_some_and(|last| last & 1 == 1);
    // Whole bytes, since generators often leave the top bit or two of a modulus clear.
    if !(smallest..=4096).contains(&(parts.modulus.len() * 8)) {
        return malformed(format!("its modulus has {} bits, and must have {smallest} to 4096", parts.bits()));
    }
    if !is_odd(parts.modulus) || !is_odd(parts.exponent) || !(2..parts.bits()).contains(&parts.exponent_bits()) {
        return malformed("its modulus and exponent must be odd, and the exponent the smaller and at least 3");
    }
    Ok((Inner::Rsa(rsa::PublicKey::new_unchecked(number(parts.modulus), number(parts.exponent))), parts.modulus.len()))
}

/// RFC 2536 2: T, then Q, then P, G and Y of 64 + 8T bytes each.
fn dsa_key(key: &[u8]) -> Option<dsa::VerifyingKey> {
    let size = 64 + 8 * usize::from(*key.first().filter(|&&t| t <= 8)?);
    let (q, rest) = key[1..].split_at_checked(20).filter(|(_, rest)| rest.len() == 3 * size)?;
    let part = |index: usize| number(&rest[index * size..][..size]);
    let components = dsa::Components::from_components_unchecked(part(0), number(q), part(1)).ok()?;
    dsa::VerifyingKey::from_components(components, part(2)).ok()
}

fn fixed_size_key(algorithm: u8, key: &[u8]) -> Option<Inner> {
    let uncompressed_point = [&[4], key].concat();
    Some(match algorithm {
        13 => Inner::P256(p256::ecdsa::VerifyingKey::from_sec1_bytes(&uncompressed_point).ok()?),
        14 => Inner::P384(p384::ecdsa::VerifyingKey::from_sec1_bytes(&uncompressed_point).ok()?),
        15 => Inner::Ed25519(ed25519_dalek::VerifyingKey::try_from(key).ok()?),
        16 => Inner::Ed448(ed448_goldilocks::VerifyingKey::from_bytes(key.try_into().ok()?).ok()?),
        _ => Inner::MlDsa(Box::new(ml_dsa::VerifyingKey::decode(key.try_into().ok()?))),
    })
}

impl PublicKey {
    pub fn parse(algorithm: u8, key: &[u8]) -> Result<Self, KeyProblem> {
        let (inner, signature_length) = match algorithm::lengths(algorithm) {
            _ if key.is_empty() => return malformed("it is empty"),
            Some((length, _)) if key.len() != length => {
                return malformed(format!("it has {} bytes, and its algorithm needs {length}", key.len()));
            }
            _ if algorithm::standing(algorithm) == Standing::Unsupported => return Err(KeyProblem::Unsupported),
            Some((_, signature_length)) => match fixed_size_key(algorithm, key) {
                Some(inner) => (inner, signature_length),
                None => return malformed("it is not a point on the curve, so a character may have been changed"),
            },
            None if algorithm::is_rsa(algorithm) => rsa_key(algorithm, key)?,
            None => match dsa_key(key) {
                Some(key) => (Inner::Dsa(key), 41),
                None => return malformed("its numbers do not make a DSA key"),
            },
        };
        Ok(Self { algorithm, inner, signature_length })
    }

    pub fn verify(&self, data: &[u8], signature: &[u8]) -> bool {
        signature.len() == self.signature_length && self.try_verify(data, signature).is_some()
    }

    fn try_verify(&self, data: &[u8], signature: &[u8]) -> Option<()> {
        match &self.inner {
            Inner::Rsa(key) => match self.algorithm {
                1 => key.pkcs1v15_verify::<Md5>(data, signature),
                8 => key.pkcs1v15_verify::<Sha256>(data, signature),
                10 => key.pkcs1v15_verify::<Sha512>(data, signature),
                _ => key.pkcs1v15_verify::<Sha1>(data, signature),
            }
            .ok(),
            Inner::Dsa(key) => {
                let signature = dsa::Signature::from_components(number(&signature[1..21]), number(&signature[21..]))?;
                key.verify_prehash(&Sha1::digest(data), &signature).ok()
            }
            Inner::P256(key) => key.verify(data, &p256::ecdsa::Signature::from_slice(signature).ok()?).ok(),
            Inner::P384(key) => key.verify(data, &p384::ecdsa::Signature::from_slice(signature).ok()?).ok(),
            Inner::Ed25519(key) => key.verify(data, &ed25519_dalek::Signature::from_slice(signature).ok()?).ok(),
            Inner::Ed448(key) => key.verify_raw(&ed448_goldilocks::Signature::try_from(signature).ok()?, data).ok(),
            Inner::MlDsa(key) => key
                .verify_with_context(data, &[], &ml_dsa::Signature::decode(signature.try_into().ok()?)?)
                .then_some(()),
        }
    }
}

/// Turns the DER pair that crypto libraries return into DNSSEC's form: r and s, each of `width` bytes.
pub fn der_signature(der: &[u8], width: usize) -> Option<Vec<u8>> {
    fn element(der: &[u8], tag: u8) -> Option<(&[u8], &[u8])> {
        let (&[found, length], rest) = der.split_first_chunk()?;
        rest.split_at_checked(length.into()).filter(|_| found == tag)
    }
    let (r, rest) = element(element(der, 0x30)?.0, 2)?;
    let padded = |value: &[u8]| {
        let value = without_leading_zeros(value);
        Some([&vec![0; width.checked_sub(value.len())?], value].concat())
    };
    Some([padded(r)?, padded(element(rest, 2)?.0)?].concat())
}
