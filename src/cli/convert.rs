//! `mapsketch convert`

use std::path::PathBuf;

use super::common::{not_negative, output};
use super::reading::size;
use super::{Common, Status, console};
use crate::base::Result;
use crate::formats::{self, Layout, PAPER_SIZES, Paper, SHEET_MARGIN, Scale, Strokes, WriteOptions};
use crate::picture::Color;

const EXAMPLES: &str = "\
Examples:
  mapsketch convert clip.wmf -o clip.svg
  mapsketch convert logo.svg -o logo.dxf --strokes centerline
  mapsketch convert plan.mapsketch -o plan.png --width-px 2000
  mapsketch convert plan.dxf --units in --only walls --sheet A3 --sheet-scale 1:100 -o plan.pdf
  mapsketch convert a.pdf b.ai -o out/{}.svg";

/// Write a drawing in another format, as editable as it can be while it looks the same
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A drawing, SVG, PDF, AI, EPS, metafile, GeoJSON, DXF or composition; its content tells which
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Ends in .mapsketch, .svg, .wmf, .emf, .geojson, .dxf, .compose, .pdf, .eps, .png or .hpgl
    #[arg(short, long, value_name = "OUT", value_parser = output())]
    output: PathBuf,
    /// What becomes of strokes
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    strokes: Strokes,
    /// Write an SVG for a client: layers with their names as ids, whole paths, and only the decimals that the tolerance needs
    #[arg(long)]
    clean: bool,
    /// Put the drawing on a sheet: A0 to A5, letter, legal or tabloid, turned to suit it, or WxH
    #[arg(long, value_name = "SIZE", value_parser = paper)]
    sheet: Option<Paper>,
    /// The scale on that sheet, such as 1:50, of the true size. Without it the drawing fills the sheet
    #[arg(long, value_name = "K", requires = "sheet")]
    sheet_scale: Option<Scale>,
    /// Leave this much room around the drawing [default: 10 on a sheet, or else 0]
    #[arg(long, value_name = "D", value_parser = not_negative)]
    margin: Option<f64>,
    /// Paint the whole page this colour, beneath the drawing
    #[arg(long, value_name = "COLOR")]
    background: Option<Color>,
}

fn paper(word: &str) -> Result<Paper> {
    match PAPER_SIZES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)) {
        Some(&(_, size)) => Ok(Paper { size, may_turn: true }),
        None => Ok(Paper { size: size(word)?, may_turn: false }),
    }
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        let document = common.read_document(&self.input, self.strokes)?;
        let layout = Layout {
            paper: self.sheet,
            factor: self.sheet_scale.map(|scale| scale.factor / document.settings().measure.scale),
            margin: self.margin.unwrap_or(if self.sheet.is_some() { SHEET_MARGIN } else { 0.0 }),
            background: self.background,
            ..Layout::default()
        };
        let options = WriteOptions { clean: self.clean, layout, ..common.write_options() };
        console::notes(&self.output, &formats::write(&self.output, &document, &options)?);
        Ok(Status::Done)
    }
}
