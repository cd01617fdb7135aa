//! Where the links are, in two R-trees. All is in grid steps.
//!
//! Most links are indexed by their boxes. But the boxes of long slanted lines, as in hatching, all
//! overlap. Such a line is indexed as a point in four dimensions, by its two ends. A branch of those has a
//! box of starts and a box of ends, and its lines are in the capsule from the one to the other.

use rstar::{AABB, ParentNode, RStarInsertionStrategy, RTree, RTreeNode, RTreeObject, RTreeParams, SelectionFunction};
use smallvec::SmallVec;

use super::LinkId;
use crate::base::journal::hand_over;
use crate::geometry::{Capsule, Rect, boxes_meet};
use crate::kernel::grid::{Cell, Chord};

/// rstar is much quicker on tuples than on arrays.
type Envelope = AABB<(f32, f32)>;
type EndsEnvelope = AABB<(f32, f32, f32, f32)>;

/// A line is slanted if it runs more steps than this along both axes: 1/512 of the grid's width.
const SLANTED: u32 = 1 << 22;
/// The unit of an [`EndsEnvelope`], in steps. It keeps sums of volumes within the range of `f32`.
const ENDS_UNIT: f32 = 1024.0;
/// No link is farther than this from the origin.
const FARTHEST: f64 = (1_u32 << 31) as f64;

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

/// A coordinate moved up or down, far enough to hold the true line: that is within a step of its chord,
/// and each rounding to `f32` takes off less than 2^-23.
#[inline]
fn widened(v: i32, way: f32) -> f32 {
    v as f32 + way * (1.0 + (v as f32).abs() / (1 << 22) as f32)
}

impl RTreeObject for Entry {
    type Envelope = Envelope;

