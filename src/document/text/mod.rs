//! Live text: words that lie over a layer's map and can be edited again.
//!
//! Invariant: a text along a curve has that curve's present path. [`follow_curves`] restores this
//! at the end of every command.

mod commands;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use commands::TextCommand;
pub(super) use commands::{adopt, follow_curves, transform_all};

use super::history::fresh_number;
use crate::base::{Result, typed};
use crate::geometry::{Affine, Path, Point, Rect, bounds_of};
use crate::kernel::CurveId;
use crate::picture::{FillRule, Paint, Region, Shape};
use crate::text::{Along, Baseline, Block, Style};

/// Unique within a layer. Later texts have greater ids, and lie on top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TextId(u64);

/// All that a text is made from.
#[derive(Clone, Debug, PartialEq)]
pub struct Wording {
    pub words: String,
    pub style: Style,
    pub paint: Paint,
    pub baseline: Baseline,
    /// The curve that a curved baseline follows.
    pub curve: Option<CurveId>,
}

/// A wording with its outlines.
#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    wording: Wording,
    block: Arc<Block>,
    shape: Shape,
    bounds: Rect,
}

impl Text {
    pub fn new(wording: Wording) -> Result<Self> {
        let block = Block::new(&wording.words, &wording.style)?;
        Self::with_block(wording, Arc::new(block))
    }

    /// A text whose words were shaped before, perhaps on another machine.
    pub fn with_block(wording: Wording, block: Arc<Block>) -> Result<Self> {
        wording.style.check()?;
        let paths = block.outlines(&wording.style, &wording.baseline);
        paths.iter().try_for_each(Path::check)?;
        let anchor = wording.baseline.anchor();
        let bounds = bounds_of(&paths).unwrap_or(Rect::from_points(anchor, anchor));
        Ok(Self { shape: Shape::filled(paths, wording.paint.clone()), wording, block, bounds })
    }

    /// The text with some of its wording changed. It is shaped again only if it has to be, so that
    /// it keeps its letters on a machine that lacks its font.
    pub fn changed(&self, change: impl FnOnce(&mut Wording)) -> Result<Self> {
        let (old, mut new) = (&self.wording, self.wording.clone());
        change(&mut new);
        let has_ligatures = new.style.ligatures() == old.style.ligatures() || new.style.missing_family().is_some();
        if new.words == old.words && new.style.has_font_of(&old.style) && has_ligatures {
            Self::with_block(new, Arc::clone(&self.block))
        } else {
            Self::new(new)
        }
    }

    /// The text moved by `transform`. One along a curve slides on it, unless the curve `goes_too`.
    pub fn transformed(&self, transform: Affine, goes_too: bool) -> Result<Self> {
        let scale = transform.determinant().abs().sqrt();
        self.changed(|wording| {
            wording.style.size *= scale;
            wording.paint = wording.paint.transformed(transform);
            match &mut wording.baseline {
                Baseline::Straight(place) => *place = transform * *place * Affine::scale(1.0 / scale),
                Baseline::Curved(along) if goes_too => {
                    // The letters stay on their side of the curve, and are never mirrored.
                    along.is_reversed ^= transform.determinant() < 0.0;
                    along.path = along.path.transformed(transform);
                }
                Baseline::Curved(along) => along.share = along.path.share_nearest(transform * along.anchor().0),
            }
        })
    }

    pub fn wording(&self) -> &Wording {
        &self.wording
    }

    pub fn block(&self) -> &Block {
        &self.block
    }

    pub fn along(&self) -> Option<&Along> {
        if let Baseline::Curved(along) = &self.wording.baseline { Some(along) } else { None }
    }

    /// The letters, which may overlap, with their paint.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// Of the letters, or the anchor alone if there are none.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// What the letters cover.
    pub fn region(&self) -> Result<Region> {
        Region::fill(&self.shape.paths, FillRule::NonZero)
    }

    /// The connected parts of the letters, each an outer ring and its holes.
    pub fn parts(&self) -> Vec<Shape> {
        match self.region() {
            _ if self.wording.paint.is_none() => Vec::new(),
            Ok(region) => {
                region.parts().iter().map(|rings| Shape::filled(rings.clone(), self.shape.fill.clone())).collect()
            }
            // Too many crossings to resolve. The outlines still look right as they are.
            Err(_) => vec![self.shape.clone()],
        }
    }

    /// How far a point is from the nearest box around a letter.
    pub fn distance(&self, p: Point) -> f64 {
        let to_box = |area: Rect| p.distance(Point::new(p.x.clamp(area.x0, area.x1), p.y.clamp(area.y0, area.y1)));
        self.shape.paths.iter().filter_map(Path::bounds).map(to_box).reduce(f64::min).unwrap_or(to_box(self.bounds))
    }

    /// What a user who has just shaped this text should know.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Some(family) = self.wording.style.missing_family() {
            warnings
                .push(format!("the font {} is not installed, so the built-in one stands in", typed::quoted(family)));
        }
        if self.block.lines.iter().flatten().any(|cluster| cluster.is_missing) {
            warnings.push("no font here has some of the characters, so they are drawn as boxes".to_owned());
        }
        warnings
    }
}

/// The texts of a layer, bottom first. Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Texts(Arc<BTreeMap<TextId, Arc<Text>>>);

impl PartialEq for Texts {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |((a, p), (b, q)): ((_, &Arc<Text>), (_, &Arc<Text>))| a == b && (Arc::ptr_eq(p, q) || p == q);
        Arc::ptr_eq(&self.0, &other.0)
            || (self.0.len() == other.0.len() && self.0.iter().zip(other.0.iter()).all(is_same))
    }
}

impl Texts {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, id: TextId) -> Option<&Text> {
        self.0.get(&id).map(AsRef::as_ref)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (TextId, &Text)> {
        self.0.iter().map(|(&id, text)| (id, text.as_ref()))
    }

    /// Puts a text on top.
    pub fn push(&mut self, text: Text) -> TextId {
        let id = TextId(fresh_number());
        self.set(id, text);
        id
    }

    /// The nearest text and its distance. Of several, the topmost.
    pub fn nearest(&self, p: Point) -> Option<(TextId, f64)> {
        self.iter().rev().map(|(id, text)| (id, text.distance(p))).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The topmost text that a click at `p` means: between two letters of a word counts too.
    pub fn at(&self, p: Point, radius: f64) -> Option<TextId> {
        let is_hit = |text: &Text| {
            let reach = radius.max(text.wording.style.size / 6.0);
            text.bounds.inflate(reach, reach).contains(p) && text.distance(p) <= reach
        };
        self.iter().rev().find(|(_, text)| is_hit(text)).map(|(id, _)| id)
    }

    pub fn bounds(&self) -> Option<Rect> {
        self.iter().map(|(_, text)| text.bounds).reduce(|a, b| a.union(b))
    }

    /// The boxes of the texts that are not in `other` just as they are here.
    pub(super) fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Rect> + 'a {
        let differs = |(id, text): &(&TextId, &Arc<Text>)| other.0.get(id).is_none_or(|old| !Arc::ptr_eq(old, text));
        self.0.iter().filter(differs).map(|(_, text)| text.bounds)
    }

    pub(super) fn set(&mut self, id: TextId, text: Text) {
        Arc::make_mut(&mut self.0).insert(id, Arc::new(text));
    }

    fn remove(&mut self, id: TextId) {
        Arc::make_mut(&mut self.0).remove(&id);
    }
}
