//! The boxes of the links, in an R-tree. Boxes are in grid steps, rounded outwards to `f32`.

use rstar::{AABB, ParentNode, RStarInsertionStrategy, RTree, RTreeNode, RTreeObject, RTreeParams};
use smallvec::SmallVec;

use super::LinkId;
use crate::geometry::Rect;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    link: LinkId,
    corners: [[f32; 2]; 2],
}

impl Entry {
    pub fn new(link: LinkId, area: Rect) -> Self {
        let (down, up) = (|v: f64| (v as f32).next_down(), |v: f64| (v as f32).next_up());
        Self { link, corners: [[down(area.x0), down(area.y0)], [up(area.x1), up(area.y1)]] }
    }
}

impl RTreeObject for Entry {
    type Envelope = AABB<[f32; 2]>;

    fn envelope(&self) -> Self::Envelope {
        AABB::from_corners(self.corners[0], self.corners[1])
    }
}

/// Wide nodes take less memory, and inserting again on overflow costs more than it saves here.
#[derive(Clone, Debug)]
struct Shape;

impl RTreeParams for Shape {
    const MIN_SIZE: usize = 3;
    const MAX_SIZE: usize = 9;
    const REINSERTION_COUNT: usize = 1;
    type DefaultInsertionStrategy = RStarInsertionStrategy;
}

/// An entry, and whether undoing means putting it back.
pub type IndexLog = Vec<(Entry, bool)>;

#[derive(Clone, Debug, Default)]
pub struct LinkIndex {
    tree: RTree<Entry, Shape>,
    log: IndexLog,
}

fn rect(envelope: AABB<[f32; 2]>) -> Rect {
    let (low, high) = (envelope.lower().map(f64::from), envelope.upper().map(f64::from));
    Rect::new(low[0], low[1], high[0], high[1])
}

impl LinkIndex {
    pub fn new(entries: Vec<Entry>) -> Self {
        Self { tree: RTree::bulk_load_with_params(entries), log: Vec::new() }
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
        self.log.push((entry, !is_in));
    }

    pub fn take_log(&mut self) -> IndexLog {
        std::mem::take(&mut self.log)
    }

    pub fn revert(&mut self, log: IndexLog) -> IndexLog {
        log.into_iter().rev().for_each(|(entry, is_in)| self.change(entry, is_in));
        self.take_log()
    }

    pub fn within(&self, area: Rect) -> impl Iterator<Item = LinkId> + '_ {
        let envelope = Entry::new(LinkId(0), area).envelope();
        self.tree.locate_in_envelope_intersecting(envelope).map(|entry| entry.link)
    }

    /// Visits the links whose boxes pass a test that the boxes around them also pass.
    pub fn search(&self, test: &impl Fn(Rect) -> bool, found: &mut impl FnMut(LinkId)) {
        fn descend(node: &ParentNode<Entry>, test: &impl Fn(Rect) -> bool, found: &mut impl FnMut(LinkId)) {
            for child in node.children().iter().filter(|child| test(rect(child.envelope()))) {
                match child {
                    RTreeNode::Leaf(entry) => found(entry.link),
                    RTreeNode::Parent(parent) => descend(parent, test, found),
                }
            }
        }
        descend(self.tree.root(), test, found);
    }

    /// Visits links, the most promising first, while their boxes are not farther than `reach`.
    /// `least` is the least distance of anything in a box, and `visit` returns a new reach.
    pub fn nearest(&self, reach: f64, least: &impl Fn(Rect) -> f64, visit: &mut impl FnMut(LinkId) -> f64) {
        fn descend(
            node: &ParentNode<Entry>,
            reach: &mut f64,
            least: &impl Fn(Rect) -> f64,
            visit: &mut impl FnMut(LinkId) -> f64,
        ) {
            let children = node.children().iter().map(|child| (least(rect(child.envelope())), child));
            let mut children: SmallVec<[_; 12]> = children.filter(|child| child.0 <= *reach).collect();
            children.sort_unstable_by(|p, q| p.0.total_cmp(&q.0));
            for (distance, child) in children {
                match child {
                    _ if distance > *reach => break,
                    RTreeNode::Leaf(entry) => *reach = visit(entry.link).min(*reach),
                    RTreeNode::Parent(parent) => descend(parent, reach, least, visit),
                }
            }
        }
        descend(self.tree.root(), &mut reach.min(f64::MAX), least, visit);
    }
}
