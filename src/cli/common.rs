//! The options that every subcommand takes, and reading and writing files by them.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};

use super::console;
use super::reading::Reading;
use crate::base::{Error, Result, typed};
use crate::document::Document;
use crate::formats::{self, Areas, Format, ReadOptions, Strokes, WriteOptions};
use crate::geometry::DEFAULT_TOLERANCE;
use crate::picture::{FillRule, Picture};
use crate::script::Files;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Options for any subcommand")]
pub struct Common {
    /// The most that chords may stray from a curve, in formats that have no curves
    #[arg(long, global = true, value_name = "T", default_value_t = DEFAULT_TOLERANCE, value_parser = positive)]
    pub tolerance: f64,
    /// How the rings of one GeoJSON polygon fill
    #[arg(long, global = true, value_name = "RULE", default_value = "evenodd", ignore_case = true)]
    #[arg(value_parser = fill_rule())]
    pub fill_rule: FillRule,
    /// The width of a PNG, in pixels
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub width_px: Option<u32>,
    /// In DXF and HPGL, write an edge that two regions share only once
    #[arg(long, global = true)]
    pub cut_once: bool,
    /// In SVG and PDF, write only the contours, without the lines beneath them that hide seams on a screen
    #[arg(long, global = true)]
    pub bare: bool,
    #[command(flatten)]
    pub dxf: formats::DxfOptions,
    #[command(flatten)]
    reading: Reading,
}

impl Common {
    pub fn read_options(&self) -> ReadOptions {
        ReadOptions { fill_rule: self.fill_rule, ..self.reading.options() }
    }

    /// The same options for a subcommand that keeps the parts beside the page, unless told to cut them.
    pub fn keeping_off_page(&self) -> Self {
        let mut common = self.clone();
        common.reading.keep_off_page();
        common
    }

    pub fn write_options(&self) -> WriteOptions {
        WriteOptions {
            tolerance: self.tolerance,
            width_px: self.width_px,
            cut_once: self.cut_once,
            bare: self.bare,
            dxf: self.dxf,
            ..WriteOptions::default()
        }
    }

    pub fn files(&self) -> Files {
        Files { folder: None, read: self.read_options(), write: self.write_options() }
    }

    /// Reads any file as an editable drawing, and warns of what was left out.
    pub fn read_document(&self, file: &Path, strokes: Strokes) -> Result<Document> {
        let (document, warnings) = self.files().open(file, strokes)?;
        warnings.iter().for_each(console::warn);
        Ok(document)
    }

    /// Reads any file as shapes, and warns of what was left out.
    pub fn read_picture(&self, file: &Path) -> Result<Picture> {
        let picture =
            formats::read(file, &self.read_options())?.into_picture().map_err(|error| error.at(file.display()))?;
        console::notes(file, &picture.notes);
        Ok(picture)
    }

    /// The same for a machine, which has only flat colours.
    pub fn read_flat_picture(&self, file: &Path) -> Result<Picture> {
        let (mut picture, mut notes) = (self.read_picture(file)?, crate::picture::Notes::default());
        picture.replace_gradients(&mut notes);
        console::notes(file, &notes);
        Ok(picture)
    }

    /// Reads any file for the areas that it paints, and warns of what was left out.
    pub fn read_operand(&self, file: &Path) -> Result<Areas> {
        let areas = formats::read_areas(file, &self.read_options())?;
        console::notes(file, &areas.picture.notes);
        Ok(areas)
    }

    /// Writes a drawing, and warns of what the format could not hold.
    pub fn write_document(&self, file: &Path, document: &Document) -> Result<()> {
        self.files().save(file, document).map(|warnings| warnings.iter().for_each(console::warn))
    }

    /// Writes a finished picture, and warns of what the format could not hold.
    pub fn write_picture(&self, file: &Path, picture: &Picture) -> Result<()> {
        formats::write_picture(file, picture, &self.write_options()).map(|notes| console::notes(file, &notes))
    }

    /// The same as a subcommand's last act. The system frees a large result much sooner than we could.
    pub fn write_last(&self, file: &Path, picture: Picture) -> Result<()> {
        self.write_picture(file, &ManuallyDrop::new(picture))
    }
}

fn fill_rule() -> impl TypedValueParser<Value = FillRule> {
    PossibleValuesParser::new(["evenodd", "nonzero"])
        .map(|name| if name.eq_ignore_ascii_case("nonzero") { FillRule::NonZero } else { FillRule::EvenOdd })
}

/// Reads the name of a file to write, so that one that names no format is refused before any work.
pub fn output() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|file| Format::of(&file).map(|_| file))
}

/// Reads an option's value that must be above zero.
pub fn positive(word: &str) -> Result<f64> {
    Some(typed::number(word)?).filter(|&value| value > 0.0).ok_or_else(|| Error::new("it must be above zero"))
}

/// Reads an option's value that must be zero or more.
pub fn not_negative(word: &str) -> Result<f64> {
    Some(typed::number(word)?).filter(|&value| value >= 0.0).ok_or_else(|| Error::new("it cannot be negative"))
}
