//! From a picture to finished colour regions: the `flatten` step with all its choices.

use std::num::NonZeroUsize;

use super::cracks::{WIDEST_CRACK, close_cracks};
use super::strokes::{Strokes, settled};
use crate::base::{Error, Result, limits};
use crate::picture::{Coverage, InkRun, Layer, Notes, Picture};
use crate::region::{Compositor, finish};

/// How to flatten. The default changes nothing that can be seen.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flattening {
    /// `Auto` means outlines here.
    pub strokes: Strokes,
    /// The most colours of paint to keep.
    pub colors: Option<NonZeroUsize>,
    /// Smaller regions are given to their neighbours, and so are hairline cracks.
    pub min_area: f64,
    /// How far each colour reaches beneath the later ones.
    pub trap: f64,
    /// Whether the regions go to a format that has only polygons, so that their curves need not be kept.
    pub for_polygons: bool,
}

impl Flattening {
    /// One layer, or with a trap one for each colour, since they then overlap. The notes say what
    /// this step left out.
    pub fn apply(self, mut picture: Picture, tolerance: f64) -> Result<(Picture, Notes)> {
        for (name, size) in [("trap", self.trap), ("least area", self.min_area)] {
            if !(0.0..=limits::COORDINATE).contains(&size) {
                return Err(Error::new(format!("the {name} must be from 0 to {:e}, not {size}", limits::COORDINATE)));
            }
        }
        let mut notes = Notes::default();
        picture.replace_gradients(&mut notes);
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
            // A drawing whose specks are tiny is itself measured in tiny units.
            paint = close_cracks(paint, WIDEST_CRACK.min(self.min_area.sqrt()))?;
            let lone;
            (paint, lone) = finish::absorb_specks(paint, self.min_area)?;
            (0..lone).for_each(|_| notes.add("speck with no neighbour left out"));
        }
        let mut layers = vec![("Flattened".to_owned(), paint)];
        if self.trap > 0.0 && !layers[0].1.regions().is_empty() {
            let plates = finish::trap(&layers[0].1, self.trap, tolerance)?;
            layers = plates.into_iter().map(|(color, plate)| (color.to_string(), plate.into_coverage(color))).collect();
        }
        let top = layers.pop().unwrap_or_default();
        let mut flat = Picture { is_final: true, ..Picture::of_regions(picture.page, layers) };
        flat.push_layer(Layer::named(top.0), top.1, ink);
        Ok((flat, notes))
    }
}

impl Picture {
    /// All paint and ink as regions that do not overlap, and the visible parts of the hairlines.
    /// A gradient counts as its average.
    pub fn flatten(&self, tolerance: f64) -> Result<(Coverage, Vec<InkRun>)> {
        if !self.has_gradients() {
            return self.flatten_for(tolerance, false);
        }
        let mut flat = self.clone();
        flat.average_gradients();
        flat.flatten_for(tolerance, false)
    }

    /// The same, but a region can have a gradient.
    pub fn flatten_with_gradients(&self, tolerance: f64) -> Result<(Coverage, Vec<InkRun>)> {
        self.flatten_for(tolerance, false)
    }

    /// If they are `for_polygons`, the regions may have chords within the tolerance in place of curves.
    fn flatten_for(&self, tolerance: f64, for_polygons: bool) -> Result<(Coverage, Vec<InkRun>)> {
        if !self.has_plain_layers() {
            let mut plain = self.clone();
            plain.make_layers_plain(tolerance)?;
            return plain.flatten_for(tolerance, for_polygons);
        }
        let shapes = settled(
            &self.shapes.iter().collect::<Vec<_>>(),
            self.page,
            Strokes::Outline,
            tolerance,
            &mut Notes::default(),
        )?;
        let shapes = crate::region::with_heaps_united(shapes.iter().map(AsRef::as_ref))?;
        let mut compositor = Compositor::of(shapes.iter().map(AsRef::as_ref));
        if for_polygons {
            compositor.allow_chords(tolerance);
        }
        compositor.flatten()
    }
}
