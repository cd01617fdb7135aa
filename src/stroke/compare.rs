//! An outline held against a reference, with a verdict on which of them is wrong.

use std::fmt;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::faults::{Allowance, Fault};
use super::lyon;
use super::trapezoids::{self, Trapezoid};
use super::{Stroke, definition, marks, outline};
use crate::base::{Error, Result, progress};
use crate::geometry::{Path, bounds_of};
use crate::picture::{Cap, Color, FillRule, Pen};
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

    /// What it is, in a line.
    pub fn description(self) -> &'static str {
        match self {
            Self::Lyon => "lyon, an independent graphics library that draws the same stroke as triangles",
            Self::Definition => "SVG's definition, a rectangle for each segment with the joins and caps",
        }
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
    /// The differences that chords and rounding do not explain, the largest first.
    pub faults: Vec<Fault>,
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
        let strict = Allowance::for_true_edges(fine);
        let for_lyon =
            (against == Reference::Lyon).then(|| Allowance::for_stroked_chords(strokes, fine)).transpose()?;
        let allowance = for_lyon.as_ref().unwrap_or(&strict);
        let faults = allowance.faults_in([&only_outline, &only_reference])?;
        let verdict = if faults.is_empty() {
            Verdict::Agree
        } else if against == Reference::Definition {
            Verdict::OutlineDeparts
        } else {
            let defined = Region::fill(&Reference::Definition.pieces(strokes, fine)?, FillRule::NonZero)?;
            let departs = |side: &Region, allowance: &Allowance| {
                Ok::<_, Error>(!allowance.faults_in(differences(side, &defined)?.each_ref())?.is_empty())
            };
            match departs(&outline, &strict)? {
                false => Verdict::ReferenceDeparts,
                true if departs(&reference, allowance)? => Verdict::BothDepart,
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
        trapezoids::of_region(&self.outline, self.tolerance)
    }

    /// `strokes` are those that were compared.
    pub fn figures(&self, strokes: &[Stroke]) -> Result<Figures> {
        progress::stage("counting trapezoids")?;
        let apart = strokes.iter().map(|stroke| trapezoids_by_segment(stroke, self.tolerance));
        let (reference_area, drawn) = (self.reference.area(), self.pieces.iter().map(Path::area).sum::<f64>());
        Ok(Figures {
            reference: self.against,
            verdict: self.verdict,
            outline_area: self.outline.area(),
            reference_area,
            only_outline: self.only_outline.area(),
            only_reference: self.only_reference.area(),
            faults: self.faults.iter().map(|fault| [fault.at.x, fault.at.y]).collect(),
            edges: self.outline.rings().map(|ring| ring.segments.len()).sum(),
            trapezoids: self.trapezoids().len(),
            trapezoids_apart: apart.sum::<Result<usize>>()?,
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
    /// A point in each difference that chords and rounding do not explain, the largest first.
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

/// The length of the display list when each segment, join and cap is a polygon of its own, as in the
/// graphics library that the thesis sets out to beat. A curve is one segment, however many chords it has.
fn trapezoids_by_segment(stroke: &Stroke, tolerance: f64) -> Result<usize> {
    let count = |piece: &Path| trapezoids::of_part(std::slice::from_ref(piece), tolerance).len();
    let mut total = definition::joins_and_caps(stroke, tolerance)?.iter().map(count).sum();
    let bare = Pen { cap: Cap::Flat, dashes: Vec::new(), ..stroke.pen };
    for dash in marks(&stroke.paths, &stroke.pen)? {
        for segment in &dash.path.segments {
            let alone = [Path::from(segment.clone())];
            total += if segment.is_line() {
                // A rectangle needs no union.
                super::raw_outline(&alone, &bare, tolerance)?.iter().map(count).sum()
            } else {
                progress::stage("counting trapezoids")?;
                trapezoids::of_region(&outline(&alone, &bare, tolerance)?, tolerance).len()
            };
        }
    }
    Ok(total)
}
