//! Ptolemy's inequality: d(u,w)·d(v,z) ≤ d(u,v)·d(w,z) + d(u,z)·d(v,w).

use crate::{Finite, next_subset};
use gainsay_numbers::{Scalar, to_f64};

/// The three ways to choose the diagonals of four points, each as [u, v, w, z].
#[inline(always)]
fn orders(four: [usize; 4]) -> [[usize; 4]; 3] {
    let [a, b, c, d] = four;
    [[a, b, c, d], [a, c, b, d], [a, b, d, c]]
}

fn quadruples(points: usize) -> impl Iterator<Item = [usize; 4]> {
    let first = (points >= 4).then_some([0, 1, 2, 3]);
    std::iter::successors(first, move |&(mut four)| next_subset(&mut four, points).then_some(four))
}

/// Four vertices [u, v, w, z] that break the inequality, if there are any. The answer is exact.
pub fn ptolemy_violation(space: &Finite) -> Option<[usize; 4]> {
    let size = space.vertices();
    let rough: Vec<f64> = (0..size * size).map(|cell| to_f64(space.distance(cell / size, cell % size))).collect();
    quadruples(size).flat_map(orders).find(|&[u, v, w, z]| {
        let (r, d) = (|a: usize, b: usize| rough[a * size + b], |a, b| space.distance(a, b));
        let (diagonals, sides) = (r(u, w) * r(v, z), r(u, v) * r(w, z) + r(u, z) * r(v, w));
        let clear = diagonals.is_normal() && sides.is_normal() && diagonals * 1.000_001 < sides;
        !clear && d(u, w) * d(v, z) > d(u, v) * d(w, z) + d(u, z) * d(v, w)
    })
}

/// The least c that makes a metric Ptolemaic when it is added to every distance between two points.
///
/// It is 0 for a Ptolemaic metric, so this repair reaches every one of them, and those on the boundary with volume.
#[inline(always)]
pub fn ptolemaic_shift<S: Scalar>(table: &[S], points: usize) -> S {
    let d = |a: usize, b: usize| table[a * points + b].clone();
    let mut shift = S::zero();
    for [u, v, w, z] in quadruples(points).flat_map(orders) {
        // The inequality asks for c² + slope·c ≥ excess, and the triangle inequality makes the slope nonnegative.
        let excess = d(u, w) * d(v, z) - d(u, v) * d(w, z) - d(u, z) * d(v, w);
        if excess.sign().is_ok_and(|sign| sign.is_le()) {
            continue;
        }
        let excess = excess.max(&S::zero());
        let slope = d(u, v) + d(w, z) + d(u, z) + d(v, w) - d(u, w) - d(v, z);
        let root = (slope.clone().powi(2) + S::whole(4) * &excess).sqrt();
        shift = shift.max(&(S::whole(2) * excess / (slope + root)));
    }
    shift
}