    #[inline]
    fn envelope(&self) -> Self::Envelope {
        let Chord { a, b } = self.diagonal;
        let low = (widened(a.x.min(b.x), -1.0), widened(a.y.min(b.y), -1.0));
        AABB::from_corners(low, (widened(a.x.max(b.x), 1.0), widened(a.y.max(b.y), 1.0)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Slanted(Entry);

impl Slanted {
    fn of(entry: Entry) -> Option<Self> {
        let Chord { a, b } = entry.chord()?;
        (a.x.abs_diff(b.x).min(a.y.abs_diff(b.y)) > SLANTED).then_some(Self(entry))
    }
}

impl RTreeObject for Slanted {
    type Envelope = EndsEnvelope;

    #[inline]
    fn envelope(&self) -> Self::Envelope {
        let Chord { a, b } = self.0.diagonal;
        let (a, b) = (a.min(b), a.max(b));
        let corner = |way: f32| [a.x, a.y, b.x, b.y].map(|v| widened(v, way) / ENDS_UNIT).into();
        AABB::from_corners(corner(-1.0), corner(1.0))
    }
}

/// Where some links are: in a box, and if they are slanted also in a capsule.
#[derive(Clone, Copy)]
pub struct Extent {
    pub area: Rect,
    pub capsule: Option<Capsule>,
}

/// What the searches need of the leaves of either tree.
trait Leaf: RTreeObject {
    fn entry(&self) -> &Entry;
    fn extent(envelope: &Self::Envelope) -> Extent;
}

impl Leaf for Entry {
    fn entry(&self) -> &Entry {
        self
    }

    #[inline]
    fn extent(envelope: &Envelope) -> Extent {
        let ((x0, y0), (x1, y1)) = (envelope.lower(), envelope.upper());
        Extent { area: Rect::new(x0.into(), y0.into(), x1.into(), y1.into()), capsule: None }
    }
}

impl Leaf for Slanted {
    fn entry(&self) -> &Entry {
        &self.0
    }

    #[inline]
    fn extent(envelope: &EndsEnvelope) -> Extent {
        let in_steps = |corner| <[f32; 4]>::from(corner).map(|v| f64::from(v * ENDS_UNIT));
        let (low, high) = (in_steps(envelope.lower()), in_steps(envelope.upper()));
        let [starts, ends] = [0, 2].map(|x| Rect::new(low[x], low[x + 1], high[x], high[x + 1]));
        let radius = starts.size().to_vec2().hypot2().max(ends.size().to_vec2().hypot2()).sqrt() / 2.0;
        Extent { area: starts.union(ends), capsule: Some(Capsule { a: starts.center(), b: ends.center(), radius }) }
    }
}

/// Selects the slanted lines that may meet a box.
struct Meeting(Rect);

impl SelectionFunction<Slanted> for Meeting {
    fn should_unpack_parent(&self, envelope: &EndsEnvelope) -> bool {
        let Extent { area, capsule } = Slanted::extent(envelope);
        boxes_meet(area, self.0) && capsule.is_none_or(|capsule| capsule.may_meet(self.0))
    }

    fn should_unpack_leaf(&self, leaf: &Slanted) -> bool {
        self.should_unpack_parent(&leaf.envelope())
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
    boxes: RTree<Entry, Shape>,
    slanted: RTree<Slanted, Shape>,
    /// `None` while a map is first built.
    log: Option<IndexLog>,
}

impl LinkIndex {
    pub fn new(mut entries: Vec<Entry>) -> Self {
        let slanted = RTree::bulk_load_with_params(entries.iter().copied().filter_map(Slanted::of).collect());
        entries.retain(|&entry| Slanted::of(entry).is_none());
        Self { boxes: RTree::bulk_load_with_params(entries), slanted, log: None }
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn len(&self) -> usize {
        self.boxes.size() + self.slanted.size()
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn holds(&self, entry: &Entry) -> bool {
        Slanted::of(*entry).map_or_else(|| self.boxes.contains(entry), |line| self.slanted.contains(&line))
    }

    pub fn hull(&self) -> Option<Rect> {
        let boxes = (self.boxes.size() > 0).then(|| Entry::extent(&self.boxes.root().envelope()).area);
        let slanted = (self.slanted.size() > 0).then(|| Slanted::extent(&self.slanted.root().envelope()).area);
        boxes.into_iter().chain(slanted).reduce(|a, b| a.union(b))
    }

    /// Puts an entry in, or takes it out.
    pub fn change(&mut self, entry: Entry, is_in: bool) {
        const UNCHANGED: &str = "a link's box does not change while it is in the index";
        match (Slanted::of(entry), is_in) {
            (None, true) => self.boxes.insert(entry),
            (None, false) => _ = self.boxes.remove(&entry).expect(UNCHANGED),
            (Some(line), true) => self.slanted.insert(line),
            (Some(line), false) => _ = self.slanted.remove(&line).expect(UNCHANGED),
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

    /// The links whose boxes meet an area, but for slanted lines that pass it by.
    pub fn within(&self, area: Rect) -> impl Iterator<Item = &Entry> {
        let [x0, y0, x1, y1] = [area.x0, area.y0, area.x1, area.y1].map(|side| side.clamp(-FARTHEST, FARTHEST));
        let slanted = self.slanted.locate_with_selection_function(Meeting(Rect::new(x0, y0, x1, y1).abs()));
        let boxes = self.boxes.locate_in_envelope_intersecting(Entry::boxed(LinkId::NONE, area).envelope());
        boxes.chain(slanted.map(Leaf::entry))
    }

    /// Visits the links that may meet a capsule. A box that fails `may_hold` is not looked into.
    pub fn near(&self, capsule: Capsule, may_hold: &impl Fn(Rect) -> bool, found: &mut impl FnMut(&Entry)) {
        fn descend<L: Leaf>(
            node: &ParentNode<L>,
            near: &Capsule,
            around: Rect,
            may_hold: &impl Fn(Rect) -> bool,
            found: &mut impl FnMut(&Entry),
        ) {
            let may_meet = |extent: Extent| {
                boxes_meet(around, extent.area)
                    && near.may_meet(extent.area)
                    && may_hold(extent.area)
                    && extent.capsule.is_none_or(|capsule| !capsule.is_beside(near))
            };
            for child in node.children() {
                match child {
                    RTreeNode::Leaf(leaf) => {
                        let is_near = match leaf.entry().capsule() {
                            Some(line) => {
                                boxes_meet(around, line.bounds()) && !line.is_beside(near) && may_hold(line.bounds())
                            }
                            None => may_meet(L::extent(&leaf.envelope())),
                        };
                        if is_near {
                            found(leaf.entry());
                        }
                    }
                    RTreeNode::Parent(parent) if may_meet(L::extent(&parent.envelope())) => {
                        descend(parent, near, around, may_hold, found)
                    }
                    RTreeNode::Parent(_) => {}
                }
            }
        }
        descend(self.boxes.root(), &capsule, capsule.bounds(), may_hold, found);
        descend(self.slanted.root(), &capsule, capsule.bounds(), may_hold, found);
    }

    /// Visits links, the most promising first, while their extents are not farther than `reach`.
    /// `least` is the least distance of anything in an extent, and `visit` returns a new reach.
    pub fn nearest(&self, reach: f64, least: &impl Fn(Extent) -> f64, visit: &mut impl FnMut(&Entry) -> f64) {
        fn descend<L: Leaf>(
            node: &ParentNode<L>,
            reach: &mut f64,
            least: &impl Fn(Extent) -> f64,
            visit: &mut impl FnMut(&Entry) -> f64,
        ) {
            let children = node.children().iter().map(|child| (least(L::extent(&child.envelope())), child));
            let mut children: SmallVec<[_; 16]> = children.filter(|child| child.0 <= *reach).collect();
            children.sort_unstable_by(|p, q| p.0.total_cmp(&q.0));
            for (distance, child) in children {
                match child {
                    _ if distance > *reach => break,
                    RTreeNode::Leaf(leaf) => *reach = visit(leaf.entry()).min(*reach),
                    RTreeNode::Parent(parent) => descend(parent, reach, least, visit),
                }
            }
        }
        let mut reach = reach.min(f64::MAX);
        descend(self.boxes.root(), &mut reach, least, visit);
        descend(self.slanted.root(), &mut reach, least, visit);
    }
}
