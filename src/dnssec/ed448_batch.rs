//! Ed448 for many signatures by one key (RFC 8032 5.2.7).

use ed448_goldilocks::elliptic_curve::group::Curve;
use ed448_goldilocks::{AffinePoint, CompressedEdwardsY, EdwardsPoint, EdwardsScalar, WideEdwardsScalarBytes};
use shake::Shake256;
use shake::digest::{ExtendableOutput, Update};

use super::batch::Signed;
use super::table::{Table, multiples};

const LENGTH: usize = 57;
/// The domain separator of plain Ed448 with no context.
const DOMAIN: &[u8] = b"SigEd448\0\0";

pub struct Tables {
    /// For the base point, and for the negative of the key.
    tables: Vec<Table<EdwardsPoint>>,
    key: [u8; LENGTH],
}

impl Tables {
    pub fn new(key: &[u8], uses: usize) -> Option<Self> {
        let key: [u8; LENGTH] = key.try_into().ok()?;
        let point = CompressedEdwardsY(key).decompress().into_option()?.to_edwards();
        Some(Self { tables: Table::pair([EdwardsPoint::GENERATOR, -point], 448, uses, multiples), key })
    }

    /// What the base point and the key are multiplied by, unless S is one that the library refuses.
    fn factors(&self, (data, signature): &Signed) -> Option<[EdwardsScalar; 2]> {
        let (r, s) = signature.split_at_checked(LENGTH)?;
        let scalar = EdwardsScalar::from_canonical_bytes(s.try_into().ok()?).into_option()?;
        if scalar.is_zero().into() || s[LENGTH - 1] != 0 {
            return None;
        }
        let mut hash = WideEdwardsScalarBytes::default();
        Shake256::default().chain(DOMAIN).chain(r).chain(self.key).chain(data).finalize_xof_into(&mut hash);
        Some([scalar, EdwardsScalar::from_bytes_mod_order_wide(&hash)])
    }

    /// `None` for a signature that does not match in its usual encoding: the library may take other encodings of R.
    pub fn verify(&self, items: &[Signed]) -> Vec<Option<bool>> {
        // A refused signature's sum stays the identity, which is left to the library too.
        let factors: Vec<_> = items.iter().map(|item| self.factors(item).unwrap_or([EdwardsScalar::ZERO; 2])).collect();
        let mut sums = vec![EdwardsPoint::IDENTITY; items.len()];
        for (which, table) in self.tables.iter().enumerate() {
            let scalars: Vec<_> = factors.iter().map(|pair| pair[which].to_bytes()).collect();
            table.for_each_digit(&scalars, |digits, terms| {
                for ((sum, &digit), term) in
                    sums.iter_mut().zip(digits).zip(terms).filter(|((_, digit), _)| **digit != 0)
                {
                    *sum = EdwardsPoint::add(sum, &if digit < 0 { term.negate() } else { *term });
                }
            });
        }
        let mut normal = vec![AffinePoint::IDENTITY; sums.len()];
        EdwardsPoint::batch_normalize(&sums, &mut normal);
        let matches = |(r, (_, signature)): (AffinePoint, &Signed)| {
            (r != AffinePoint::IDENTITY && signature.starts_with(&r.compress().0)).then_some(true)
        };
        normal.into_iter().zip(items).map(matches).collect()
    }
}
