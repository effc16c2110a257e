//! ECDSA for many signatures at once (SEC 1 4.1.4).
//!
//! All the sums advance in step, in affine coordinates. Each step then needs one inversion for the whole batch, and six
//! multiplications a point where projective coordinates take thirteen.

use p256::elliptic_curve::ff::{Field, PrimeField};
use p256::elliptic_curve::group::{Curve as _, Group};
use p256::elliptic_curve::hazmat::FieldArithmetic;
use p256::elliptic_curve::ops::Reduce;
use p256::elliptic_curve::point::AffineCoordinates;
use p256::elliptic_curve::{CurveArithmetic, FieldBytes, ProjectivePoint, Scalar};
use sha2::Digest;

use super::batch::Signed;
use super::table::Table;

/// P-256 or P-384, with the hash that DNSSEC pairs it with (RFC 6605 2).
pub trait Curve: CurveArithmetic + FieldArithmetic {
    fn hash(data: &[u8]) -> FieldBytes<Self>;
}

impl Curve for p256::NistP256 {
    fn hash(data: &[u8]) -> FieldBytes<Self> {
        sha2::Sha256::digest(data)
    }
}

impl Curve for p384::NistP384 {
    fn hash(data: &[u8]) -> FieldBytes<Self> {
        sha2::Sha384::digest(data)
    }
}

/// Never the point at infinity: the group's order is prime, so no entry of a table is.
#[derive(Clone, Copy)]
struct Point<F> {
    x: F,
    y: F,
}

/// For the generator and for the key.
pub struct Tables<C: Curve>([Table<Point<C::FieldElement>>; 2]);

fn affine<C: Curve>(points: Vec<ProjectivePoint<C>>) -> Vec<Point<C::FieldElement>> {
    let mut normal = vec![C::AffinePoint::default(); points.len()];
    ProjectivePoint::<C>::batch_normalize(&points, &mut normal);
    let coordinate = |bytes| C::FieldElement::from_repr(bytes).unwrap_or(Field::ZERO);
    normal.iter().map(|point| Point { x: coordinate(point.x()), y: coordinate(point.y()) }).collect()
}

/// Montgomery's trick, without the library's care for zeros and secrets, which takes a fifth of the time.
/// Returns false, and changes nothing, if a value is zero.
fn invert_all<F: Field>(values: &mut [F], products: &mut Vec<F>) -> bool {
    products.clear();
    let mut product = F::ONE;
    for value in values.iter() {
        products.push(product);
        product *= value;
    }
    let Some(mut inverse) = product.invert().into_option() else { return false };
    for (value, before) in values.iter_mut().zip(products.iter()).rev() {
        (*value, inverse) = (inverse * before, inverse * *value);
    }
    true
}

/// Adds up each list of points. `None` where the chord rule does not apply: no points, or two with the same x.
fn sums<F: Field>(mut lists: Vec<impl Iterator<Item = Point<F>>>) -> Vec<Option<Point<F>>> {
    let mut sums: Vec<Option<Point<F>>> = lists.iter_mut().map(Iterator::next).collect();
    let (mut terms, mut runs, mut products) = (Vec::new(), Vec::new(), Vec::new());
    loop {
        // Fetching comes first and by itself, so that the processor can wait for many table entries at once.
        terms.extend(lists.iter_mut().enumerate().filter_map(|(index, list)| Some((index, list.next()?))));
        terms.retain(|(index, _)| sums[*index].is_some());
        if terms.is_empty() {
            return sums;
        }
        runs.extend(terms.iter().map(|(index, term)| sums[*index].map_or(F::ONE, |point| term.x - point.x)));
        while !invert_all(&mut runs, &mut products) {
            for ((index, _), run) in terms.iter().zip(&mut runs).filter(|(_, run)| run.is_zero_vartime()) {
                (sums[*index], *run) = (None, F::ONE);
            }
        }
        for ((index, term), inverse) in terms.drain(..).zip(runs.drain(..)) {
            let Some(point) = &mut sums[index] else { continue };
            let slope = (term.y - point.y) * inverse;
            let x = slope.square() - point.x - term.x;
            *point = Point { x, y: slope * (point.x - x) - point.y };
        }
    }
}

impl<C: Curve> Tables<C> {
    pub fn new(key: ProjectivePoint<C>, uses: usize) -> Self {
        let bits = Scalar::<C>::NUM_BITS as usize;
        Self(Table::pair([Group::generator(), key], bits, uses, affine::<C>))
    }

    /// The points whose sum is the generator times the first scalar, plus the key times the second.
    fn terms(&self, [first, second]: [Scalar<C>; 2]) -> impl Iterator<Item = Point<C::FieldElement>> {
        let of_table = |table: usize, scalar: Scalar<C>| {
            let mut bytes = scalar.to_repr();
            bytes.reverse();
            self.0[table].terms(bytes)
        };
        let terms = of_table(0, first).chain(of_table(1, second));
        terms.map(|(&Point { x, y }, is_negative)| Point { x, y: if is_negative { -y } else { y } })
    }

    /// `None` for the rare signature that this method cannot decide: a malformed one, or one built to hit a special case.
    pub fn verify(&self, items: &[Signed]) -> Vec<Option<bool>> {
        let scalar = |bytes: &[u8]| {
            Scalar::<C>::from_repr(bytes.try_into().ok()?).into_option().filter(|one| !one.is_zero_vartime())
        };
        let parse = |(_, signature): &Signed| {
            let (r, s) = signature.split_at(signature.len() / 2);
            scalar(r).zip(scalar(s))
        };
        let numbers: Vec<_> = items.iter().map(parse).collect();
        let mut inverses: Vec<Scalar<C>> = numbers.iter().map(|pair| pair.map_or(Field::ONE, |(_, s)| s)).collect();
        invert_all(&mut inverses, &mut Vec::new());
        let lists = items.iter().zip(&numbers).zip(&inverses).map(|(((data, _), pair), inverse)| {
            self.terms(
                pair.map_or([Field::ZERO; 2], |(r, _)| [Scalar::<C>::reduce(&C::hash(data)) * inverse, r * inverse]),
            )
        });
        let sums = sums(lists.collect());
        sums.iter()
            .zip(numbers)
            .map(|(sum, pair)| Some(pair?.0 == Scalar::<C>::reduce(&sum.as_ref()?.x.to_repr())))
            .collect()
    }
}
