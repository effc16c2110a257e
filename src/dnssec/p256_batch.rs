//! ECDSA P-256 for many signatures at once (SEC 1 4.1.4).
//!
//! All the sums advance in step, in affine coordinates. Each step then needs one inversion for the whole batch, and six
//! multiplications a point where projective coordinates take thirteen.

use p256::elliptic_curve::ff::{BatchInvert, PrimeField};
use p256::elliptic_curve::hazmat::FieldArithmetic;
use p256::elliptic_curve::ops::Reduce;
use p256::elliptic_curve::point::{AffineCoordinates, BatchNormalize};
use p256::{AffinePoint, NistP256, ProjectivePoint, Scalar};
use sha2::{Digest, Sha256};

use super::batch::Signed;
use super::table::Table;

type Coordinate = <NistP256 as FieldArithmetic>::FieldElement;

/// Never the point at infinity: the group's order is prime, so no entry of a table is.
#[derive(Clone, Copy)]
struct Point {
    x: Coordinate,
    y: Coordinate,
}

/// For the generator and for the key.
pub struct Tables([Table<Point>; 2]);

fn affine(points: Vec<ProjectivePoint>) -> Vec<Point> {
    let coordinate = |bytes| Coordinate::from_repr(bytes).unwrap_or(Coordinate::ZERO);
    let points: Vec<AffinePoint> = ProjectivePoint::batch_normalize(&points[..]);
    points.iter().map(|point| Point { x: coordinate(point.x()), y: coordinate(point.y()) }).collect()
}

/// Adds up each list of points. `None` where the chord rule does not apply: no points, or two with the same x.
fn sums(mut lists: Vec<impl Iterator<Item = Point>>) -> Vec<Option<Point>> {
    let mut sums: Vec<Option<Point>> = lists.iter_mut().map(Iterator::next).collect();
    let (mut steps, mut runs) = (Vec::new(), Vec::new());
    loop {
        for (index, (sum, list)) in sums.iter_mut().zip(&mut lists).enumerate() {
            let (Some(point), Some(term)) = (*sum, list.next()) else { continue };
            let run = term.x - point.x;
            if run.is_zero().into() {
                *sum = None;
            } else {
                steps.push((index, point, term));
                runs.push(run);
            }
        }
        if steps.is_empty() {
            return sums;
        }
        runs.iter_mut().batch_invert();
        for ((index, point, term), inverse) in steps.drain(..).zip(runs.drain(..)) {
            let slope = (term.y - point.y) * inverse;
            let x = slope * slope - point.x - term.x;
            sums[index] = Some(Point { x, y: slope * (point.x - x) - point.y });
        }
    }
}

impl Tables {
    pub fn new(key: &[u8], width: usize) -> Option<Self> {
        let point = p256::PublicKey::from_sec1_bytes(&[&[4], key].concat()).ok()?.to_projective();
        Some(Self([ProjectivePoint::GENERATOR, point].map(|base| Table::new(base, width, affine))))
    }

    /// The points whose sum is the generator times the first scalar, plus the key times the second.
    fn terms(&self, scalars: [Scalar; 2]) -> impl Iterator<Item = Point> {
        self.0.iter().zip(scalars).flat_map(|(table, scalar)| {
            let mut bytes: [u8; 32] = scalar.to_repr().into();
            bytes.reverse();
            table.terms(bytes).map(|(&Point { x, y }, is_negative)| Point { x, y: if is_negative { -y } else { y } })
        })
    }

    /// `None` for the rare signature that this method cannot decide: a malformed one, or one built to hit a special case.
    pub fn verify(&self, items: &[Signed]) -> Vec<Option<bool>> {
        let parse = |(_, signature): &Signed| {
            let signature = p256::ecdsa::Signature::from_slice(signature);
            signature.map_or((Scalar::ZERO, Scalar::ZERO), |signature| (*signature.r(), *signature.s()))
        };
        // Inversion leaves a zero as it is, so a malformed signature gets no terms.
        let (rs, mut inverses): (Vec<Scalar>, Vec<Scalar>) = items.iter().map(parse).unzip();
        inverses.iter_mut().batch_invert();
        let lists = items.iter().zip(&rs).zip(&inverses).map(|(((data, _), r), inverse)| {
            self.terms([Scalar::reduce(&Sha256::digest(data)) * inverse, r * inverse])
        });
        sums(lists.collect())
            .iter()
            .zip(rs)
            .map(|(sum, r)| Some(r == Scalar::reduce(&sum.as_ref()?.x.to_repr())))
            .collect()
    }
}
