//! The reading options that are the same for every format: what is taken, and how large it is.

use super::closing::close_ends;
use crate::base::{Error, Result, typed};
use crate::formats::ReadOptions;
use crate::geometry::{Affine, Path, bounds_of};
use crate::picture::{Color, Layer, Paint, Picture, Selector};

/// A message lists no more layers or colours than this.
const MOST_LISTED: usize = 12;

impl ReadOptions {
    /// Whether they would change more of a picture than which of its layers are read.
    pub(in crate::formats) fn change_shapes(&self, layers: &[Layer]) -> bool {
        let is_layer = |selector: &Selector| layers.iter().any(|layer| selector.names(layer));
        let resizes = self.scale.is_some() || self.fit.is_some();
        resizes || self.merge_layers || self.close > 0.0 || !self.only.iter().chain(&self.skip).all(is_layer)
    }

    /// Whether what a layer has in one colour is read, or with no colour the layer as a whole.
    pub fn take(&self, layer: &Layer, color: Option<Color>) -> bool {
        let takes = |selector: &Selector| selector.names(layer) || color.is_some_and(|color| selector.is_color(color));
        (self.only.is_empty() || self.only.iter().any(takes)) && !self.skip.iter().any(takes)
    }

    /// A shape that is not taken is left empty, so that the others keep their places in the list.
    pub fn apply(&self, picture: &mut Picture) -> Result<()> {
        if !self.only.is_empty() || !self.skip.is_empty() {
            self.select(picture)?;
        }
        if self.merge_layers {
            picture.merge_layers()?;
        }
        self.resize(picture)?;
        if self.close > 0.0 {
            close_ends(picture, self.close);
        }
        Ok(())
    }

    fn select(&self, picture: &mut Picture) -> Result<()> {
        let colors = picture.colors();
        let finds = |selector: &Selector| {
            picture.layers.iter().any(|layer| selector.names(layer)) || colors.iter().any(|&c| selector.is_color(c))
        };
        let has_none = !self.only.is_empty() && !self.only.iter().any(finds);
        for selector in self.only.iter().chain(&self.skip).filter(|selector| !finds(selector)).collect::<Vec<_>>() {
            let word = typed::quoted(&selector.to_string());
            let message = format!("{word} is no layer or colour of the file, {}", inventory(&picture.layers, &colors));
            if has_none {
                return Err(Error::new(message));
            }
            picture.notes.add(message);
        }
        let unnamed = Layer::named("");
        for shape in &mut picture.shapes {
            let layer = picture.layers.get(shape.layer).unwrap_or(&unnamed);
            if !self.take(layer, shape.fill.color()) {
                shape.fill = Paint::None;
            }
            shape.ink.take_if(|ink| !self.take(layer, Some(ink.color)));
            if shape.fill.is_none() && shape.ink.is_none() {
                shape.paths.clear();
            }
        }
        for layer in &mut picture.layers {
            // To ask for a hidden layer by name is to want it.
            layer.visible |= self.only.iter().any(|selector| selector.is_name(&layer.name));
        }
        picture.drop_empty_layers();
        Ok(())
    }

    fn resize(&self, picture: &mut Picture) -> Result<()> {
        let shown = picture.shapes.iter().filter(|shape| picture.layer_of(shape).visible);
        let transform = match (self.fit, self.scale) {
            (Some(room), _) => {
                let Some(bounds) = bounds_of(shown.flat_map(|shape| &shape.paths)) else { return Ok(()) };
                let factor = (room.width / bounds.width()).min(room.height / bounds.height());
                picture.page = None;
                Affine::scale(if factor.is_finite() { factor } else { 1.0 }).pre_translate(-bounds.origin().to_vec2())
            }
            (None, Some(scale)) => Affine::scale(scale.factor),
            (None, None) => return Ok(()),
        };
        picture.transform(transform);
        picture.scale = self.scale.filter(|scale| scale.is_ratio).map(|scale| scale.factor);
        picture.page.iter().try_for_each(|&page| Path::rectangle(page).check())?;
        picture.shapes.iter().filter_map(|shape| shape.ink.as_ref()).try_for_each(|ink| ink.pen.check())?;
        picture.paths().try_for_each(Path::check)
    }
}

/// Goes on from a mention of the file.
fn inventory(layers: &[Layer], colors: &[Color]) -> String {
    let list = |words: Vec<String>| {
        let more = if words.len() > MOST_LISTED { ", …" } else { "" };
        words[..words.len().min(MOST_LISTED)].join(", ") + more
    };
    let names = list(layers.iter().filter(|l| !l.name.is_empty()).map(|layer| typed::quoted(&layer.name)).collect());
    let colors = list(colors.iter().map(Color::to_string).collect());
    match (names.is_empty(), colors.is_empty()) {
        (true, true) => "which draws nothing".to_owned(),
        (true, false) => format!("which has no layers, and the colours {colors}"),
        (false, true) => format!("which has the layers {names}"),
        (false, false) => format!("which has the layers {names} and the colours {colors}"),
    }
}
