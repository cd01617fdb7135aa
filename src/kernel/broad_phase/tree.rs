//! A bounding hierarchy over capsules that do not change, for searches that go on one at a time.
//!
//! Capsules are divided by where their two ends are, and a branch is bounded by a capsule from the
//! middle of its starts to the middle of its ends. So a branch of long slanted lines is as thin as they
//! are, where a box round it would hold most of the drawing.

use crate::geometry::{Capsule, Rect};

/// Fewer capsules to a leaf make a deeper tree, and more make a longer last step.
const LEAF: usize = 8;
/// The halves of a branch with more capsules than this are built on two threads.
const MANY: usize = 4096;

/// What is known of a capsule, or of all those in a branch.
#[derive(Clone, Copy)]
pub struct Bound {
    pub capsule: Capsule,
    /// Bits that mean what the caller likes. A branch has all those of its members.
    pub tags: u64,
}

pub struct CapsuleTree {
    /// The capsules with their numbers. A branch is a range of these, and its halves are those of the range.
    members: Vec<(Bound, usize)>,
    /// Each branch and a box round it, followed by its first half and then by its second.
    branches: Vec<(Bound, Rect)>,
}

impl CapsuleTree {
    pub fn new(bounds: impl Iterator<Item = Bound>) -> Self {
        let mut members: Vec<_> = bounds.zip(0..).collect();
        let mut branches = Vec::new();
        if let Some(&(any, _)) = members.first() {
            branches = vec![(any, Rect::ZERO); 2 * members.len().div_ceil(LEAF).next_power_of_two() - 1];
            build(&mut members, &mut branches);
        }
        Self { members, branches }
    }

    /// Visits the capsules that pass a test. It must be passed by every bound round one that passes.
    pub fn search(&self, test: &impl Fn(&Bound, Rect) -> bool, found: &mut impl FnMut(usize, &Capsule)) {
        fn descend(
            members: &[(Bound, usize)],
            branches: &[(Bound, Rect)],
            test: &impl Fn(&Bound, Rect) -> bool,
            found: &mut impl FnMut(usize, &Capsule),
        ) {
            let Some(((_, _), below)) = branches.split_first().filter(|((bound, area), _)| test(bound, *area)) else {
                return;
            };
            if below.is_empty() {
                let passing = members.iter().filter(|(bound, _)| test(bound, bound.capsule.bounds()));
                return passing.for_each(|(bound, number)| found(*number, &bound.capsule));
            }
            descend(&members[..members.len() / 2], &below[..below.len() / 2], test, found);
            descend(&members[members.len() / 2..], &below[below.len() / 2..], test, found);
        }
        descend(&self.members, &self.branches, test, found);
    }
}

fn build(members: &mut [(Bound, usize)], branches: &mut [(Bound, Rect)]) {
    let Capsule { a, b, .. } = members[0].0.capsule;
    let (mut starts, mut ends, mut radius, mut tags) = (Rect::from_points(a, a), Rect::from_points(b, b), 0_f64, 0);
    for (Bound { capsule, tags: own }, _) in members.iter() {
        (starts, ends) = (starts.union_pt(capsule.a), ends.union_pt(capsule.b));
        (radius, tags) = (radius.max(capsule.radius), tags | own);
    }
    let spread = starts.size().to_vec2().length().max(ends.size().to_vec2().length()) / 2.0;
    let capsule = Capsule { a: starts.center(), b: ends.center(), radius: radius + spread };
    branches[0] = (Bound { capsule, tags }, starts.union(ends).inflate(radius, radius));
    let below = &mut branches[1..];
    if below.is_empty() {
        return;
    }
    let sizes = [starts.width(), starts.height(), ends.width(), ends.height()];
    let widest = (0..sizes.len()).max_by(|&i, &j| sizes[i].total_cmp(&sizes[j])).unwrap_or(0);
    let place = |Capsule { a, b, .. }: &Capsule| [a.x, a.y, b.x, b.y][widest];
    let middle = members.len() / 2;
    members.select_nth_unstable_by(middle, |p, q| place(&p.0.capsule).total_cmp(&place(&q.0.capsule)));
    let ((first, second), (left, right)) = (members.split_at_mut(middle), below.split_at_mut(below.len() / 2));
    if 2 * middle > MANY {
        rayon::join(|| build(first, left), || build(second, right));
    } else {
        build(first, left);
        build(second, right);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Point, Vec2};

    #[test]
    fn a_search_finds_what_trying_each_capsule_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in [0, 1, 9, 17, 1000] {
            let mut bound = || {
                let a = Point::new(rng.f64(), rng.f64());
                let b = a + Vec2::from_angle(rng.f64() * 7.0) * rng.f64().powi(4);
                Bound { capsule: Capsule { a, b, radius: rng.f64() / 10.0 }, tags: 1 << rng.u32(..3) }
            };
            let bounds: Vec<Bound> = (0..count).map(|_| bound()).collect();
            let tree = CapsuleTree::new(bounds.iter().copied());
            for p in bounds.iter().map(|bound| bound.capsule.b).take(50) {
                let test =
                    |bound: &Bound, area: Rect| bound.tags & 3 != 0 && area.contains(p) && bound.capsule.contains(p);
                let mut found = Vec::new();
                tree.search(&test, &mut |number, _| found.push(number));
                found.sort_unstable();
                assert!(found.into_iter().eq((0..count).filter(|&i| test(&bounds[i], bounds[i].capsule.bounds()))));
            }
        }
    }
}
