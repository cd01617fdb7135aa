//! The boxes of the links, in an R-tree. Boxes are in grid steps.

use rstar::{AABB, ParentNode, RStarInsertionStrategy, RTree, RTreeNode, RTreeObject, RTreeParams};
use smallvec::SmallVec;

use super::LinkId;
use crate::base::journal::hand_over;
use crate::geometry::{Capsule, Rect};
use crate::kernel::grid::{Cell, Chord};

/// rstar is much quicker on tuples than on arrays.
type Envelope = AABB<(f32, f32)>;

/// In a large map each look at a link's records is a wait for memory, so a straight link's entry
/// has its chord, and most searches need no more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    pub link: LinkId,
    /// The chord, or else a diagonal of the box.
    diagonal: Chord,
    is_chord: bool,
}

impl Entry {
    /// For a line that has one chord.
    pub fn straight(link: LinkId, chord: Chord) -> Self {
        Self { link, diagonal: chord, is_chord: true }
    }

    pub fn boxed(link: LinkId, area: Rect) -> Self {
        let Rect { x0, y0, x1, y1 } = area.expand();
        let [a, b] = [(x0, y0), (x1, y1)].map(|(x, y)| Cell { x: x as i32, y: y as i32 });
        Self { link, diagonal: Chord { a, b }, is_chord: false }
    }

    /// That of the forward half, if the link is straight.
    pub fn chord(&self) -> Option<Chord> {
        self.is_chord.then_some(self.diagonal)
    }

    /// Around the true line, if the link is straight.
    pub fn capsule(&self) -> Option<Capsule> {
        self.chord().map(|Chord { a, b }| Capsule { a: a.point(), b: b.point(), radius: 1.0 })
    }
}

impl RTreeObject for Entry {
    type Envelope = Envelope;

    #[inline]
    fn envelope(&self) -> Self::Envelope {
        // A line is within a step of its chord, and each rounding to `f32` takes off less than 2^-23.
        let widened = |v: i32, way: f32| v as f32 + way * (1.0 + (v as f32).abs() / (1 << 22) as f32);
        let Chord { a, b } = self.diagonal;
        let low = (widened(a.x.min(b.x), -1.0), widened(a.y.min(b.y), -1.0));
        AABB::from_corners(low, (widened(a.x.max(b.x), 1.0), widened(a.y.max(b.y), 1.0)))
    }
}

/// Wide nodes take less memory, and inserting again on overflow costs more than it saves here.
#[derive(Clone, Debug)]
struct Shape;

impl RTreeParams for Shape {
    const MIN_SIZE: usize = 4;
    const MAX_SIZE: usize = 14;
    const REINSERTION_COUNT: usize = 1;
    type DefaultInsertionStrategy = RStarInsertionStrategy;
}

/// An entry, and whether undoing means putting it back.
pub type IndexLog = Vec<(Entry, bool)>;

#[derive(Clone, Debug, Default)]
pub struct LinkIndex {
    tree: RTree<Entry, Shape>,
    /// `None` while a map is first built.
    log: Option<IndexLog>,
}

#[inline]
fn rect(envelope: Envelope) -> Rect {
    let ((x0, y0), (x1, y1)) = (envelope.lower(), envelope.upper());
    Rect::new(x0.into(), y0.into(), x1.into(), y1.into())
}

impl LinkIndex {
    pub fn new(entries: Vec<Entry>) -> Self {
        Self { tree: RTree::bulk_load_with_params(entries), log: None }
    }

    pub fn len(&self) -> usize {
        self.tree.size()
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn holds(&self, entry: &Entry) -> bool {
        self.tree.contains(entry)
    }

    pub fn hull(&self) -> Option<Rect> {
        (self.len() > 0).then(|| rect(self.tree.root().envelope()))
    }

    /// Puts an entry in, or takes it out.
    pub fn change(&mut self, entry: Entry, is_in: bool) {
        if is_in {
            self.tree.insert(entry);
        } else {
            self.tree.remove(&entry).expect("a link's box does not change while it is in the index");
        }
        if let Some(log) = &mut self.log {
            log.push((entry, !is_in));
        }
    }

    pub fn take_log(&mut self) -> IndexLog {
        hand_over(self.log.get_or_insert_default())
    }

    pub fn revert(&mut self, log: IndexLog) -> IndexLog {
        log.into_iter().rev().for_each(|(entry, is_in)| self.change(entry, is_in));
        self.take_log()
    }

    pub fn within(&self, area: Rect) -> impl Iterator<Item = &Entry> {
        self.tree.locate_in_envelope_intersecting(Entry::boxed(LinkId::NONE, area).envelope())
    }

    /// Visits the links whose boxes pass a test that the boxes around them also pass.
    pub fn search(&self, test: &impl Fn(Rect) -> bool, found: &mut impl FnMut(&Entry)) {
        fn descend(node: &ParentNode<Entry>, test: &impl Fn(Rect) -> bool, found: &mut impl FnMut(&Entry)) {
            for child in node.children().iter().filter(|child| test(rect(child.envelope()))) {
                match child {
                    RTreeNode::Leaf(entry) => found(entry),
                    RTreeNode::Parent(parent) => descend(parent, test, found),
                }
            }
        }
        descend(self.tree.root(), test, found);
    }

    /// Visits links, the most promising first, while their boxes are not farther than `reach`.
    /// `least` is the least distance of anything in a box, and `visit` returns a new reach.
    pub fn nearest(&self, reach: f64, least: &impl Fn(Rect) -> f64, visit: &mut impl FnMut(&Entry) -> f64) {
        fn descend(
            node: &ParentNode<Entry>,
            reach: &mut f64,
            least: &impl Fn(Rect) -> f64,
            visit: &mut impl FnMut(&Entry) -> f64,
        ) {
            let children = node.children().iter().map(|child| (least(rect(child.envelope())), child));
            let mut children: SmallVec<[_; 16]> = children.filter(|child| child.0 <= *reach).collect();
            children.sort_unstable_by(|p, q| p.0.total_cmp(&q.0));
            for (distance, child) in children {
                match child {
                    _ if distance > *reach => break,
                    RTreeNode::Leaf(entry) => *reach = visit(entry).min(*reach),
                    RTreeNode::Parent(parent) => descend(parent, reach, least, visit),
                }
            }
        }
        descend(self.tree.root(), &mut reach.min(f64::MAX), least, visit);
    }
}
