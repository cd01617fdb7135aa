//! How long one unit of a drawing is.

use super::drawing::Drawing;
use crate::picture::{OtherSize, Picture};

const INCH: f64 = 25.4;
const SURVEY_FOOT: f64 = 1_200_000.0 / 3937.0;

/// The millimetres in the units that `$INSUNITS` numbers from 1.
#[rustfmt::skip]
const UNITS: [f64; 24] = [
    // Inch, foot, mile; millimetre, centimetre, metre, kilometre; microinch, mil, yard.
    INCH, 304.8, 1_609_344.0, 1.0, 10.0, 1e3, 1e6, 25.4e-6, 25.4e-3, 914.4,
    // Ångström, nanometre, micron, decimetre, decametre, hectometre, gigametre.
    1e-7, 1e-6, 1e-3, 1e2, 1e4, 1e5, 1e12,
    // Astronomical unit, light year, parsec.
    1.495_978_707e14, 9.460_730_472_580_8e18, 3.085_677_581_491_367e19,
    // The US survey's foot, inch, yard and mile.
    SURVEY_FOOT, SURVEY_FOOT / 12.0, SURVEY_FOOT * 3.0, SURVEY_FOOT * 5280.0,
];

/// The millimetres in the unit that the header names.
pub fn declared(drawing: &Drawing<'_>) -> Option<f64> {
    UNITS.get((drawing.setting("$INSUNITS", 70)? as usize).checked_sub(1)?).copied()
}

/// Says so if the unit that a picture was read in is a guess, or if the file gives reason to doubt it.
pub fn report_doubt(drawing: &Drawing<'_>, picture: &mut Picture) {
    let Some(size) = picture.bounds().map(|bounds| bounds.size()) else { return };
    let doubt = match declared(drawing) {
        None if drawing.setting("$MEASUREMENT", 70) == Some(0.0) => {
            "the file names no unit and was read in millimetres, but its header says that it is imperial"
        }
        None => "the file names no unit and was read in millimetres",
        Some(1.0) if measures_in_feet(drawing) => {
            "the header says millimetres, but the drawing is measured in feet and inches"
        }
        Some(_) => return,
    };
    let [width, height] = [size.width, size.height].map(|side| crate::base::typed::decimal(side * INCH, 1));
    picture.notes.add(format!("{doubt}; in inches (--units in) it would be {width} x {height} mm"));
    picture.other_size = Some(OtherSize { reading: "in inches".into(), factor: INCH });
}

/// Whether the header shows lengths as feet and inches, or most dimensions read like 12'-6".
fn measures_in_feet(drawing: &Drawing<'_>) -> bool {
    const ENGINEERING: f64 = 3.0;
    const ARCHITECTURAL: f64 = 4.0;
    let dimensions = drawing.blocks.iter().filter(|(name, _)| name.starts_with("*D"));
    let labels = dimensions.flat_map(|(_, block)| &block.entities).filter_map(|entity| entity.tags.texts(1).next());
    let (in_feet, others): (Vec<&str>, Vec<&str>) =
        labels.partition(|label| label.ends_with(['\'', '"']) && !label.contains("%%d") && !label.contains('°'));
    matches!(drawing.setting("$LUNITS", 70), Some(ENGINEERING | ARCHITECTURAL)) || in_feet.len() > others.len()
}
