//! PDF: one page, with an optional content group for each layer.

use std::borrow::Cow;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, TextStr};

use super::POINTS_PER_MM;
use super::content::Content;
use super::shading;
use crate::base::{Error, Result};
use crate::formats::WriteOptions;
use crate::formats::borders::Seams;
use crate::picture::Picture;

/// The longest side of a page that viewers take, in the page's units.
const LONGEST_SIDE: f64 = 14_400.0;

pub fn write_pdf(picture: &Picture, options: &WriteOptions) -> Result<Vec<u8>> {
    let frame = picture.frame();
    // In points: a page of over five metres needs a larger unit.
    let unit = (frame.size().max_side() * POINTS_PER_MM / LONGEST_SIDE).ceil().max(1.0);
    let scale = POINTS_PER_MM / unit;
    let mut content = Content::new(frame, scale, options.tolerance);
    // A layer's opacity is worked into its colours, which every viewer and printer shows alike.
    let mut picture = Cow::Borrowed(picture);
    if picture.layers.iter().any(|layer| layer.opacity < 1.0) {
        picture.to_mut().make_layers_opaque(options.tolerance)?;
    }
    let by_layer = picture.by_layer();
    for (index, (_, shapes)) in by_layer.iter().enumerate() {
        content.line(format!("/OC /L{index} BDC"));
        if let Some(seams) = (!options.bare).then(|| Seams::of(shapes.iter().copied())).flatten() {
            content.seams(&seams);
        }
        content.shapes(shapes.iter().copied())?;
        content.line("EMC");
    }
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::default());
    let packed = packer.write_all(content.text.as_bytes()).and_then(|()| packer.finish()).map_err(Error::new)?;

    let mut next_id = Ref::new(1);
    let [catalog_id, pages_id, page_id, content_id, info_id] = [(); 5].map(|()| next_id.bump());
    let layer_ids: Vec<_> = by_layer.iter().map(|_| next_id.bump()).collect();
    let hidden = layer_ids.iter().zip(&by_layer).filter(|(_, (layer, _))| !layer.visible).map(|(&id, _)| id);
    let mut pdf = Pdf::new();
    pdf.document_info(info_id).producer(TextStr("mapsketch"));
    write_catalog(&mut pdf, catalog_id, pages_id, &layer_ids, hidden);
    pdf.pages(pages_id).kids([page_id]).count(1);
    for (&id, (layer, _)) in layer_ids.iter().zip(&by_layer) {
        pdf.indirect(id).dict().pair(Name(b"Type"), Name(b"OCG")).pair(Name(b"Name"), TextStr(&layer.name));
    }

    let mask_ids: Vec<_> = content.fades.iter().map(|_| next_id.bump()).collect();
    for (&id, fade) in mask_ids.iter().zip(&content.fades) {
        shading::write_mask(&mut pdf, id, &content.gradients[fade.gradient], fade.area);
    }

    let mut page = pdf.page(page_id);
    let size = Rect::new(0.0, 0.0, (frame.width() * scale) as f32, (frame.height() * scale) as f32);
    page.parent(pages_id).contents(content_id).media_box(size);
    if unit > 1.0 {
        page.user_unit(unit as f32);
    }
    let mut resources = page.resources();
    let mut states = resources.ext_g_states();
    for alpha in content.alphas {
        let opacity = f32::from(alpha) / 255.0;
        states
            .insert(Name(format!("A{alpha}").as_bytes()))
            .dict()
            .pair(Name(b"ca"), opacity)
            .pair(Name(b"CA"), opacity);
    }
    for (index, &id) in mask_ids.iter().enumerate() {
        let mut state = states.insert(Name(format!("F{index}").as_bytes())).dict();
        state.insert(Name(b"SMask")).dict().pair(Name(b"S"), Name(b"Luminosity")).pair(Name(b"G"), id);
    }
    states.finish();
    let mut shadings = resources.shadings();
    for (index, gradient) in content.gradients.iter().enumerate() {
        shading::write_pdf(shadings.insert(Name(format!("G{index}").as_bytes())).dict(), gradient, false);
    }
    shadings.finish();
    let mut layers = resources.insert(Name(b"Properties")).dict();
    for (index, &id) in layer_ids.iter().enumerate() {
        layers.pair(Name(format!("L{index}").as_bytes()), id);
    }
    layers.finish();
    resources.finish();
    page.finish();
    pdf.stream(content_id, &packed).filter(Filter::FlateDecode);
    Ok(pdf.finish())
}

fn write_catalog(pdf: &mut Pdf, id: Ref, pages: Ref, layers: &[Ref], hidden: impl Iterator<Item = Ref>) {
    let mut catalog = pdf.catalog(id);
    catalog.pages(pages);
    let mut optional = catalog.insert(Name(b"OCProperties")).dict();
    optional.insert(Name(b"OCGs")).array().items(layers);
    let mut at_first = optional.insert(Name(b"D")).dict();
    // A viewer lists the top layer first.
    at_first.insert(Name(b"Order")).array().items(layers.iter().rev());
    at_first.insert(Name(b"OFF")).array().items(hidden);
}
