//! An outline held against a reference, with a verdict on which of them is wrong.

use std::f64::consts::PI;
use std::fmt;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::lyon;
use super::trapezoids::{self, Trapezoid};
use super::{Stroke, definition};
use crate::base::{Error, Result, progress};
use crate::geometry::{Affine, Path, Rect, bounds_of};
use crate::picture::{Color, FillRule, Join};
use crate::region::{Boolean, Region};

/// Chords stay within this share of the pen's width, so that they cost under 0.1% of any area.
const FLATNESS: f64 = 1.0 / 4000.0;

/// What an outline is held against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Reference {
    /// The triangles of lyon's stroke tessellator
    #[default]
    Lyon,
    /// The plain union of a rectangle for each segment, a piece for each join, and the caps
    Definition,
}

impl Reference {
    pub fn name(self) -> &'static str {
        ["lyon", "the definition"][self as usize]
    }

    /// This reference if it can draw the strokes, and otherwise the definition.
    pub fn able_to_draw(self, strokes: &[Stroke]) -> Self {
        if strokes.iter().all(|stroke| lyon::has_pen(&stroke.pen)) { self } else { Self::Definition }
    }

    /// Counter-clockwise pieces that overlap.
    fn pieces(self, strokes: &[Stroke], tolerance: f64) -> Result<Vec<Path>> {
        let mut pieces = Vec::new();
        for stroke in strokes {
            match self {
                Self::Lyon => pieces.extend(lyon::triangles(stroke, tolerance)?.iter().map(|t| Path::polygon(t))),
                Self::Definition => pieces.extend(definition::pieces(stroke, tolerance)?),
            }
        }
        Ok(pieces)
    }
}

/// Whether the two sides differ by more than chords and rounding explain, and if so which of them
/// departs from the definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Agree,
    OutlineDeparts,
    ReferenceDeparts,
    BothDepart,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Agree => "The outline and the reference agree",
            Self::OutlineDeparts => "The outline departs from the definition",
            Self::ReferenceDeparts => "lyon departs from the definition, and the outline follows it",
            Self::BothDepart => "Both the outline and lyon depart from the definition",
        })
    }
}

#[derive(Clone, Debug)]
pub struct Comparison {
    /// The reference that was used.
    pub against: Reference,
    pub outline: Region,
    /// The reference's triangles or pieces, and their union.
    pub pieces: Vec<Path>,
    pub reference: Region,
    pub only_outline: Region,
    pub only_reference: Region,
    /// The boxes of the differences that chords and rounding do not explain.
    pub faults: Vec<Rect>,
    pub verdict: Verdict,
    /// How far chords strayed from curves.
    tolerance: f64,
    /// For the outline, and for the reference's pieces before their union.
    times: [Duration; 2],
}

impl Comparison {
    /// Holds what `outliner` makes at a given tolerance, `tolerance` at most, against a reference.
    pub fn new(
        strokes: &[Stroke],
        against: Reference,
        tolerance: f64,
        outliner: impl FnOnce(f64) -> Result<Region>,
    ) -> Result<Self> {
        let widths = strokes.iter().map(|stroke| stroke.pen.width).filter(|&width| width > 0.0);
        let size = bounds_of(strokes.iter().flat_map(|stroke| &stroke.paths)).unwrap_or_default().size().max_side();
        // lyon's f32 can do no better than this.
        let finest = widths.clone().fold(size, f64::max) * f64::from(f32::EPSILON) * 4.0;
        let fine = widths.clone().map(|width| width * FLATNESS).fold(tolerance, f64::min).max(finest);
        let against = against.able_to_draw(strokes);

        let (outline, outline_time) = timed(|| outliner(fine))?;
        progress::stage("drawing the reference")?;
        let (pieces, reference_time) = timed(|| against.pieces(strokes, fine))?;
        let reference = Region::fill(&pieces, FillRule::NonZero)?;
        progress::stage("comparing")?;
        let [only_outline, only_reference] = differences(&outline, &reference)?;
        let faults = faults_in([&only_outline, &only_reference], fine)?;
        let verdict = if faults.is_empty() {
            Verdict::Agree
        } else if against == Reference::Definition {
            Verdict::OutlineDeparts
        } else {
            let defined = Region::fill(&Reference::Definition.pieces(strokes, fine)?, FillRule::NonZero)?;
            let departs =
                |side: &Region| Ok::<_, Error>(!faults_in(differences(side, &defined)?.each_ref(), fine)?.is_empty());
            match departs(&outline)? {
                false => Verdict::ReferenceDeparts,
                true if departs(&reference)? => Verdict::BothDepart,
                true => Verdict::OutlineDeparts,
            }
        };
        let times = [outline_time, reference_time];
        Ok(Self {
            against,
            outline,
            pieces,
            reference,
            only_outline,
            only_reference,
            faults,
            verdict,
            tolerance: fine,
            times,
        })
    }

