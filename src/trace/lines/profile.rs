//! Finds the true middle and width of a branch, from the darkness across it.

use super::ink::InkMask;
use super::paper::Sheet;
use super::skeleton::{Branch, Skeleton};
use crate::geometry::{Point, Vec2, unit};
use crate::picture::Color;
use crate::trace::fit::Sample;
use crate::trace::raster::{Pixel, quantile};

/// A line narrower than this fills no pixel, so it looks paler and wider than it is.
const NARROW: f64 = 2.2;

/// Two lines that cross at a shallow angle share their ink for up to so many widths.
pub const LONGEST_OVERLAP: f64 = 16.0;

/// What was measured along one branch.
#[derive(Clone, Debug, Default)]
pub struct Measured {
    /// From its start to its end, where no other line disturbs it.
    pub samples: Vec<Sample>,
    /// Its width and colour at each of those, or at some.
    pub pens: Vec<(f64, Color)>,
}

/// A cut across a line.
#[derive(Clone, Copy)]
struct Section {
    middle: Point,
    /// Between the places where it is half as dark as at its `peak`.
    width: f64,
    peak: f64,
}

pub struct Gauge<'a> {
    pub sheet: &'a Sheet<'a>,
    pub ink: &'a InkMask,
    /// Of a sample.
    pub tolerance: f64,
}

impl Gauge<'_> {
    /// `is_junction` tells which of the branch's ends meet other branches.
    pub fn measure(&self, skeleton: &Skeleton, branch: &Branch, is_junction: [bool; 2]) -> Measured {
        let points = &branch.points;
        let reach = self.ink.pen_width as usize + 2;
        let is_clear = |point: Point| {
            let nodes = branch.nodes.map(|node| skeleton.nodes[node]);
            (0..2)
                .all(|end| point.distance(nodes[end].at) > if is_junction[end] { nodes[end].radius + 1.0 } else { 0.5 })
        };
        let section = |index: usize| {
            let along = points[(index + reach).min(points.len() - 1)] - points[index.saturating_sub(reach)];
            // Over a bridged gap there is only the skeleton to go by.
            let unseen = Section { middle: points[index], width: f64::INFINITY, peak: 0.0 };
            self.section(points[index], unit(along).turn_90()).unwrap_or(unseen)
        };
        let mut sections: Vec<Section> = (0..points.len()).filter(|&i| is_clear(points[i])).map(section).collect();
        let mut widths: Vec<f64> =
            sections.iter().map(|section| section.width).filter(|width| width.is_finite()).collect();
        let usual = quantile(&mut widths, 0.35).unwrap_or(0.0);
        // Where lines run together the ink is wider, and its middle is that of neither.
        let is_swollen = |section: &Section| section.width > 1.15 * usual + 0.3;
        // Such a stretch is left out as far as it is straight, since a fitted curve will cut across it.
        let swollen_count = |sections: &[Section]| {
            let is_straight = |last: usize| {
                let [from, middle, to] = [0, last / 2, last].map(|index| sections[index].middle);
                unit(to - from).cross(middle - from).abs() < self.ink.pen_width / 2.0 + 0.5
            };
            let most = sections.len().min((LONGEST_OVERLAP * self.ink.pen_width) as usize);
            (0..most).take_while(|&last| is_swollen(&sections[last]) && is_straight(last)).count()
        };
        for is_junction in is_junction {
            if is_junction {
                sections.drain(..swollen_count(&sections));
            }
            sections.reverse();
        }
        let sample = |section: &Section| {
            Sample::new(section.middle, self.tolerance * if is_swollen(section) { 2.5 } else { 1.0 })
        };
        let mut pens: Vec<_> =
            sections.iter().filter(|section| !is_swollen(section)).map(|section| self.pen(section)).collect();
        if pens.is_empty() && is_junction == [false; 2] {
            let dot = skeleton.nodes[branch.nodes[0]];
            pens.push((2.0 * dot.radius - 0.5, self.sheet.color_at(Pixel::holding(dot.at))));
        }
        Measured { samples: sections.iter().map(sample).collect(), pens }
    }

    fn pen(&self, section: &Section) -> (f64, Color) {
        let color = self.sheet.color_at(Pixel::holding(section.middle));
        if section.width >= NARROW {
            return (section.width, color);
        }
        // The same amount of ink at full strength.
        let strength = self.ink.full.max(section.peak)
            / f64::from(self.sheet.darkness.clamped(Pixel::holding(section.middle)).max(1));
        let [r, g, b] = [color.r, color.g, color.b].map(|level| (255.0 - f64::from(255 - level) * strength) as u8);
        (section.width * (section.peak / self.ink.full).min(1.0), Color::rgb(r, g, b))
    }

    fn section(&self, point: Point, across: Vec2) -> Option<Section> {
        const STEP: f64 = 0.25;
        let darkness = |offset: f64| self.sheet.darkness.bilinear(point + offset * across);
        let near = (-4..=4).map(|steps| f64::from(steps) * STEP).map(|offset| (offset, darkness(offset)));
        let (top, peak) = near.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, peak)| peak > self.ink.faintest)?;
        let most_steps = ((2.0 * self.ink.pen_width + 4.0) / STEP) as i32;
        // The line's edge is halfway down to whatever lies on that side of it.
        let edge = |step: f64| {
            let offsets = (1..most_steps).map(|steps| top + f64::from(steps) * step);
            let ground = offsets.clone().step_by(4).map(darkness).fold(peak, f64::min);
            let level = (peak + ground) / 2.0;
            let outside =
                offsets.clone().find(|&at| darkness(at) < level).filter(|_| peak - ground > self.ink.faintest)?;
            let (inner, outer) = (darkness(outside - step), darkness(outside));
            Some(outside - step * (level - outer) / (inner - outer))
        };
        let (left, right) = (edge(-STEP)?, edge(STEP)?);
        Some(Section { middle: point + across * (left + right) / 2.0, width: right - left, peak })
    }
}
