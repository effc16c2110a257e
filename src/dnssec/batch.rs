//! Verifies many signatures by one key. Every answer is the one that `PublicKey::verify` gives.

use super::public_key::PublicKey;
use super::{ecdsa_batch, ed448_batch, ed25519_batch};

/// Signed data, and its signature.
pub type Signed<'a> = (&'a [u8], &'a [u8]);

enum Method {
    Stock,
    P256(ecdsa_batch::Tables<p256::NistP256>),
    P384(ecdsa_batch::Tables<p384::NistP384>),
    Ed448(ed448_batch::Tables),
    Ed25519(ed25519_batch::Tables),
    #[cfg(not(target_arch = "wasm32"))]
    Native(aws_lc_rs::signature::ParsedPublicKey),
}

pub struct BatchVerifier {
    stock: PublicKey,
    method: Method,
}

/// The TLS library's RSA is several times faster than the portable one, and the command line has it anyway.
#[cfg(not(target_arch = "wasm32"))]
fn native_rsa(algorithm: u8, key: &[u8]) -> Option<Method> {
    use aws_lc_rs::signature as lc;
    let (parts, hash) = super::RsaParts::common(algorithm, key)?;
    let scheme = match hash {
        "SHA-256" => &lc::RSA_PKCS1_2048_8192_SHA256,
        "SHA-512" => &lc::RSA_PKCS1_2048_8192_SHA512,
        _ => &lc::RSA_PKCS1_2048_8192_SHA1_FOR_LEGACY_USE_ONLY,
    };
    lc::RsaPublicKeyComponents { n: parts.modulus, e: parts.exponent }
        .to_parsed_public_key(scheme)
        .ok()
        .map(Method::Native)
}

/// So is its ECDSA, where there are too few signatures for tables.
#[cfg(not(target_arch = "wasm32"))]
fn native_ecdsa(algorithm: u8, uncompressed: &[u8]) -> Option<Method> {
    use aws_lc_rs::signature as lc;
    let scheme = if algorithm == 13 { &lc::ECDSA_P256_SHA256_FIXED } else { &lc::ECDSA_P384_SHA384_FIXED };
    lc::ParsedPublicKey::new(scheme, uncompressed).ok().map(Method::Native)
}

fn method(algorithm: u8, key: &[u8], uses: usize) -> Option<Method> {
    let uncompressed = [&[4], key].concat();
    match algorithm {
        #[cfg(not(target_arch = "wasm32"))]
        13 | 14 if uses == 1 => native_ecdsa(algorithm, &uncompressed),
        13..=16 if uses == 1 => None,
        13 => Some(Method::P256(ecdsa_batch::Tables::new(
            p256::PublicKey::from_sec1_bytes(&uncompressed).ok()?.to_projective(),
            uses,
        ))),
        14 => Some(Method::P384(ecdsa_batch::Tables::new(
            p384::PublicKey::from_sec1_bytes(&uncompressed).ok()?.to_projective(),
            uses,
        ))),
        16 => ed448_batch::Tables::new(key, uses).map(Method::Ed448),
        15 => ed25519_batch::Tables::new(key, uses).map(Method::Ed25519),
        #[cfg(not(target_arch = "wasm32"))]
        _ => native_rsa(algorithm, key),
        #[cfg(target_arch = "wasm32")]
        _ => None,
    }
}

impl BatchVerifier {
    /// `uses` is how many signatures will come, which decides how much preparing pays.
    pub fn new(algorithm: u8, key: &[u8], uses: usize) -> Option<Self> {
        let stock = PublicKey::parse(algorithm, key).ok()?;
        Some(Self { stock, method: method(algorithm, key, uses).unwrap_or(Method::Stock) })
    }

    pub fn verify(&self, items: &[Signed]) -> Vec<bool> {
        let stock = |(data, signature): &Signed| self.stock.verify(data, signature);
        let or_stock = |answers: Vec<Option<bool>>| {
            answers.into_iter().zip(items).map(|(answer, item)| answer.unwrap_or_else(|| stock(item))).collect()
        };
        match &self.method {
            _ if items.is_empty() => Vec::new(),
            Method::Stock => items.iter().map(stock).collect(),
            Method::P256(tables) => or_stock(tables.verify(items)),
            Method::P384(tables) => or_stock(tables.verify(items)),
            Method::Ed448(tables) => or_stock(tables.verify(items)),
            Method::Ed25519(tables) => tables.verify(items),
            #[cfg(not(target_arch = "wasm32"))]
            Method::Native(key) => {
                items.iter().map(|(data, signature)| key.verify_sig(data, signature).is_ok()).collect()
            }
        }
    }
}
