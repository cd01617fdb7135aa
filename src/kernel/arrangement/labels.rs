//! Which old face each new face continues, after links have shifted a little: by winding numbers.
//!
//! Each old link has a label on either side. A shift takes the boundary of each label to a closed
//! walk on the new links, so every new face has an exact winding number for every label. Nearly
//! always one label winds once and the rest not at all, even where links have collapsed:
//!
//! ```text
//!     red │ blue │ white              red ║ white
//!         a      b          ==>          a b            blue enters and leaves, and cancels
//! ```
//!
//! Only a sliver that the shift turned inside out has other numbers. It takes a label that is positive.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{FaceId, Label};

/// A shift gives a sliver three terms, or five. More come only from labels that contradict each
/// other, as in a damaged file, and are dropped so that the work stays linear.
const MOST_TERMS: usize = 8;

/// A new link, with the labels that the old links along it had on its left and its right.
pub struct Border<L> {
    pub faces: [FaceId; 2],
    pub sides: SmallVec<[[L; 2]; 1]>,
}

/// The labels whose winding number is not zero. The default label, that of the outside, is not counted.
#[derive(Clone, Debug, Default)]
pub struct Windings<L>(SmallVec<[(L, i32); 1]>);

impl<L: Label> Windings<L> {
    pub fn label(&self) -> L {
        self.0.iter().rfind(|(_, winding)| *winding > 0).map(|(label, _)| label.clone()).unwrap_or_default()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn is_plain(&self) -> bool {
        matches!(self.0[..], [] | [(_, 1)])
    }

    fn add(&mut self, label: &L, by: i32) {
        match self.0.iter().position(|(known, _)| known == label) {
            Some(index) => self.0[index].1 += by,
            None if *label != L::default() => self.0.push((label.clone(), by)),
            None => {}
        }
        self.0.retain(|(_, winding)| *winding != 0);
    }

    /// The windings on the other side of a border, from those on side `near`.
    fn across(&self, border: &Border<L>, near: usize) -> Self {
        let mut beyond = self.clone();
        for sides in &border.sides {
            beyond.add(&sides[near], -1);
            beyond.add(&sides[1 - near], 1);
        }
        if beyond.0.len() > MOST_TERMS {
            beyond.0 = [(beyond.label(), 1)].into();
        }
        beyond
    }
}

/// The faces on the two sides of some borders, as a graph.
struct Dual<'a, L> {
    borders: &'a [Border<L>],
    /// For each face, the borders that it has and which side of each it is on.
    sides: FxHashMap<FaceId, SmallVec<[(u32, u8); 4]>>,
}

impl<'a, L: Label> Dual<'a, L> {
    fn new(borders: &'a [Border<L>]) -> Self {
        let mut sides: FxHashMap<FaceId, SmallVec<[(u32, u8); 4]>> = FxHashMap::default();
        for (border, index) in borders.iter().zip(0..) {
            for (face, side) in border.faces.into_iter().zip(0..) {
                sides.entry(face).or_default().push((index, side));
            }
        }
        Self { borders, sides }
    }

    /// Takes out the faces that can be reached from `root`, each with its windings less those of the root.
    /// Every way to a face gives the same. If the labels contradict each other, a plain answer goes first.
    fn spread(&mut self, root: FaceId) -> Vec<(FaceId, Windings<L>)> {
        let (mut reached, mut waiting) = (Vec::new(), VecDeque::from([(root, Windings::default())]));
        while let Some((face, windings)) = waiting.pop_front() {
            let Some(sides) = self.sides.remove(&face) else { continue };
            for (index, side) in sides {
                let (border, near) = (&self.borders[index as usize], usize::from(side));
                if self.sides.contains_key(&border.faces[1 - near]) {
                    let next = (border.faces[1 - near], windings.across(border, near));
                    if next.1.is_plain() { waiting.push_front(next) } else { waiting.push_back(next) }
                }
            }
            reached.push((face, windings));
        }
        reached
    }
}

/// The windings of the faces that `borders` connect with `root`, round which nothing winds.
pub fn spread_labels<L: Label>(borders: &[Border<L>], root: FaceId) -> Vec<(FaceId, Windings<L>)> {
    Dual::new(borders).spread(root)
}

/// The old face that each face beside `borders` continues. The labels are old faces.
///
/// The borders may be far from the outside, so the windings of a connected set of faces are known
/// only up to a constant. Each old face's area fixes that: it is the sum of the new areas times their
/// windings, but for the thin strips that the links swept.
pub(super) fn continued_faces(
    borders: &[Border<FaceId>],
    old_areas: &FxHashMap<FaceId, f64>,
    new_area: impl Fn(FaceId) -> f64,
) -> Vec<(FaceId, FaceId)> {
    let mut dual = Dual::new(borders);
    let mut reached = dual.spread(FaceId::OUTSIDE);
    let mut borders_of: FxHashMap<FaceId, Vec<&Border<FaceId>>> = FxHashMap::default();
    for border in borders {
        borders_of.entry(border.faces[0]).or_default().push(border);
    }
    for root in borders.iter().map(|border| border.faces[0]) {
        let mut part = dual.spread(root);
        let mut unexplained: FxHashMap<FaceId, f64> = FxHashMap::default();
        for border in part.iter().filter_map(|(face, _)| borders_of.get(face)).flatten() {
            unexplained.extend(border.sides.iter().flatten().map(|old| (*old, old_areas[old])));
        }
        for (face, windings) in &part {
            for (old, winding) in &windings.0 {
                *unexplained.entry(*old).or_default() -= f64::from(*winding) * new_area(*face);
            }
        }
        let whole: f64 = part.iter().map(|&(face, _)| new_area(face)).sum();
        for (old, area) in unexplained.into_iter().filter(|(_, area)| area.is_finite()) {
            let at_root = (area / whole).round() as i32;
            if at_root != 0 {
                part.iter_mut().for_each(|(_, windings)| windings.add(&old, at_root));
            }
        }
        reached.append(&mut part);
    }
    let bounded = reached.into_iter().filter(|&(face, _)| face != FaceId::OUTSIDE);
    bounded.map(|(face, windings)| (face, windings.label())).collect()
}
