//! Weaving, joining and breaking what is selected.

use std::collections::BTreeSet;

use super::Editor;
use crate::document::Command;
use crate::kernel::{CurveId, LinkId};

/// A new weave has a gap of this share of its widest ink.
const GAP: f64 = 0.25;

impl Editor {
    /// Those of the selection, or with none those of the layer.
    fn links_at_hand(&self) -> Vec<LinkId> {
        let selected = self.selection.all_links(self.map());
        if selected.is_empty() { self.map().links().collect() } else { selected }
    }

    fn curves_at_hand(&self) -> Vec<CurveId> {
        let spans = self.links_at_hand().into_iter().flat_map(|link| self.map().spans(link));
        spans.filter(|span| span.tag.is_some()).map(|span| span.curve).collect::<BTreeSet<_>>().into_iter().collect()
    }

    pub fn weave(&mut self) {
        let (map, curves) = (self.map(), self.curves_at_hand());
        let known = curves.iter().find_map(|&curve| Some(map.notes(curve).strand.as_ref()?.gap));
        let widest = self
            .links_at_hand()
            .into_iter()
            .filter_map(|link| map.ink(link))
            .map(|ink| ink.pen.width)
            .fold(0.0, f64::max);
        self.apply_long("Weaving", Command::Weave { curves, gap: Some(known.unwrap_or(GAP * widest)) });
    }

    pub fn unweave(&mut self) {
        self.apply(Command::Weave { curves: self.curves_at_hand(), gap: None });
    }

    pub fn stroke_sides(&mut self) {
        self.apply_long("Outlining", Command::StrokeSides { links: self.links_at_hand() });
    }

    pub fn join(&mut self) {
        self.apply(Command::Join { curves: self.curves_at_hand() });
    }

    /// Breaks at the points that the node tool has chosen.
    pub fn break_at_points(&mut self) {
        let breaks: Vec<Command> = self.chosen_points().iter().map(|&at| Command::Break { at }).collect();
        if breaks.is_empty() {
            self.messages.warn("First click a point with the node tool (A). A double click on an edge adds one.");
        } else {
            self.apply(Command::Batch(breaks));
        }
    }
}
