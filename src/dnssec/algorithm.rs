//! Signature algorithms, and today's advice on them (the IANA registry, RFC 9904 to 9906).

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Current,
    /// Validators accept it, but new signatures should not use it.
    Discouraged,
    /// We can check it, but validators must treat it as unsupported.
    Prohibited,
    /// We cannot check it.
    Unsupported,
}

/// A number from the registry of signature algorithms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Algorithm(pub u8);

impl Algorithm {
    /// Asks for deletion, in CDS and CDNSKEY (RFC 8078 4).
    pub const DELETE: Self = Self(0);
    pub const RSAMD5: Self = Self(RSAMD5);
    pub const DSA: Self = Self(3);
    pub const RSASHA1: Self = Self(5);

    /// Whether it tells validators that the zone does not use NSEC3 (RFC 5155 2).
    pub fn implies_nsec(self) -> bool {
        matches!(self, Self::RSAMD5 | Self::DSA | Self::RSASHA1)
    }
}

pub const RSAMD5: u8 = 1;
pub const PRIVATE_NAME: u8 = 253;
pub const PRIVATE_OID: u8 = 254;

pub fn standing(algorithm: u8) -> Standing {
    match algorithm {
        8 | 13..=16 | 18 => Standing::Current,
        5 | 7 | 10 => Standing::Discouraged,
        1 | 3 | 6 => Standing::Prohibited,
        _ => Standing::Unsupported,
    }
}

pub fn is_rsa(algorithm: u8) -> bool {
    matches!(algorithm, 1 | 5 | 7 | 8 | 10)
}

pub fn is_dsa(algorithm: u8) -> bool {
    matches!(algorithm, 3 | 6)
}

pub fn is_ecdsa(algorithm: u8) -> bool {
    matches!(algorithm, 13 | 14)
}

/// Whether a signature with this algorithm can make a verdict `secure`.
pub fn counts(algorithm: u8, allow_deprecated: bool) -> bool {
    matches!(standing(algorithm), Standing::Current | Standing::Discouraged) || (allow_deprecated && is_dsa(algorithm))
}

/// The lengths of key and signature, for algorithms that fix them.
pub fn lengths(algorithm: u8) -> Option<(usize, usize)> {
    match algorithm {
        12 | 13 | 17 | 23 => Some((64, 64)),
        14 => Some((96, 96)),
        15 => Some((32, 64)),
        16 => Some((57, 114)),
        18 => Some((1312, 2420)),
        _ => None,
    }
}

/// "13 (ECDSAP256SHA256)".
pub fn describe(algorithm: u8) -> String {
    let registry = crate::types::Registry::built_in();
    let field = registry.get(crate::dns::Type::DNSKEY).and_then(|definition| definition.fields.get(2));
    let mnemonic = field.and_then(|field| field.shape.symbol_for(algorithm.into()));
    format!("{algorithm} ({})", mnemonic.unwrap_or("unassigned"))
}

/// The hash that an algorithm signs in place of the data, with its name. EdDSA and ML-DSA sign the data itself.
pub(crate) fn signed_digest(number: u8, data: &[u8]) -> Option<(&'static str, Vec<u8>)> {
    use sha2::Digest;
    Some(match number {
        1 => ("MD5", md5::Md5::digest(data).to_vec()),
        3 | 5..=7 => ("SHA-1", sha1::Sha1::digest(data).to_vec()),
        8 | 13 => ("SHA-256", sha2::Sha256::digest(data).to_vec()),
        10 => ("SHA-512", sha2::Sha512::digest(data).to_vec()),
        14 => ("SHA-384", sha2::Sha384::digest(data).to_vec()),
        _ => return None,
    })
}
