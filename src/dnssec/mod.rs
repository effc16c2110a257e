//! The arithmetic of DNSSEC: canonical form, key tags, digests, hashes and signatures. No judgement happens here.

pub mod algorithm;
mod batch;
pub mod canonical;
mod digest;
mod ecdsa_batch;
mod ed25519_batch;
mod ed448_batch;
mod explain;
mod origin;
mod public_key;
mod rdata;
mod table;
mod tlsa;

pub use algorithm::Algorithm;
pub use batch::{BatchVerifier, Signed};
pub use digest::{Digest, ds_input, key_tag, key_tag_sum, make_ds, nsec3_hash, nsec3_rounds};
pub use explain::annotate;
pub(crate) use origin::{RsaBlock, recover_keys};
pub use public_key::{KeyProblem, PublicKey, RsaParts, der_signature};
pub use rdata::{Dnskey, Ds, HashParameters, Nsec, Nsec3, Rrsig, Soa};
pub(crate) use tlsa::Tlsa;

/// Whether `point` lies strictly between two neighbours on a ring, where the last wraps round to the first.
pub fn spans<T: Ord + ?Sized>(from: &T, point: &T, to: &T) -> bool {
    if from < to { from < point && point < to } else { from < point || point < to }
}
