//! From the text of an SVG file to a picture.

use std::path::Path as FilePath;

use encoding_rs::Encoding;
use usvg::roxmltree::{self, Document, ParsingOptions};
use usvg::{FontdbResolver, Options, Resolvers, Tree};

use super::exact::Outlines;
use super::images::Images;
use super::page::Page;
use super::walk::Walker;
use super::{load, preflight};
use crate::base::{Error, Result, limits, typed};
use crate::picture::{Notes, Picture};
use crate::text;

/// `folder` is the only place where files that the picture names are looked for.
pub fn read(text: &str, folder: Option<&FilePath>) -> Result<Picture> {
    let xml = parse_xml(text)?;
    let mut notes = Notes::default();
    let load = preflight::check(&xml, &mut notes)?;
    let outlines = Outlines::of(&xml, &mut notes)?;
    let images = Images::new(folder, load);
    let fonts = FontdbResolver::new(text::database);
    let tree = resolve(&xml, &Resolvers { image_href: images.resolver(), font: &fonts })?;
    notes.merge(images.into_notes());
    let page = Page::of(xml.root_element(), &tree);
    drop(xml);
    Walker::picture(&tree, &page, outlines, notes)
}

/// The code page that an XML file declares.
pub fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label = head.split_once("<?xml")?.1.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8)
}

pub fn parse_xml(text: &str) -> Result<Document<'_>> {
    // XML allows nothing before its declaration, but editors leave blank lines there.
    let text = Some(text.trim_start()).filter(|rest| rest.starts_with("<?xml")).unwrap_or(text);
    load::check_text(text)?;
    // Each element may have white space after it, which is a node too.
    let options =
        ParsingOptions { allow_dtd: true, nodes_limit: 2 * limits::SVG_ELEMENTS.most as u32, ..Default::default() };
    let xml = Document::parse_with_options(text, options).map_err(|cause| match cause {
        roxmltree::Error::NodesLimitReached => limits::SVG_ELEMENTS.exceeded(),
        roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
            Error::new("the SVG is cut short").at(format!("line {}", text.lines().count()))
        }
        _ => Error::new(format!("bad XML: {cause}")).at(format!("line {}", cause.pos().row)),
    })?;
    match xml.root_element().tag_name().name() {
        "svg" => Ok(xml),
        other => Err(Error::new(format!("this is XML, but not SVG: it starts with {}", typed::quoted(other)))),
    }
}

/// Applies style sheets, references, units and fonts.
pub fn resolve(xml: &Document<'_>, resolvers: &Resolvers<'_>) -> Result<Tree> {
    // 16 pixels is the `medium` of browsers.
    let options = Options { font_size: 16.0, ..Options::default() };
    Tree::from_xmltree(xml, &options, resolvers).map_err(|cause| match cause {
        usvg::Error::InvalidSize => Error::new("the SVG's width and height must be above zero"),
        usvg::Error::ElementsLimitReached | usvg::Error::ParsingFailed(roxmltree::Error::NodesLimitReached) => {
            limits::SVG_ELEMENTS.exceeded()
        }
        other => Error::new(other),
    })
}
