//! Ed448 for many signatures by one key (RFC 8032 5.2.7).

use ed448_goldilocks::elliptic_curve::group::Curve;
use ed448_goldilocks::{AffinePoint, CompressedEdwardsY, EdwardsPoint, EdwardsScalar, WideEdwardsScalarBytes};
use shake::Shake256;
use shake::digest::{ExtendableOutput, Update};

use super::batch::Signed;
use super::table::Table;

const LENGTH: usize = 57;
/// The domain separator of plain Ed448 with no context.
const DOMAIN: &[u8] = b"SigEd448\0\0";

pub struct Tables {
    /// For the base point, and for the negative of the key.
    tables: [Table<EdwardsPoint>; 2],
    key: [u8; LENGTH],
}

impl Tables {
    pub fn new(key: &[u8], uses: usize) -> Option<Self> {
        let key: [u8; LENGTH] = key.try_into().ok()?;
        let point = CompressedEdwardsY(key).decompress().into_option()?.to_edwards();
        Some(Self { tables: Table::pair([EdwardsPoint::GENERATOR, -point], 448, uses, |points| points), key })
    }

    /// What R must be, unless S is one that the library refuses.
    fn expected_r(&self, (data, signature): &Signed) -> Option<EdwardsPoint> {
        let (r, s) = signature.split_at_checked(LENGTH)?;
        let scalar = EdwardsScalar::from_canonical_bytes(s.try_into().ok()?).into_option()?;
        if scalar.is_zero().into() || s[LENGTH - 1] != 0 {
            return None;
        }
        let mut hash = WideEdwardsScalarBytes::default();
        Shake256::default().chain(DOMAIN).chain(r).chain(self.key).chain(data).finalize_xof_into(&mut hash);
        let scalars = [scalar, EdwardsScalar::from_bytes_mod_order_wide(&hash)];
        let terms = self.tables.iter().zip(scalars).flat_map(|(table, scalar)| table.terms(scalar.to_bytes()));
        let sum = terms.fold(EdwardsPoint::IDENTITY, |sum, (entry, is_negative)| {
            sum.add(&if is_negative { entry.negate() } else { *entry })
        });
        (sum != EdwardsPoint::IDENTITY).then_some(sum)
    }

    /// `None` for a signature that does not match in its usual encoding: the library may take other encodings of R.
    pub fn verify(&self, items: &[Signed]) -> Vec<Option<bool>> {
        let sums: Vec<Option<EdwardsPoint>> = items.iter().map(|item| self.expected_r(item)).collect();
        let points: Vec<EdwardsPoint> = sums.iter().map(|sum| sum.unwrap_or(EdwardsPoint::IDENTITY)).collect();
        let mut normal = vec![AffinePoint::IDENTITY; points.len()];
        EdwardsPoint::batch_normalize(&points, &mut normal);
        let matches = |((sum, r), (_, signature)): ((Option<_>, AffinePoint), &Signed)| {
            (sum.is_some() && signature.starts_with(&r.compress().0)).then_some(true)
        };
        sums.into_iter().zip(normal).zip(items).map(matches).collect()
    }
}
