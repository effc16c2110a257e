//! Verifies many signatures by one key. Every answer is the one that `PublicKey::verify` gives.

use curve25519_dalek::edwards::CompressedEdwardsY;
use curve25519_dalek::traits::Identity;
use curve25519_dalek::{EdwardsPoint, constants};
use sha2::{Digest, Sha512};

use super::public_key::PublicKey;
use super::table::Table;
use super::{ecdsa_batch, ed448_batch};

/// Signed data, and its signature.
pub type Signed<'a> = (&'a [u8], &'a [u8]);

enum Method {
    Stock,
    P256(ecdsa_batch::Tables<p256::NistP256>),
    P384(ecdsa_batch::Tables<p384::NistP384>),
    Ed448(ed448_batch::Tables),
    /// Tables for the base point and for the key, and the key as it was encoded.
    Ed25519([Table<EdwardsPoint>; 2], [u8; 32]),
    #[cfg(not(target_arch = "wasm32"))]
    Rsa(aws_lc_rs::signature::ParsedPublicKey),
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
        .map(Method::Rsa)
}

fn method(algorithm: u8, key: &[u8], uses: usize) -> Option<Method> {
    let uncompressed = [&[4], key].concat();
    match algorithm {
        13 => Some(Method::P256(ecdsa_batch::Tables::new(
            p256::PublicKey::from_sec1_bytes(&uncompressed).ok()?.to_projective(),
            uses,
        ))),
        14 => Some(Method::P384(ecdsa_batch::Tables::new(
            p384::PublicKey::from_sec1_bytes(&uncompressed).ok()?.to_projective(),
            uses,
        ))),
        16 => ed448_batch::Tables::new(key, uses).map(Method::Ed448),
        15 => {
            let encoded: [u8; 32] = key.try_into().ok()?;
            let bases = [constants::ED25519_BASEPOINT_POINT, -CompressedEdwardsY(encoded).decompress()?];
            Some(Method::Ed25519(Table::pair(bases, 256, uses, |points| points), encoded))
        }
        #[cfg(not(target_arch = "wasm32"))]
        _ => native_rsa(algorithm, key),
        #[cfg(target_arch = "wasm32")]
        _ => None,
    }
}

/// RFC 8032 5.1.7 without the cofactor, as the stock verifier has it: R is compared in its encoded form.
fn verify_ed25519(tables: &[Table<EdwardsPoint>; 2], key: &[u8; 32], items: &[Signed]) -> Vec<bool> {
    use curve25519_dalek::Scalar;
    let sum = |&(data, signature): &Signed| {
        let (r, s) = signature.split_at_checked(32)?;
        let s = Scalar::from_canonical_bytes(s.try_into().ok()?).into_option()?;
        let challenge = Scalar::from_bytes_mod_order_wide(
            &Sha512::new().chain_update(r).chain_update(key).chain_update(data).finalize().into(),
        );
        let mut point = EdwardsPoint::identity();
        for (table, scalar) in tables.iter().zip([s, challenge]) {
            table
                .terms(scalar.to_bytes())
                .for_each(|(entry, is_negative)| if is_negative { point -= entry } else { point += entry });
        }
        Some(point)
    };
    let sums: Vec<Option<EdwardsPoint>> = items.iter().map(sum).collect();
    let encoded =
        EdwardsPoint::compress_batch_alloc(&sums.iter().map(|sum| sum.unwrap_or_default()).collect::<Vec<_>>());
    items
        .iter()
        .zip(sums)
        .zip(encoded)
        .map(|(((_, signature), sum), r)| sum.is_some() && signature.starts_with(r.as_bytes()))
        .collect()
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
            Method::Ed25519(tables, key) => verify_ed25519(tables, key, items),
            #[cfg(not(target_arch = "wasm32"))]
            Method::Rsa(key) => items.iter().map(|(data, signature)| key.verify_sig(data, signature).is_ok()).collect(),
        }
    }
}