    /// The layers of a picture that shows the differences, bottom first, each with its name and colour.
    pub fn overlay(&self) -> [(&'static str, &Region, Color); 3] {
        [
            ("Both", &self.outline, Color::rgb(0xcf, 0xd6, 0xe0)),
            ("Only the outline", &self.only_outline, Color::rgb(0xff, 0x8a, 0x1f)),
            ("Only the reference", &self.only_reference, Color::rgb(0xd6, 0x1f, 0x9c)),
        ]
    }

    /// The outline as a display list.
    pub fn trapezoids(&self) -> Vec<Trapezoid> {
        self.outline.parts().iter().flat_map(|part| trapezoids::of_part(part, self.tolerance)).collect()
    }

    /// `strokes` are those that were compared.
    pub fn figures(&self, strokes: &[Stroke]) -> Result<Figures> {
        progress::stage("counting trapezoids")?;
        let apart = Reference::Definition.pieces(strokes, self.tolerance)?;
        let alone = |piece: &Path| trapezoids::of_part(std::slice::from_ref(piece), self.tolerance).len();
        let (reference_area, drawn) = (self.reference.area(), self.pieces.iter().map(Path::area).sum::<f64>());
        Ok(Figures {
            reference: self.against,
            verdict: self.verdict,
            outline_area: self.outline.area(),
            reference_area,
            only_outline: self.only_outline.area(),
            only_reference: self.only_reference.area(),
            faults: self.faults.iter().map(|fault| [fault.center().x, fault.center().y]).collect(),
            edges: self.outline.rings().map(|ring| ring.segments.len()).sum(),
            trapezoids: self.trapezoids().len(),
            trapezoids_apart: apart.iter().map(alone).sum(),
            reference_pieces: self.pieces.len(),
            overdraw: if reference_area > 0.0 { drawn / reference_area } else { 1.0 },
            outline_seconds: self.times[0].as_secs_f64(),
            reference_seconds: self.times[1].as_secs_f64(),
        })
    }
}

/// A comparison in numbers. Areas are in mm².
#[derive(Clone, Debug, Serialize)]
pub struct Figures {
    pub reference: Reference,
    pub verdict: Verdict,
    pub outline_area: f64,
    pub reference_area: f64,
    pub only_outline: f64,
    pub only_reference: f64,
    /// The middle of each difference that chords and rounding do not explain.
    pub faults: Vec<[f64; 2]>,
    /// The lines, arcs and Béziers of the outline.
    pub edges: usize,
    pub trapezoids: usize,
    /// The trapezoids needed if each segment, join and cap is drawn on its own.
    pub trapezoids_apart: usize,
    /// lyon's triangles, or the definition's pieces.
    pub reference_pieces: usize,
    /// How many times over the reference paints its area.
    pub overdraw: f64,
    pub outline_seconds: f64,
    pub reference_seconds: f64,
}

impl Figures {
    /// A table for people: each row's name, its figure for the outline, and that for the reference.
    pub fn rows(&self) -> [[String; 3]; 7] {
        // As many decimals as give the larger area six digits.
        let decimals = (5.0 - self.outline_area.max(self.reference_area).log10().floor()).clamp(0.0, 14.0) as usize;
        let area = |area: f64| format!("{:.decimals$} mm²", area.abs());
        let time = |seconds: f64| format!("{:.2} ms", seconds * 1e3);
        let pieces = if self.reference == Reference::Lyon { "triangles" } else { "pieces" };
        let row = |name: &str, outline: String, reference: String| [name.to_owned(), outline, reference];
        [
            row("Area", area(self.outline_area), area(self.reference_area)),
            row("Only here", area(self.only_outline), area(self.only_reference)),
            row("Edges", self.edges.to_string(), String::new()),
            row(
                "Display list",
                format!("{} trapezoids", self.trapezoids),
                format!("{} {pieces}", self.reference_pieces),
            ),
            row("By segment", format!("{} trapezoids", self.trapezoids_apart), String::new()),
            row("Overdraw", "1.00×".to_owned(), format!("{:.2}×", self.overdraw)),
            row("Time", time(self.outline_seconds), time(self.reference_seconds)),
        ]
    }
}

fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, Duration)> {
    let start = Instant::now();
    Ok((work()?, start.elapsed()))
}

/// What only the first covers, and what only the second does.
fn differences(a: &Region, b: &Region) -> Result<[Region; 2]> {
    Ok([a.combine(Boolean::Difference, b)?, b.combine(Boolean::Difference, a)?])
}

/// The boxes of the parts that are more than slivers between curves and their chords: those that
/// hold a disc of twice the chords' tolerance in radius.
fn faults_in(differences: [&Region; 2], tolerance: f64) -> Result<Vec<Rect>> {
    let mut faults = Vec::new();
    for part in differences.into_iter().flat_map(Region::parts) {
        if holds_disc(part, 2.0 * tolerance)? {
            faults.extend(part[0].bounds());
        }
    }
    Ok(faults)
}

fn holds_disc(part: &[Path], radius: f64) -> Result<bool> {
    let (area, rim) = part.iter().fold((0.0, 0.0), |(area, rim), ring| (area + ring.area(), rim + ring.length()));
    let disc = PI * radius * radius;
    if area < disc || is_sliver(&part[0], radius) {
        return Ok(false);
    }
    let near_the_rim = radius * rim + disc * (part.len() - 1) as f64;
    Ok(area > near_the_rim || !Region::from_parts(vec![part.to_vec()]).inflate(-radius, Join::Round)?.is_empty())
}

/// Whether a ring plainly lies in a strip too narrow for a disc, along one of its own chords.
fn is_sliver(ring: &Path, radius: f64) -> bool {
    let chords = ring.segments.iter().map(|segment| segment.end() - segment.start());
    let longest = chords.max_by(|a, b| a.hypot2().total_cmp(&b.hypot2())).unwrap_or_default();
    let level = ring.transformed(Affine::rotate(-longest.atan2()));
    level.bounds().is_none_or(|bounds| bounds.height() < 2.0 * radius)
}
