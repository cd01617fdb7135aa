//! Roots of polynomials in Bernstein form, on 0 to 1.
//!
//! A polynomial changes sign no more often than its coefficients do, and halving its range never
//! adds a change. So ranges are halved until each has one change or none, and no root is passed over,
//! however close it is to another.

use smallvec::SmallVec;

use super::Vec2;

/// Enough for the product of two curves of the highest degree.
pub type Coefficients = SmallVec<[f64; 16]>;

/// Roots closer together than this are reported as one.
const NARROWEST: f64 = 1e-12;
/// After a step of Newton's method that is this short, the error is down to rounding.
const LAST_STEP: f64 = 1e-11;

/// The dot product of two polynomials whose coefficients are vectors.
pub fn dot(p: &[Vec2], q: &[Vec2]) -> Coefficients {
    let mut product = Coefficients::from_elem(0.0, p.len() + q.len() - 1);
    for (i, (u, u_weight)) in p.iter().zip(binomials(p.len() - 1)).enumerate() {
        for (j, (v, v_weight)) in q.iter().zip(binomials(q.len() - 1)).enumerate() {
            product[i + j] += u.dot(*v) * u_weight * v_weight;
        }
    }
    let weights = binomials(product.len() - 1);
    product.iter_mut().zip(weights).for_each(|(sum, weight)| *sum /= weight);
    product
}

/// One row of Pascal's triangle.
fn binomials(degree: usize) -> impl Iterator<Item = f64> {
    const ROWS: [[f64; 16]; 16] = {
        let mut rows = [[1.0; 16]; 16];
        let mut place = 0;
        while place < 16 * 16 {
            let (row, column) = (place / 16, place % 16);
            if column > 0 && column < row {
                rows[row][column] = rows[row - 1][column - 1] + rows[row - 1][column];
            }
            place += 1;
        }
        rows
    };
    ROWS[degree][..=degree].iter().copied()
}

/// Visits, in order, every parameter strictly between 0 and 1 at which the polynomial changes sign.
/// A root at which it only touches zero may be visited too.
pub fn roots(coefficients: Coefficients, found: &mut impl FnMut(f64)) {
    isolate(coefficients, 0.0, 1.0, found);
}

/// `row` has the coefficients for the range from `t0` to `t1`.
fn isolate(mut row: Coefficients, t0: f64, t1: f64, found: &mut impl FnMut(f64)) {
    remove_end_roots(&mut row);
    let changes = row.windows(2).filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0)).count();
    let middle = t0.midpoint(t1);
    match changes {
        0 => {}
        1 => found(t0 + (t1 - t0) * only_root(&row)),
        _ if t1 - t0 < NARROWEST => found(middle),
        _ => {
            // De Casteljau's construction leaves the second half in `row`.
            let mut first_half = Coefficients::new();
            for width in (0..row.len()).rev() {
                first_half.push(row[0]);
                (0..width).for_each(|i| row[i] = (row[i] + row[i + 1]) / 2.0);
            }
            isolate(first_half, t0, middle, found);
            if row[0] == 0.0 {
                found(middle);
            }
            isolate(row, middle, t1, found);
        }
    }
}

/// Divides by `t` and by `1 − t` for as long as they are factors, as they are where a handle has no length.
fn remove_end_roots(row: &mut Coefficients) {
    while row.first() == Some(&0.0) {
        row.remove(0);
        row.iter_mut().zip(1_u8..).for_each(|(coefficient, place)| *coefficient /= f64::from(place));
    }
    while row.last() == Some(&0.0) {
        row.pop();
        row.iter_mut().rev().zip(1_u8..).for_each(|(coefficient, place)| *coefficient /= f64::from(place));
    }
}

/// The root of a polynomial whose coefficients change sign once. Newton's method starts where they do,
/// and a step that would leave the bracket halves it instead.
fn only_root(row: &[f64]) -> f64 {
    let starts_below = row[0] < 0.0;
    let before = row.iter().take_while(|&&coefficient| (coefficient < 0.0) == starts_below).count() - 1;
    let mut t = (before as f64 + row[before] / (row[before] - row[before + 1])) / (row.len() - 1) as f64;
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..f64::MANTISSA_DIGITS {
        let (value, slope) = value_and_slope(row, t);
        *(if (value < 0.0) == starts_below { &mut low } else { &mut high }) = t;
        let next = t - value / slope;
        if !(low..=high).contains(&next) {
            t = (low + high) / 2.0;
        } else if (next - t).abs() < LAST_STEP {
            return next;
        } else {
            t = next;
        }
    }
    t
}

fn value_and_slope(row: &[f64], t: f64) -> (f64, f64) {
    // The last two points of de Casteljau's construction, each by Horner's rule.
    let (mut left, mut right, mut power) = (0.0, 0.0, 1.0);
    for (pair, weight) in row.windows(2).zip(binomials(row.len() - 2)) {
        left = left * (1.0 - t) + pair[0] * weight * power;
        right = right * (1.0 - t) + pair[1] * weight * power;
        power *= t;
    }
    (left + (right - left) * t, (right - left) * (row.len() - 1) as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn close_roots_are_told_apart_and_those_at_the_ends_are_left_out() {
        let mut product = Coefficients::from_slice(&[1.0]);
        for root in [0.0, 0.3, 0.300_01, 0.5, 0.9, 1.0, 1.0] {
            let so_far: Vec<Vec2> = product.iter().map(|&x| Vec2::new(x, 0.0)).collect();
            product = dot(&so_far, &[Vec2::new(-root, 0.0), Vec2::new(1.0 - root, 0.0)]);
        }
        let mut found = Vec::new();
        roots(product, &mut |t| found.push(t));
        assert_eq!(found.len(), 4, "{found:?}");
        assert!(found.iter().zip([0.3, 0.300_01, 0.5, 0.9]).all(|(t, root)| (t - root).abs() < 1e-9), "{found:?}");
    }
}
