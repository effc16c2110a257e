//! What a signature shows of the key that made it, whether or not it verifies.

use p256::ecdsa::RecoveryId;
use rsa::BoxedUint;

use super::algorithm::{is_rsa, signed_digest};
use super::public_key::RsaParts;

/// An RSA signature with the public key applied to it (RFC 8017 8.2.2).
pub(crate) struct RsaBlock {
    pub bytes: Vec<u8>,
    /// Where the padding ends, if it is well formed. Only the private key can make a block that has it.
    pub padding_end: Option<usize>,
}

impl RsaBlock {
    /// `key` must be one that `PublicKey::parse` takes.
    pub fn open(algorithm: u8, key: &[u8], signature: &[u8]) -> Option<Self> {
        let parts = RsaParts::parse(key)?.trimmed();
        if !is_rsa(algorithm) || signature.len() != parts.modulus.len() {
            return None;
        }
        let number = |bytes: &[u8]| BoxedUint::from_be_slice(bytes, 8 * bytes.len() as u32).ok();
        let modulus = number(parts.modulus)?.to_odd().into_option()?;
        let padded = number(signature)?.pow_mod(&number(parts.exponent)?, &modulus).to_be_bytes();
        let bytes = padded.get(padded.len().checked_sub(signature.len())?..)?.to_vec();
        // RFC 8017 9.2: 00 01, at least eight bytes of FF, and 00.
        let filler = bytes.iter().skip(2).take_while(|&&byte| byte == 0xFF).count();
        let is_padded = bytes.starts_with(&[0, 1]) && filler >= 8 && bytes.get(2 + filler) == Some(&0);
        Some(Self { bytes, padding_end: is_padded.then_some(3 + filler) })
    }

    /// The hash that was signed, if it is of this length. The DER before it names the function, and ends with that length.
    pub fn hash(&self, length: usize) -> Option<&[u8]> {
        let digest_info = &self.bytes[self.padding_end?..];
        let (head, hash) = digest_info.split_at_checked(digest_info.len().checked_sub(length)?)?;
        (head.starts_with(&[0x30]) && head.ends_with(&[0x04, length as u8])).then_some(hash)
    }
}

/// The public keys, in DNSKEY form, with which an ECDSA signature verifies over this data (SEC 1 4.1.6).
/// Any signature and any data have two, so one signature alone proves nothing.
pub(crate) fn recover_keys(algorithm: u8, data: &[u8], signature: &[u8]) -> Vec<Vec<u8>> {
    let with_parity = |is_y_odd: bool| {
        let ((_, hash), id) = (signed_digest(algorithm, data)?, RecoveryId::new(is_y_odd, false));
        let point = match algorithm {
            13 => {
                let signature = p256::ecdsa::Signature::from_slice(signature).ok()?;
                p256::ecdsa::VerifyingKey::recover_from_prehash(&hash, &signature, id)
                    .ok()?
                    .to_sec1_point(false)
                    .as_bytes()
                    .to_vec()
            }
            14 => {
                let signature = p384::ecdsa::Signature::from_slice(signature).ok()?;
                p384::ecdsa::VerifyingKey::recover_from_prehash(&hash, &signature, id)
                    .ok()?
                    .to_sec1_point(false)
                    .as_bytes()
                    .to_vec()
            }
            _ => return None,
        };
        Some(point.get(1..)?.to_vec())
    };
    [false, true].into_iter().filter_map(with_parity).collect()
}
