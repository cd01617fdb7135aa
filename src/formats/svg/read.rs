//! From the text of an SVG file to a picture: `restyle` makes it plain, usvg resolves it to a tree,
//! and `walk` turns that into shapes.

use std::path::Path as FilePath;

use usvg::roxmltree::{self, Document};
use usvg::{FontdbResolver, Options, Resolvers, Tree};

use super::cascade::Cascade;
use super::css::lengths::{FONT_SIZE, Viewport};
use super::css::sheet::Sheet;
use super::exact::Outlines;
use super::images::Images;
use super::maker::Maker;
use super::page::{Page, USUAL_DPI, depends_on_dpi};
use super::restyle::{Boxes, Restyled, measure, restyle};
use super::walk::Walker;
use super::{preflight, xml};
use crate::base::{Error, Result, limits, typed};
use crate::formats::{Bitmaps, ReadOptions};
use crate::picture::{Notes, OtherSize, Picture};
use crate::text;

/// A file as plain SVG, with what was learnt from it as it was written.
pub struct Plain {
    pub restyled: Restyled,
    pub sheet: Sheet,
    pub dpi: f64,
    maker: Maker,
}

/// `folder` is the only place where files that the picture names are looked for.
pub fn read(text: &str, folder: Option<&FilePath>, options: &ReadOptions) -> Result<Picture> {
    let mut notes = Notes::default();
    let Plain { restyled: Restyled { text, layers, .. }, sheet, dpi, maker } = plain(text, Some(options), &mut notes)?;
    let xml = xml::parse(&text)?;
    let load = preflight::check(&xml, &mut notes)?;
    sheet.check(load.elements)?;
    let outlines = Outlines::of(&xml, &mut notes)?;
    let images = Images::new(folder, load, options.bitmaps);
    let fonts = FontdbResolver::new(text::database);
    let tree = resolve(&xml, dpi, &Resolvers { image_href: images.resolver(), font: &fonts })?;
    notes.merge(images.into_notes());
    let page = Page::of(xml.root_element(), &tree, dpi).chosen(&maker.pages, options, &mut notes)?;
    let is_in_pixels = depends_on_dpi(xml.root_element());
    drop(xml);
    drop(text);
    let mut picture = Walker::picture(&tree, &page, outlines, layers, options.bitmaps, notes)?;
    picture.page_count = Some(maker.pages.len()).filter(|&count| count > 1);
    match (options.dpi, maker.dpi) {
        (Some(_), _) if !is_in_pixels => {
            picture.notes.add("`--dpi` changes nothing, since the file states its true size")
        }
        (None, Some((program, its_dpi))) if is_in_pixels => suggest_size(&mut picture, program, its_dpi),
        _ => {}
    }
    Ok(picture)
}

/// A picture within another has no options, and its layers are plain groups.
pub fn plain(text: &str, options: Option<&ReadOptions>, notes: &mut Notes) -> Result<Plain> {
    xml::with_repaired(text, notes, |xml, notes| {
        let dpi =
            options.and_then(|options| options.dpi).filter(|_| depends_on_dpi(xml.root_element())).unwrap_or(USUAL_DPI);
        let (maker, viewport) =
            (options.map(|_| Maker::of(xml)).unwrap_or_default(), Viewport::of(xml.root_element(), dpi));
        let sheet = Sheet::of(xml, &viewport, notes)?;
        let pass = |boxes: Option<&Boxes>| {
            let mut notes = Notes::default();
            let restyled =
                restyle(xml, Cascade { sheet: &sheet, viewport: &viewport, notes: &mut notes }, &maker, boxes)?;
            Ok::<_, Error>((restyled, notes))
        };
        let (mut restyled, mut more) = pass(None)?;
        if restyled.needs_boxes {
            (restyled, more) = pass(Some(&boxes_in(&restyled.text, dpi)?))?;
        }
        notes.merge(more);
        Ok(Plain { restyled, sheet, dpi, maker })
    })
}

fn boxes_in(text: &str, dpi: f64) -> Result<Boxes> {
    let xml = xml::parse(text)?;
    let images = Images::new(None, preflight::check(&xml, &mut Notes::default())?, Bitmaps::Skip);
    let fonts = FontdbResolver::new(text::database);
    let mut boxes = Boxes::default();
    measure(resolve(&xml, dpi, &Resolvers { image_href: images.resolver(), font: &fonts })?.root(), &mut boxes);
    Ok(boxes)
}

/// Says that the size is a guess, and what it would be in the pixels of the program that wrote the file.
fn suggest_size(picture: &mut Picture, program: &str, dpi: f64) {
    let Some(bounds) = picture.bounds().or(picture.page) else { return };
    let factor = USUAL_DPI / dpi;
    let [read, other] = [bounds.size(), bounds.size() * factor]
        .map(|size| format!("{} × {} mm", typed::decimal(size.width, 2), typed::decimal(size.height, 2)));
    picture.notes.add(format!(
        "the size is a guess: at {USUAL_DPI} pixels to the inch the drawing is {read}, but {program} has {dpi}, \
         and `--dpi {dpi}` gives {other}"
    ));
    picture.other_size = Some(OtherSize { reading: format!("at {dpi} pixels to the inch"), factor });
}

/// Applies references, units and fonts.
pub fn resolve(xml: &Document<'_>, dpi: f64, resolvers: &Resolvers<'_>) -> Result<Tree> {
    let options = Options { font_size: FONT_SIZE as f32, dpi: dpi as f32, ..Options::default() };
    Tree::from_xmltree(xml, &options, resolvers).map_err(|cause| match cause {
        usvg::Error::InvalidSize => Error::new("the SVG's width and height must be above zero"),
        usvg::Error::ElementsLimitReached | usvg::Error::ParsingFailed(roxmltree::Error::NodesLimitReached) => {
            limits::SVG_ELEMENTS.exceeded()
        }
        other => Error::new(other),
    })
}
