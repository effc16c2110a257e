//! Ed25519 for many signatures by one key: RFC 8032 5.1.7 without the cofactor, as the stock verifier has it.

use curve25519_dalek::edwards::CompressedEdwardsY;
use curve25519_dalek::traits::Identity;
use curve25519_dalek::{EdwardsPoint, Scalar, constants};
use sha2::{Digest, Sha512};

use super::batch::Signed;
use super::table::{Table, multiples};

const LENGTH: usize = 32;

pub struct Tables {
    /// For the base point, and for the negative of the key.
    tables: Vec<Table<EdwardsPoint>>,
    key: [u8; LENGTH],
}

impl Tables {
    pub fn new(key: &[u8], uses: usize) -> Option<Self> {
        let key: [u8; LENGTH] = key.try_into().ok()?;
        let bases = [constants::ED25519_BASEPOINT_POINT, -CompressedEdwardsY(key).decompress()?];
        Some(Self { tables: Table::pair(bases, 253, uses, multiples), key })
    }

    /// What the base point and the key are multiplied by, unless S is one that the library refuses.
    fn factors(&self, (data, signature): &Signed) -> Option<[[u8; LENGTH]; 2]> {
        let (r, s) = signature.split_at_checked(LENGTH)?;
        let s = Scalar::from_canonical_bytes(s.try_into().ok()?).into_option()?;
        let hash = Sha512::new().chain_update(r).chain_update(self.key).chain_update(data).finalize();
        Some([s.to_bytes(), Scalar::from_bytes_mod_order_wide(&hash.into()).to_bytes()])
    }

    pub fn verify(&self, items: &[Signed]) -> Vec<bool> {
        let factors: Vec<_> = items.iter().map(|item| self.factors(item)).collect();
        let mut sums = vec![EdwardsPoint::identity(); items.len()];
        for (which, table) in self.tables.iter().enumerate() {
            let scalars: Vec<_> = factors.iter().map(|pair| pair.unwrap_or_default()[which]).collect();
            table.for_each_digit(&scalars, |digits, terms| {
                for index in 0..terms.len() {
                    match digits[index] {
                        0 => {}
                        1.. => sums[index] += &terms[index],
                        _ => sums[index] -= &terms[index],
                    }
                }
            });
        }
        // R is compared in its encoded form.
        let encoded = EdwardsPoint::compress_batch_alloc(&sums);
        let matches = |index: usize| factors[index].is_some() && items[index].1.starts_with(encoded[index].as_bytes());
        (0..items.len()).map(matches).collect()
    }
}
