//! Opacity that belongs to many shapes together, worked into their colours.

use crate::base::Result;
use crate::geometry::DEFAULT_TOLERANCE;
use crate::picture::{Layer, Picture, Shape, Soundness};

/// A group fades as a whole: its shapes do not show through each other. They must be of one layer.
pub fn faded(mut shapes: Vec<Shape>, opacity: f64, tolerance: f64) -> Result<Vec<Shape>> {
    if opacity >= 1.0 {
        return Ok(shapes);
    }
    if shapes.len() > 1 || shapes.iter().any(|shape| shape.fill.is_some() && shape.ink.is_some()) {
        let layer = shapes[0].layer;
        let (paint, hairlines) = Picture::new(shapes).flatten_with_gradients(tolerance)?;
        let mut flat = Picture::default();
        flat.push_layer(Layer::named(""), paint, hairlines);
        shapes = flat.shapes.into_iter().map(|shape| Shape { layer, hairline: shape.ink.is_some(), ..shape }).collect();
    }
    for Shape { fill, ink, .. } in &mut shapes {
        *fill = fill.recolored(|color| color.faded(opacity));
        if let Some(ink) = ink {
            ink.color = ink.color.faded(opacity);
        }
        ink.take_if(|ink| ink.color.a == 0);
    }
    shapes.retain(|shape| shape.fill.is_some() || shape.ink.is_some());
    Ok(shapes)
}

impl Picture {
    /// Whether it looks as it should where layers cannot be hidden or faded.
    pub fn has_plain_layers(&self) -> bool {
        self.layers.iter().all(|layer| layer.visible && layer.opacity >= 1.0)
    }

    /// Drops the hidden layers, and works the opacity of the others into their colours.
    pub fn make_layers_plain(&mut self, tolerance: f64) -> Result<()> {
        self.drop_hidden_layers();
        if self.has_plain_layers() { Ok(()) } else { self.make_layers_opaque(tolerance) }
    }

    /// Works the opacity of the layers into their colours.
    pub fn make_layers_opaque(&mut self, tolerance: f64) -> Result<()> {
        let mut shapes = std::mem::take(&mut self.shapes).into_iter().peekable();
        while let Some(first) = shapes.next() {
            let (layer, opacity) = (first.layer, self.layer_of(&first).opacity);
            let mut run = vec![first];
            run.extend(std::iter::from_fn(|| shapes.next_if(|shape| shape.layer == layer)));
            self.shapes.extend(faded(run, opacity, tolerance)?);
        }
        for layer in self.layers.iter_mut().filter(|layer| layer.opacity < 1.0) {
            (layer.opacity, layer.soundness) = (1.0, Soundness::Unknown);
        }
        Ok(())
    }

    /// Leaves one layer with no name, which holds all that showed.
    pub fn merge_layers(&mut self) -> Result<()> {
        if self.shapes.iter().any(|shape| !self.layer_of(shape).visible) {
            self.notes.add("hidden layers left out");
        }
        self.make_layers_plain(DEFAULT_TOLERANCE)?;
        self.layers.clear();
        for shape in &mut self.shapes {
            shape.layer = 0;
        }
        Ok(())
    }
}
