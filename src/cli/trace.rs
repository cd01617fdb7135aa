//! `mapsketch trace`

use std::path::{Path, PathBuf};

use super::common::{not_negative, output};
use super::{Common, Status, console};
use crate::base::{Error, Result, typed};
use crate::document::Document;
use crate::formats::{self, Input, Strokes};
use crate::trace::{self, Background, Bitmap, MOST_COLORS, Mode, Options};

const EXAMPLES: &str = "\
Examples:
  mapsketch trace logo.png -o logo.svg --background drop
  mapsketch trace photo.jpg -o poster.pdf --colors 8
  mapsketch trace scan.tif -o cel.mapsketch --lines --gap 1";

/// Turn a bitmap into faces of flat colour, or into lines along the middles of its strokes
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A PNG, JPEG, BMP, GIF, TIFF or WebP; its content tells which
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Any format that `convert` writes
    #[arg(short, long, value_name = "OUT", value_parser = output())]
    output: PathBuf,
    /// Use at most so many colours [default: the picture's own]
    #[arg(long, value_name = "N", conflicts_with = "lines")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=MOST_COLORS as i64))]
    colors: Option<u16>,
    /// Trace a line drawing as inked centre lines; only solid areas become paint
    #[arg(long)]
    lines: bool,
    /// With --lines, bridge gaps up to D wide [default: only breaks as short as a line is wide]
    #[arg(long, value_name = "D", requires = "lines", value_parser = not_negative)]
    gap: Option<f64>,
    /// What becomes of the colour that most of the picture's rim has
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    background: Background,
    /// From 0.1 for few, smooth curves to 4 for curves that follow every pixel
    #[arg(long, value_name = "K", default_value_t = 1.0, value_parser = detail)]
    detail: f64,
    /// Leave out spots of fewer pixels than this [default: to suit the picture's noise]
    #[arg(long, value_name = "PIXELS", value_parser = not_negative)]
    speck: Option<f64>,
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        common.write_document(&self.output, &self.traced(&self.input, common)?)?;
        Ok(Status::Done)
    }

    fn traced(&self, file: &Path, common: &Common) -> Result<Document> {
        let bitmap = Bitmap::decode(&formats::read_bytes(file)?).map_err(|error| error.at(file.display()))?;
        let reading = common.read_options();
        let page = bitmap.page(reading.dpi);
        let fitting = reading.fit.map(|size| (size.width / page.width()).min(size.height / page.height()));
        let enlargement = fitting.or(reading.scale.map(|scale| scale.factor)).unwrap_or(1.0);
        let options = Options {
            mode: if self.lines { Mode::Lines } else { Mode::Colors },
            colors: self.colors.map(usize::from),
            background: self.background,
            detail: self.detail,
            speck: self.speck,
            gap: self.gap.map(|gap| gap / enlargement),
        };
        let traced = Input::Picture(trace::trace(&bitmap, page, &options)?).chosen(&reading)?;
        let (document, notes) = traced.into_document(&formats::name_of(file), Strokes::Centerline)?;
        console::notes(file, &notes);
        Ok(document)
    }
}

fn detail(word: &str) -> Result<f64> {
    let (least, most) = Options::DETAILS.into_inner();
    let detail = Some(typed::number(word)?).filter(|detail| Options::DETAILS.contains(detail));
    detail.ok_or_else(|| Error::new(format!("it must be from {least} to {most}")))
}
