//! The areas that a picture stands for in `op` and `check`: its paint, or else what its lines enclose.

use crate::base::Result;
use crate::base::typed::rounded;
use crate::geometry::{DEFAULT_TOLERANCE, Path, bounds_of};
use crate::picture::{Picture, Shape};
use crate::region::check::Problem;
use crate::region::contours::{Contours, Network};
use crate::toolpath::chains;

/// What was learnt of a picture that had only lines.
#[derive(Clone, Debug, Default)]
pub struct Enclosure {
    pub openings: Vec<Problem>,
    lines: Vec<Path>,
}

impl Enclosure {
    /// The closed lines in the directions in which they were drawn.
    pub fn directed_rings(&self) -> Vec<Path> {
        let (mut rings, loose): (Vec<_>, Vec<_>) = self.lines.iter().cloned().partition(|path| path.closed);
        rings.extend(chains(loose, DEFAULT_TOLERANCE).into_iter().filter(|chain| chain.closed));
        rings
    }
}

/// Turns a picture with no paint into the area inside its contours. Either way, its notes say which
/// lines are left out.
pub fn enclose(picture: &mut Picture) -> Result<Option<Enclosure>> {
    let Some(inked) = picture.shapes.iter().find(|shape| shape.ink.is_some()) else { return Ok(None) };
    if picture.shapes.iter().any(|shape| shape.fill.is_some()) {
        picture.notes.add("only its paint counts: its lines and outlines are left out (`cut` keeps them)");
        return Ok(None);
    }
    let (color, layer) = (inked.colors().next(), inked.layer);
    // A clip that all lines share, as the page is, cuts the area: cutting the lines would open their outlines.
    let shared_clip = picture.shapes.iter().find_map(|shape| shape.clip.clone()).filter(|clip| {
        picture.shapes.iter().all(|shape| match &shape.clip {
            Some(own) => own == clip,
            None => clip.is_box_around(bounds_of(&shape.paths)),
        })
    });
    let mut lines = Vec::new();
    for shape in std::mem::take(&mut picture.shapes).into_iter().filter(|shape| shape.ink.is_some()) {
        lines.extend(match shape.clip.filter(|_| shared_clip.is_none()) {
            Some(clip) => clip.clip_paths(&shape.paths)?,
            None => shape.paths,
        });
    }
    let network = Network::weld(&lines.iter().collect::<Vec<_>>())?;
    if let Some(note) = network.note() {
        picture.notes.add(note);
    }
    let contours = Contours::of(&network)?;
    let others = contours.edges.iter().filter(|edge| !edge.is_contour());
    let others = chains(others.map(|edge| edge.segment.clone().into()).collect(), 0.0);
    if let Some(first) = others.first() {
        let at = first.segments[0].eval(0.5);
        let (count, place) = (others.len(), format!("({}, {})", rounded(at.x), rounded(at.y)));
        picture.notes.add(match count {
            1 => format!("a line that closes no contour is left out, at {place}"),
            _ => format!("{count} lines that close no contour are left out, one at {place}"),
        });
    }
    picture.shapes = vec![Shape { layer, clip: shared_clip, ..contours.region().into_shape(color) }];
    Ok(Some(Enclosure { openings: contours.openings, lines }))
}
