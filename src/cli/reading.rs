//! The options for reading, which every subcommand takes.

use std::num::NonZeroUsize;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use kurbo::Size;

use super::common::{not_negative, positive};
use crate::base::{Error, Result};
use crate::formats::{Bitmaps, FILE_UNITS, OffPage, ReadOptions, Scale};
use crate::picture::Selector;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Reading, for any subcommand")]
pub struct Reading {
    /// Read only this layer or colour. Can be repeated
    #[arg(long, global = true, value_name = "SEL")]
    only: Vec<String>,
    /// Leave out this layer or colour. Can be repeated
    #[arg(long, global = true, value_name = "SEL")]
    skip: Vec<String>,
    /// Put all that shows on one layer, so that the lines of different layers close faces together
    #[arg(long, global = true)]
    merge_layers: bool,
    /// An SVG's pixels to the inch, or a bitmap's [default: 96, or the bitmap's own]
    #[arg(long, global = true, value_name = "N", value_parser = positive)]
    dpi: Option<f64>,
    /// One unit of a DXF or GeoJSON, whatever its header says
    #[arg(long, global = true, value_name = "UNIT", ignore_case = true, value_parser = unit())]
    units: Option<f64>,
    /// A factor, or a ratio such as 1:100. The line weights of a DXF or GeoJSON stay as they are
    #[arg(long, global = true, value_name = "K")]
    scale: Option<Scale>,
    /// Scale the drawing's bounds to fit, in proportion, and move them to the origin
    #[arg(long, global = true, value_name = "WxH", value_parser = size, conflicts_with = "scale")]
    fit: Option<Size>,
    /// What becomes of parts beside the page [default: cut, but keep for `cut`, `plot` and the editor]
    #[arg(long, global = true, value_enum, value_name = "WHAT", ignore_case = true)]
    off_page: Option<OffPage>,
    /// What becomes of the bitmaps inside an SVG, a PDF or a metafile
    #[arg(long, global = true, value_enum, value_name = "WHAT", default_value_t, ignore_case = true)]
    bitmaps: Bitmaps,
    /// The page of a PDF, or of an Inkscape file of several [default: 1]
    #[arg(long, global = true, value_name = "N")]
    page: Option<NonZeroUsize>,
    /// Join loose ends that are up to this far apart
    #[arg(long, global = true, value_name = "D", value_parser = not_negative)]
    close: Option<f64>,
}

impl Reading {
    /// Parts beside the page are kept, unless the user said otherwise.
    pub fn keep_off_page(&mut self) {
        self.off_page.get_or_insert(OffPage::Keep);
    }

    pub fn options(&self) -> ReadOptions {
        let selectors = |words: &[String]| words.iter().map(|word| Selector::new(word)).collect();
        ReadOptions {
            dpi: self.dpi,
            unit: self.units,
            off_page: self.off_page.unwrap_or_default(),
            bitmaps: self.bitmaps,
            page: self.page,
            only: selectors(&self.only),
            skip: selectors(&self.skip),
            merge_layers: self.merge_layers,
            scale: self.scale,
            fit: self.fit,
            close: self.close.unwrap_or(0.0),
            ..ReadOptions::default()
        }
    }
}

fn unit() -> impl TypedValueParser<Value = f64> {
    PossibleValuesParser::new(FILE_UNITS.map(|(symbol, _)| symbol))
        .map(|word| FILE_UNITS.iter().find(|(symbol, _)| word.eq_ignore_ascii_case(symbol)).map_or(1.0, |unit| unit.1))
}

/// Reads a width and a height, such as `100x80`.
pub fn size(word: &str) -> Result<Size> {
    let (width, height) =
        word.split_once(['x', 'X', '×']).ok_or_else(|| Error::new("expected a width and a height, such as 100x80"))?;
    Ok(Size::new(positive(width.trim())?, positive(height.trim())?))
}
