//! Lines of shaped text, and where each letter and caret goes.

use serde::{Deserialize, Serialize};

use super::{Baseline, Cluster, Ligatures, Typeface};
use crate::base::{Error, Result, limits};
use crate::geometry::{Affine, Path};

/// Which part of each line lies at the text's anchor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Align {
    #[default]
    Left,
    Center,
    Right,
}

/// How a text is set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Style {
    /// `None` is the built-in font, which is the same on every machine.
    pub family: Option<String>,
    pub bold: bool,
    pub italic: bool,
    /// The height of an em.
    pub size: f64,
    pub align: Align,
    /// The space added between letters, in ems.
    pub tracking: f64,
    /// From one baseline to the next, in ems.
    pub line_spacing: f64,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            family: None,
            bold: false,
            italic: false,
            size: 10.0,
            align: Align::Left,
            tracking: 0.0,
            line_spacing: 1.2,
        }
    }
}

impl Style {
    /// Refuses numbers that no text can have.
    pub fn check(&self) -> Result<()> {
        [self.size, self.tracking, self.line_spacing].into_iter().try_for_each(limits::check_coordinate)?;
        if self.size > 0.0 {
            Ok(())
        } else {
            Err(Error::new(format!("a text's size must be above zero, not {}", self.size)))
        }
    }

    /// The family, if this machine has neither it nor a known substitute.
    pub fn missing_family(&self) -> Option<&str> {
        self.family.as_deref().filter(|family| Typeface::installed(family, self.bold, self.italic).is_none())
    }

    pub fn has_font_of(&self, other: &Self) -> bool {
        (&self.family, self.bold, self.italic) == (&other.family, other.bold, other.italic)
    }

    pub fn ligatures(&self) -> Ligatures {
        if self.tracking == 0.0 { Ligatures::All } else { Ligatures::Required }
    }
}

/// Shaped text. It holds its outlines, so it can be sized, spaced and bent without its font.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block {
    /// Each line's clusters from left to right. Their bytes count from the start of the line.
    pub lines: Vec<Vec<Cluster>>,
}

impl Block {
    pub fn new(words: &str, style: &Style) -> Result<Self> {
        limits::LETTERS.check(words.chars().count())?;
        let font = Typeface::find(style.family.as_deref().unwrap_or_default(), style.bold, style.italic);
        Ok(Self { lines: words.split('\n').map(|line| font.shape(line, style.ligatures())).collect() })
    }

    /// The letters' outlines, which may overlap, and fill by the non-zero rule.
    pub fn outlines(&self, style: &Style, baseline: &Baseline) -> Vec<Path> {
        let mut paths = Vec::new();
        for (row, line) in self.lines.iter().enumerate() {
            for (cluster, frame) in line.iter().zip(self.frames(row, style, baseline)) {
                paths.extend(cluster.lettering.placed(frame));
            }
        }
        paths
    }

    /// Each byte of `words` before which the caret can stand, in order, with the transform from
    /// ems about that point of the baseline.
    pub fn carets(&self, words: &str, style: &Style, baseline: &Baseline) -> Vec<(usize, Affine)> {
        let (mut carets, mut first) = (Vec::new(), 0);
        for ((row, line), text) in self.lines.iter().enumerate().zip(words.split('\n')) {
            let frames = self.frames(row, style, baseline);
            let within = |cluster: &Cluster, frame: Affine, share: f64| {
                let share = if cluster.is_right_to_left { 1.0 - share } else { share };
                frame * Affine::translate((share * cluster.lettering.advance, 0.0))
            };
            for (cluster, &frame) in line.iter().zip(&frames) {
                // The caret can stand between the letters of a Latin ligature, but not before a mark.
                let letters = text.get(cluster.bytes.clone()).filter(|letters| letters.is_ascii()).map_or(1, str::len);
                for letter in 0..letters {
                    let byte = first + cluster.bytes.start + letter;
                    carets.push((byte, within(cluster, frame, letter as f64 / letters as f64)));
                }
            }
            let last = line.iter().zip(&frames).max_by_key(|(cluster, _)| cluster.bytes.end);
            carets.push((first + text.len(), last.map_or(frames[0], |(cluster, &frame)| within(cluster, frame, 1.0))));
            first += text.len() + 1;
        }
        carets.sort_by_key(|&(byte, _)| byte);
        carets
    }

