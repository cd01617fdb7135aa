//! From a picture to finished colour regions: the `flatten` step with all its choices.

use std::num::NonZeroUsize;

use super::{Artwork, ExportLayer, Notes, Picture, Strokes};
use crate::base::{Error, Result, limits};
use crate::picture::Coverage;
use crate::region::finish;

/// How to flatten. The default changes nothing that can be seen.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flattening {
    /// `Auto` means outlines here.
    pub strokes: Strokes,
    /// The most colours of paint to keep.
    pub colors: Option<NonZeroUsize>,
    /// Smaller regions are given to their neighbours.
    pub min_area: f64,
    /// How far each colour reaches beneath the later ones.
    pub trap: f64,
    /// Whether the regions go to a format that has only polygons, so that their curves need not be kept.
    pub for_polygons: bool,
}

impl Flattening {
    /// One sheet, or with a trap one for each colour, since they then overlap. The notes say what
    /// this step left out.
    pub fn apply(self, mut picture: Picture, tolerance: f64) -> Result<(Artwork, Notes)> {
        for (name, size) in [("trap", self.trap), ("least area", self.min_area)] {
            if !(0.0..=limits::COORDINATE).contains(&size) {
                return Err(Error::new(format!("the {name} must be from 0 to {:e}, not {size}", limits::COORDINATE)));
            }
        }
        let mut notes = Notes::default();
        for shape in &mut picture.shapes {
            match self.strokes {
                Strokes::Auto | Strokes::Outline => {}
                Strokes::Centerline => shape.hairline = true,
                Strokes::Drop => shape.ink = None,
            }
        }
        let (mut paint, ink) = picture.flatten_for(tolerance, self.for_polygons && self.trap == 0.0)?;
        if let Some(most) = self.colors {
            paint = finish::reduce_colors(paint, most)?;
        }
        if self.min_area > 0.0 {
            let lone;
            (paint, lone) = finish::absorb_specks(paint, self.min_area)?;
            (0..lone).for_each(|_| notes.add("speck with no neighbour left out"));
        }
        let mut sheets = self.sheets(paint, tolerance)?;
        if let Some(top) = sheets.last_mut() {
            top.ink = ink;
        }
        Ok((Artwork { page: picture.page, sheets }, notes))
    }

    fn sheets(self, paint: Coverage, tolerance: f64) -> Result<Vec<ExportLayer>> {
        let sheet = |name, paint| ExportLayer { name, paint, ink: Vec::new() };
        if self.trap == 0.0 || paint.regions().is_empty() {
            return Ok(vec![sheet("Flattened".into(), paint)]);
        }
        let plates = finish::trap(&paint, self.trap, tolerance)?;
        Ok(plates.into_iter().map(|(color, region)| sheet(color.to_string(), region.into_coverage(color))).collect())
    }
}
