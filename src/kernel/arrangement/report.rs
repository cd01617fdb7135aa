//! What edits did to the faces and the links, in the order in which it happened.

use super::{Arrangement, FaceId, LinkId, Spans, Tag};
use crate::geometry::Rect;

/// Invariant: every new face is named by an event, with the face or faces that it came from.
#[derive(Clone, Debug)]
pub enum FaceEvent {
    /// A link has cut `new` out of `face`.
    Split { face: FaceId, new: FaceId },
    /// The link between two faces has gone. One of them is `into`, and the other is removed.
    /// The areas are those just before; that of the outside is infinite. The box is around the
    /// smaller face, or the second if they are alike.
    Merged { faces: [FaceId; 2], areas: [f64; 2], smaller_box: Rect, into: FaceId },
    /// A weld, a transform or a new grid has shifted links. Each pair is a face as it is now, and
    /// the old face that it continues. All happen at once. Old faces that shrank to nothing are removed.
    Redrawn(Vec<(FaceId, FaceId)>),
}

impl FaceEvent {
    /// The faces that were there before it.
    pub fn old_faces(&self) -> Vec<FaceId> {
        match self {
            Self::Split { face, .. } => vec![*face],
            Self::Merged { faces, .. } => faces.to_vec(),
            Self::Redrawn(origins) => origins.iter().map(|&(_, old)| old).collect(),
        }
    }
}

/// A link that came or went. One that is retagged goes and comes again with the same id.
#[derive(Clone, Debug)]
pub struct LinkEvent<T> {
    pub link: LinkId,
    pub is_added: bool,
    pub bounds: Rect,
    pub spans: Spans<T>,
}

#[derive(Clone, Debug)]
pub struct Report<T> {
    pub faces: Vec<FaceEvent>,
    pub links: Vec<LinkEvent<T>>,
}

impl<T> Default for Report<T> {
    fn default() -> Self {
        Self { faces: Vec::new(), links: Vec::new() }
    }
}

impl<T: Tag> Arrangement<T> {
    /// What has happened since this was last called. Undo reports nothing: the owner undoes its own data.
    pub fn take_report(&mut self) -> Report<T> {
        std::mem::take(&mut self.report)
    }
}
