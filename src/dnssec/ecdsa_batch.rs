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

/// Never the point at infinity: the group's order is prime, so no entry of a table is. The alignment keeps a P-256
/// point in one line of the processor's cache.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Point<F> {
    x: F,
    y: F,
}

/// For the generator and for the key.
pub struct Tables<C: Curve>(Vec<Table<Point<C::FieldElement>>>);

fn affine<C: Curve>(points: &[ProjectivePoint<C>]) -> Vec<Point<C::FieldElement>> {
    let mut normal = vec![C::AffinePoint::default(); points.len()];
    ProjectivePoint::<C>::batch_normalize(points, &mut normal);
    let coordinate = |bytes| C::FieldElement::from_repr(bytes).unwrap_or(Field::ZERO);
    normal.iter().map(|point| Point { x: coordinate(point.x()), y: coordinate(point.y()) }).collect()
}

/// A point times 1 to `count`, which is a power of two. The library doubles, and the rest are sums of different points.
fn row<C: Curve>(point: ProjectivePoint<C>, count: usize) -> Vec<Point<C::FieldElement>> {
    let doubled = std::iter::successors(Some(point), |point| Some(point.double()));
    let powers = affine::<C>(&doubled.take(count.ilog2() as usize + 1).collect::<Vec<_>>());
    let mut row = Vec::with_capacity(count);
    for &power in &powers {
        row.push(power);
        let smaller = row.len() - 1;
        if row.len() < count {
            let mut sums = Sums::of(vec![power; smaller], State::Point);
            sums.add(&vec![1; smaller], &row[..smaller]);
            row.extend(sums.points);
        }
    }
    row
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

#[derive(Clone, Copy, PartialEq)]
enum State {
    Empty,
    Point,
    /// The sum met a point with the same x, where the chord rule does not apply.
    Undecided,
}

/// Sums that advance in step.
struct Sums<F> {
    points: Vec<Point<F>>,
    states: Vec<State>,
    /// For each sum, the difference in x to its next term, and then the inverse of that.
    runs: Vec<F>,
    products: Vec<F>,
}

impl<F: Field> Sums<F> {
    fn of(points: Vec<Point<F>>, state: State) -> Self {
        let count = points.len();
        Self { points, states: vec![state; count], runs: vec![F::ONE; count], products: Vec::with_capacity(count) }
    }

    /// Adds one term to each sum, or subtracts it, by the sign of its digit.
    fn add(&mut self, digits: &[i32], terms: &[Point<F>]) {
        for index in 0..terms.len() {
            let is_added = digits[index] != 0 && self.states[index] == State::Point;
            self.runs[index] = if is_added { terms[index].x - self.points[index].x } else { F::ONE };
        }
        while !invert_all(&mut self.runs, &mut self.products) {
            for (state, run) in self.states.iter_mut().zip(&mut self.runs).filter(|(_, run)| run.is_zero_vartime()) {
                (*state, *run) = (State::Undecided, F::ONE);
            }
        }
        for index in 0..terms.len() {
            let (point, term, is_negative) = (&mut self.points[index], &terms[index], digits[index] < 0);
            match self.states[index] {
                _ if digits[index] == 0 => {}
                State::Undecided => {}
                State::Empty => {
                    *point = Point { x: term.x, y: if is_negative { -term.y } else { term.y } };
                    self.states[index] = State::Point;
                }
                State::Point => {
                    // The slope's negative, which spares negating the term.
                    let fall = if is_negative { point.y + term.y } else { point.y - term.y } * self.runs[index];
                    let x = fall.square() - point.x - term.x;
                    *point = Point { x, y: fall * (x - point.x) - point.y };
                }
            }
        }
    }
}

impl<C: Curve> Tables<C> {
    pub fn new(key: ProjectivePoint<C>, uses: usize) -> Self {
        let bits = Scalar::<C>::NUM_BITS as usize;
        Self(Table::pair([Group::generator(), key], bits, uses, row::<C>))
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
        // What the generator and the key are multiplied by.
        let mut factors = [Vec::new(), Vec::new()];
        for (((data, _), pair), inverse) in items.iter().zip(&numbers).zip(&inverses) {
            let pair = pair.map_or([Field::ZERO; 2], |(r, _)| [Scalar::<C>::reduce(&C::hash(data)), r]);
            for (list, number) in factors.iter_mut().zip(pair) {
                let mut bytes = (number * inverse).to_repr();
                bytes.reverse();
                list.push(bytes);
            }
        }
        let mut sums = Sums::of(vec![Point { x: Field::ZERO, y: Field::ZERO }; items.len()], State::Empty);
        for (table, scalars) in self.0.iter().zip(&factors) {
            table.for_each_digit(scalars, |digits, terms| sums.add(digits, terms));
        }
        let answer = |index: usize| {
            let (r, _) = numbers[index].filter(|_| sums.states[index] == State::Point)?;
            Some(r == Scalar::<C>::reduce(&sums.points[index].x.to_repr()))
        };
        (0..items.len()).map(answer).collect()
    }
}
