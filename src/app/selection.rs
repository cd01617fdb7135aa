//! What is selected on the current layer.

use std::collections::BTreeSet;

use crate::map::{CurveId, FaceId, LinkId, PlanarMap};

/// The editor drops the links and faces when the edges change, and everything on undo or a change of layer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    pub curves: BTreeSet<CurveId>,
    pub links: BTreeSet<LinkId>,
    pub faces: BTreeSet<FaceId>,
}

impl Selection {
    pub fn is_empty(&self) -> bool {
        self.curves.is_empty() && self.links.is_empty() && self.faces.is_empty()
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// The selected links and those of the selected curves, each once.
    pub fn all_links(&self, map: &PlanarMap) -> Vec<LinkId> {
        let of_curves = self.curves.iter().flat_map(|&curve| map.curve_links(curve));
        of_curves.chain(self.links.iter().copied()).collect::<BTreeSet<_>>().into_iter().collect()
    }
}
