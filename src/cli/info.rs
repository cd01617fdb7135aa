//! `mapsketch info`

use std::path::PathBuf;

use super::neighbours::Neighbours;
use super::{Common, Status, console};
use crate::base::Result;
use crate::base::typed::rounded;
use crate::document::Info;
use crate::formats::Strokes;

/// Count and measure a drawing's edges, faces and colours
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  mapsketch info logo.svg\n  mapsketch info plan.mapsketch --json")]
pub struct Args {
    /// A file in any format that can be read
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also list the regions of paint that show, which border which, and for how long
    #[arg(long)]
    borders: bool,
}

#[derive(serde::Serialize)]
struct Report {
    #[serde(flatten)]
    info: Info,
    #[serde(flatten)]
    neighbours: Option<Neighbours>,
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        let document = common.read_document(&self.input, Strokes::Auto)?;
        let info = Info::of(&document).map_err(|error| error.at(self.input.display()))?;
        let neighbours = self
            .borders
            .then(|| Neighbours::of(&document))
            .transpose()
            .map_err(|error| error.at(self.input.display()))?;
        if self.json {
            console::print_json(&Report { info, neighbours })?;
        } else {
            console::print(table(&info))?;
            neighbours.map(console::print).transpose()?;
        }
        Ok(Status::Done)
    }
}

fn table(info: &Info) -> String {
    let corners = |area: Option<[f64; 4]>| match area.map(|area| area.map(rounded)) {
        Some([x0, y0, x1, y1]) => format!("({x0}, {y0}) to ({x1}, {y1})"),
        None => "none".to_owned(),
    };
    let counts = info.segments;
    let rows = [
        ("layers", info.layers.to_string()),
        ("vertices", info.vertices.to_string()),
        ("edges", info.edges.to_string()),
        ("faces", info.faces.to_string()),
        ("segments", format!("{} lines, {} arcs, {} Béziers", counts.lines, counts.arcs, counts.beziers)),
        ("page", corners(info.page)),
        ("bounds", corners(info.bounds)),
        ("length", format!("{} mm", rounded(info.length))),
        ("perimeter", format!("{} mm", rounded(info.perimeter))),
        ("area", format!("{} mm²", rounded(info.area))),
    ];
    let colors =
        info.area_by_color.iter().map(|(color, &area)| format!("  {:<10}{} mm²", color.to_string(), rounded(area)));
    rows.into_iter().map(|(name, value)| format!("{name:<12}{value}")).chain(colors).collect::<Vec<_>>().join("\n")
}