    /// From each cluster's ems to the drawing. An empty line has one frame, at its anchor.
    fn frames(&self, row: usize, style: &Style, baseline: &Baseline) -> Vec<Affine> {
        let mut advances: Vec<f64> = self.lines[row].iter().map(|cluster| cluster.lettering.advance).collect();
        if advances.is_empty() {
            advances.push(0.0);
        }
        let width = advances.iter().sum::<f64>() + style.tracking * (advances.len() - 1) as f64;
        let mut x = match style.align {
            Align::Left => 0.0,
            Align::Center => -width / 2.0,
            Align::Right => -width,
        };
        let mut slots = Vec::new();
        for advance in advances {
            slots.push(x..x + advance);
            x += advance + style.tracking;
        }
        baseline.frames(&slots, -style.line_spacing * row as f64, style.size)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Point, Rect, bounds_of};
    use crate::text::Along;

    fn bounds(words: &str, style: &Style, baseline: &Baseline) -> Rect {
        bounds_of(&Block::new(words, style).unwrap().outlines(style, baseline)).unwrap()
    }

    #[test]
    fn alignment_tracking_and_line_spacing_move_the_letters() {
        let (plain, level) = (Style::default(), Baseline::Straight(Affine::IDENTITY));
        let left = bounds("HHH", &plain, &level);
        let centred = bounds("HHH", &Style { align: Align::Center, tracking: 0.5, ..plain.clone() }, &level);
        assert!(centred.center().x.abs() < 0.01 && (centred.width() - left.width() - 10.0).abs() < 1e-9);
        assert_eq!(bounds("H\n\nH", &Style { line_spacing: 2.0, ..plain }, &level).y0, -40.0);
    }

    #[test]
    fn letters_are_upright_outside_the_top_of_a_ring_and_inside_its_bottom() {
        let (style, ring) = (Style { align: Align::Center, ..Style::default() }, Path::circle(Point::ZERO, 30.0));
        for (y, foot) in [(30.0, 30.0), (-30.0, -30.0)] {
            let found = bounds("H", &style, &Baseline::Curved(Along::upright_at(ring.clone(), Point::new(0.0, y))));
            assert!((found.y0 - foot).abs() < 0.01 && found.center().x.abs() < 0.01, "{found:?}");
        }
    }

    #[test]
    fn text_runs_on_past_the_ends_of_an_open_curve() {
        let style = Style { align: Align::Center, ..Style::default() };
        let short = Path::polyline(&[Point::new(1.0, 0.0), Point::new(-1.0, 0.0)]);
        let along = bounds("Overrun", &style, &Baseline::Curved(Along::upright_at(short, Point::ZERO)));
        let level = bounds("Overrun", &style, &Baseline::Straight(Affine::IDENTITY));
        assert!(along.origin().distance(level.origin()) < 1e-9 && (along.width() - level.width()).abs() < 1e-9);
    }

    #[test]
    fn the_caret_stands_in_ligatures_on_empty_lines_and_at_the_left_end_of_hebrew() {
        let (words, style) = ("fi\n\nאב", Style::default());
        let carets = Block::new(words, &style).unwrap().carets(words, &style, &Baseline::Straight(Affine::IDENTITY));
        assert_eq!(Vec::from_iter(carets.iter().map(|caret| caret.0)), [0, 1, 2, 3, 4, 6, 8]);
        let x = |index: usize| carets[index].1.translation().x;
        assert!(x(1) > 0.0 && x(2) > x(1) && x(4) > x(5) && x(6) == 0.0);
    }
}
