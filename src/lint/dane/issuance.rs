//! Whether one certificate was really issued by another, for the kinds of signature that DNSSEC has too.

use x509_cert::der::Decode;
use x509_cert::der::asn1::UintRef;

use crate::dns::Certificate;
use crate::dnssec::{PublicKey, der_signature};

/// An RSA key as a DNSKEY holds it (RFC 3110 2).
fn rsa_key(bits: &[u8]) -> Option<Vec<u8>> {
    let [modulus, exponent] = Vec::<UintRef>::from_der(bits).ok()?.try_into().ok()?;
    Some([&[u8::try_from(exponent.as_bytes().len()).ok()?], exponent.as_bytes(), modulus.as_bytes()].concat())
}

/// `None` if the signature is of a kind that cannot be checked here.
fn is_signed_by(certificate: &Certificate, issuer: &Certificate) -> Option<bool> {
    let (bits, signature) = (&issuer.key_bits, &certificate.signature);
    let (algorithm, key, signature) = match certificate.signature_algorithm.as_str() {
        "1.2.840.113549.1.1.11" => (8, rsa_key(bits)?, signature.clone()),
        "1.2.840.113549.1.1.13" => (10, rsa_key(bits)?, signature.clone()),
        "1.2.840.10045.4.3.2" => (13, bits.get(1..)?.into(), der_signature(signature, 32)?),
        "1.2.840.10045.4.3.3" => (14, bits.get(1..)?.into(), der_signature(signature, 48)?),
        "1.3.101.112" => (15, bits.clone(), signature.clone()),
        _ => return None,
    };
    Some(PublicKey::parse(algorithm, &key).ok()?.verify(&certificate.signed, &signature))
}

pub(super) fn may_have_issued(issuer: &Certificate, other: &Certificate) -> bool {
    let is_named = issuer.subject == other.issuer && !other.is_self_issued() && !std::ptr::eq(issuer, other);
    is_named && is_signed_by(other, issuer) != Some(false)
}
