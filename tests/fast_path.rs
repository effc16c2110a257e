//! Batch verification must give the stock libraries' answer on every input.

mod common;

use common::signer::*;
use common::*;
use curve25519_dalek::constants::{ED25519_BASEPOINT_POINT, EIGHT_TORSION};
use dnssec_lens::dns::encoding::from_hex;
use dnssec_lens::dnssec::{BatchVerifier, PublicKey, Signed};
use p256::ecdsa::signature::Signer as _;
use p256::elliptic_curve::ff::{Field, PrimeField};
use p256::elliptic_curve::ops::Reduce;
use p256::elliptic_curve::point::AffineCoordinates;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sha2::{Digest, Sha256};

type Items = Vec<(Vec<u8>, Vec<u8>)>;

/// Returns how many verify.
fn assert_agrees(algorithm: u8, key: &[u8], uses: usize, items: &Items) -> usize {
    let signed: Vec<Signed> = items.iter().map(|(data, signature)| (&data[..], &signature[..])).collect();
    let stock = PublicKey::parse(algorithm, key).unwrap();
    let expected: Vec<bool> = signed.iter().map(|(data, signature)| stock.verify(data, signature)).collect();
    assert_eq!(BatchVerifier::new(algorithm, key, uses).unwrap().verify(&signed), expected);
    expected.into_iter().filter(|&verified| verified).count()
}

/// Each message signed, and again with one bit changed in the signature, and in the data.
fn signed_and_altered(messages: &[(Vec<u8>, usize)], sign: impl Fn(&[u8]) -> Vec<u8>) -> Items {
    let variants = |(data, bit): &(Vec<u8>, usize)| {
        let (signature, mut altered) = (sign(data), sign(data));
        altered[bit / 8] ^= 1 << (bit % 8);
        [(data.clone(), signature.clone()), (data.clone(), altered), ([data, &[0][..]].concat(), signature)]
    };
    messages.iter().flat_map(variants).collect()
}

fn p256_key(secret: &p256::ecdsa::SigningKey) -> Vec<u8> {
    secret.verifying_key().to_sec1_point(false).as_bytes()[1..].to_vec()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6605), failure_persistence: None, cases: 24, ..ProptestConfig::default() })]

    #[test]
    fn valid_and_altered_signatures_at_every_table_width(seed in any::<[u8; 32]>(), scale in 0..21usize, messages in vec((vec(any::<u8>(), 0..80), 0..512usize), 1..12)) {
        let ecdsa = p256::ecdsa::SigningKey::from_slice(&seed).unwrap();
        let items = signed_and_altered(&messages, |data| { let signature: p256::ecdsa::Signature = ecdsa.sign(data); signature.to_bytes().to_vec() });
        prop_assert_eq!(assert_agrees(13, &p256_key(&ecdsa), 1 << scale, &items), messages.len());
        let wide = p384::ecdsa::SigningKey::from_slice(&[&seed[..], &seed[..16]].concat()).unwrap();
        let items = signed_and_altered(&messages, |data| {
            let signature: p384::ecdsa::Signature = wide.sign(data);
            signature.to_bytes().to_vec()
        });
        let key = wide.verifying_key().to_sec1_point(false);
        prop_assert_eq!(assert_agrees(14, &key.as_bytes()[1..], 1 << scale, &items), messages.len());

        let goldilocks = ed448_goldilocks::SigningKey::try_from(&[&seed[..], &seed[..25]].concat()[..]).unwrap();
        let items = signed_and_altered(&messages, |data| goldilocks.sign_raw(data).to_bytes().to_vec());
        prop_assert_eq!(assert_agrees(16, goldilocks.verifying_key().as_bytes(), 1 << scale.min(12), &items), messages.len());

        let eddsa = ed25519_dalek::SigningKey::from_bytes(&seed);
        let items = signed_and_altered(&messages, |data| eddsa.sign(data).to_bytes().to_vec());
        prop_assert_eq!(assert_agrees(15, eddsa.verifying_key().as_bytes(), 1 << scale, &items), messages.len());
    }
}

#[test]
fn p256_edge_cases() {
    use p256::Scalar;
    let order = from_hex("FFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551").unwrap();
    let (data, hash) = (b"edge".to_vec(), Scalar::reduce(&Sha256::digest(b"edge")));
    let bytes = |scalar: Scalar| scalar.to_repr().to_vec();
    let x_of = |multiple: Scalar| Scalar::reduce(&(p256::ProjectivePoint::GENERATOR * multiple).to_affine().x());
    let r = x_of(Scalar::from(5u64));
    // Keys that are the generator, its negative, and those for which the two halves of the sum are equal or cancel.
    let balancing = hash * r.invert().unwrap();
    for secret in [Scalar::ONE, -Scalar::ONE, balancing, -balancing] {
        let s = (hash + r * secret) * Scalar::from(5u64).invert().unwrap();
        let numbers = [
            vec![0; 32],
            bytes(Scalar::ONE),
            bytes(-Scalar::ONE),
            order.clone(),
            vec![0xFF; 32],
            bytes(r),
            bytes(s),
            bytes(-s),
        ];
        let mut items: Items =
            numbers.iter().flat_map(|r| numbers.iter().map(|s| (data.clone(), [&r[..], s].concat()))).collect();
        items.extend([0, 63, 65].map(|length| (data.clone(), vec![1; length])));
        let key = p256_key(&p256::ecdsa::SigningKey::from_bytes(&secret.to_repr()).unwrap());
        assert_eq!(assert_agrees(13, &key, 100, &items), if s.is_zero().into() { 0 } else { 2 });
    }
}

#[test]
fn ed25519_edge_cases() {
    let order = from_hex("EDD3F55C1A631258D69CF7A2DEF9DE1400000000000000000000000000000010").unwrap();
    let unreduced_identity = from_hex("EEFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF7F").unwrap();
    // Points of small and of mixed order, and one in a form that is not canonical.
    let points = EIGHT_TORSION.iter().flat_map(|&torsion| [torsion, torsion + ED25519_BASEPOINT_POINT]);
    let points: Vec<Vec<u8>> =
        points.map(|point| point.compress().as_bytes().to_vec()).chain([unreduced_identity]).collect();
    let scalars = [vec![0; 32], [vec![1], vec![0; 31]].concat(), order, vec![0xFF; 32]];
    let mut items: Items =
        points.iter().flat_map(|r| scalars.iter().map(|s| (b"edge".to_vec(), [&r[..], s].concat()))).collect();
    items.extend([0, 63, 65].map(|length| (Vec::new(), vec![0; length])));
    assert!(points.iter().map(|key| assert_agrees(15, key, 100, &items)).sum::<usize>() > 8);
}

#[test]
fn a_bad_signature_among_many_is_found() {
    let key = Signer::new("example.", 1);
    let hosts: String = (0..600).map(|host| format!("h{host}.example. 300 IN A 192.0.2.1\n")).collect();
    let report = check(
        key.signed_keys()
            + &key.sign(&hosts).replace("h550.example. 300 IN A 192.0.2.1", "h550.example. 300 IN A 192.0.2.2"),
    );
    assert!(report.summary.contains("The signature on h550.example A"), "{}", report.summary);
    assert_eq!((report.findings[0].count, report.findings[1].message.as_str()), (1, "600 signatures are valid."));
}
