//! `mapsketch info`

use std::path::PathBuf;

use super::neighbours::Neighbours;
use super::{Common, Status, console};
use crate::base::Result;
use crate::base::typed::{quoted, rounded};
use crate::document::{Info, Layer};
use crate::formats::Strokes;
use crate::picture::Picture;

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
    /// Also list the layers, bottom first
    #[arg(long)]
    layers: bool,
}

#[derive(serde::Serialize)]
struct Report {
    #[serde(flatten)]
    info: Info,
    #[serde(skip_serializing_if = "Option::is_none")]
    layer_list: Option<Vec<Listed>>,
    #[serde(flatten)]
    neighbours: Option<Neighbours>,
}

#[derive(serde::Serialize)]
struct Listed {
    name: String,
    visible: bool,
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        let (document, warnings) = common.files().open_with(&self.input, Strokes::Auto, empty_hidden_layers)?;
        warnings.iter().for_each(console::warn);
        let listed = |layer: &Layer| Listed { name: layer.header.name.clone(), visible: layer.header.visible };
        let layer_list = self.layers.then(|| document.layers().iter().map(listed).collect::<Vec<_>>());
        let info = Info::of(&document).map_err(|error| error.at(self.input.display()))?;
        let neighbours = self
            .borders
            .then(|| Neighbours::of(&document))
            .transpose()
            .map_err(|error| error.at(self.input.display()))?;
        if self.json {
            console::print_json(&Report { info, layer_list, neighbours })?;
        } else {
            console::print(table(&info))?;
            for Listed { name, visible } in layer_list.into_iter().flatten() {
                let name = name.replace(char::is_control, "\u{fffd}");
                console::print(format_args!("{:<12}{name}", if visible { "layer" } else { "hidden" }))?;
            }
            neighbours.map(console::print).transpose()?;
        }
        Ok(Status::Done)
    }
}

/// A picture's hidden layers are counted, but only what shows is measured.
fn empty_hidden_layers(picture: &mut Picture) -> Result<()> {
    for layer in picture.layers.iter().filter(|layer| !layer.visible) {
        picture.notes.add(format!("hidden layer {} is not measured", quoted(&layer.name)));
    }
    picture.shapes.retain(|shape| picture.layers.get(shape.layer).is_none_or(|layer| layer.visible));
    Ok(())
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
