//! Shaping: from characters to placed glyphs, with kerning, ligatures, joined scripts and bidirectional order.

use std::ops::Range;

use harfrust::{Buffer, Direction, Feature, ShapeOptions, ShaperFont, Tag};
use unicode_bidi::ParagraphBidiInfo;
use unicode_script::{Script, UnicodeScript};

use super::face::Face;
use super::{Lettering, OVERSTRIKE, Typeface};
use crate::geometry::Affine;

/// Which ligatures are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ligatures {
    All,
    /// Only those that a script cannot do without. Letters that are spaced apart should not join.
    Required,
}

/// The glyphs of the fewest characters that must stay together: a letter with its marks, a ligature or a syllable.
#[derive(Clone, Debug, PartialEq)]
pub struct Cluster {
    /// The characters' place in the text.
    pub bytes: Range<usize>,
    pub is_right_to_left: bool,
    /// Whether no font has one of the characters, so that it shows as a box.
    pub is_missing: bool,
    pub lettering: Lettering,
}

/// Characters of one direction, script and font, which are shaped together.
struct Run {
    bytes: Range<usize>,
    script: Option<Script>,
    face: Face,
}

impl Typeface {
    /// The clusters of one line, in order from left to right. Its first letter sets the line's direction.
    pub fn shape(&self, line: &str, ligatures: Ligatures) -> Vec<Cluster> {
        if line.is_empty() {
            return Vec::new();
        }
        let bidi = ParagraphBidiInfo::new(line, None);
        let (levels, stretches) = bidi.visual_runs(0..line.len());
        let mut clusters = Vec::new();
        for stretch in stretches {
            let is_right_to_left = levels[stretch.start].is_rtl();
            let first = clusters.len();
            for run in self.runs(line, stretch) {
                clusters.extend(self.shape_run(line, &run, is_right_to_left, ligatures));
            }
            if is_right_to_left {
                clusters[first..].reverse();
            }
        }
        clusters
    }

    /// Divides a stretch of one direction where the script or the font changes.
    fn runs(&self, line: &str, stretch: Range<usize>) -> Vec<Run> {
        let mut runs: Vec<Run> = Vec::new();
        for (offset, character) in line[stretch.clone()].char_indices() {
            let start = stretch.start + offset;
            let bytes = start..start + character.len_utf8();
            // Marks and joiners stay with their letter, and control characters need no font.
            if let Some(run) =
                runs.last_mut().filter(|_| character.script() == Script::Inherited || character.is_control())
            {
                run.bytes.end = bytes.end;
                continue;
            }
            let script = Some(character.script()).filter(|&script| script != Script::Common);
            let found = if character.is_control() { None } else { self.face_for(character) };
            let face = found.unwrap_or_else(|| self.face.clone());
            match runs.last_mut() {
                Some(run) if run.face.is_same(&face) && run.script.zip(script).is_none_or(|(a, b)| a == b) => {
                    (run.bytes.end, run.script) = (bytes.end, run.script.or(script));
                }
                _ => runs.push(Run { bytes, script, face }),
            }
        }
        runs
    }

    /// The clusters of a run, in the order in which they are read.
    fn shape_run(&self, line: &str, run: &Run, is_right_to_left: bool, ligatures: Ligatures) -> Vec<Cluster> {
        let mut buffer = Buffer::new();
        for (offset, character) in line[run.bytes.clone()].char_indices() {
            if character == '\t' || !character.is_control() {
                buffer.push(u32::from(if character == '\t' { ' ' } else { character }), offset as u32);
            }
        }
        buffer.set_pre_context(&line[..run.bytes.start]);
        buffer.set_post_context(&line[run.bytes.end..]);
        buffer.set_direction(if is_right_to_left { Direction::RightToLeft } else { Direction::LeftToRight });
        buffer.guess_segment_properties();
        let optional = [b"liga", b"clig"].map(|tag| Feature::new(Tag::new(tag), 0, ..));
        let features = if ligatures == Ligatures::All { &[][..] } else { &optional[..] };
        let shaper = ShaperFont::new(&run.face.shaper);
        if buffer.is_empty() {
            return Vec::new();
        }
        if harfrust::shape(&shaper, &mut buffer, ShapeOptions::new().features(features)).is_err() {
            // A damaged font: one box stands for the whole run.
            return vec![Cluster {
                bytes: run.bytes.clone(),
                is_right_to_left,
                is_missing: true,
                lettering: self.glyph(0),
            }];
        }

        let em = run.face.units_per_em();
        let glyphs: Vec<_> = buffer.glyph_infos().iter().zip(buffer.glyph_positions()).collect();
        let mut clusters = Vec::new();
        for glyphs in glyphs.chunk_by(|a, b| a.0.cluster == b.0.cluster) {
            let mut lettering = Lettering::default();
            for (glyph, position) in glyphs {
                let shift = (lettering.advance + f64::from(position.x_offset) / em, f64::from(position.y_offset) / em);
                lettering.paths.extend(self.styled(&run.face, glyph.glyph_id).placed(Affine::translate(shift)));
                lettering.advance += f64::from(position.x_advance) / em;
            }
            if self.overstrikes(&run.face) {
                lettering.advance += OVERSTRIKE;
            }
            let bytes = run.bytes.start + glyphs[0].0.cluster as usize..run.bytes.end;
            let is_missing = glyphs.iter().any(|(glyph, _)| glyph.glyph_id == 0);
            clusters.push(Cluster { bytes, is_right_to_left, is_missing, lettering });
        }
        if is_right_to_left {
            clusters.reverse();
        }
        for index in 1..clusters.len() {
            clusters[index - 1].bytes.end = clusters[index].bytes.start;
        }
        clusters
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The characters of each cluster, from left to right.
    fn clusters(line: &str, ligatures: Ligatures) -> Vec<&str> {
        Typeface::fallback().shape(line, ligatures).into_iter().map(|cluster| &line[cluster.bytes]).collect()
    }

    #[test]
    fn pairs_are_kerned() {
        let width = |text: &str| Typeface::fallback().outline(text).advance;
        assert!(width("AV") < width("A") + width("V") - 0.03);
    }

    #[test]
    fn ligatures_form_unless_the_letters_are_spaced_and_marks_stay_with_their_letter() {
        assert_eq!(clusters("fie\u{301}", Ligatures::All), ["fi", "e\u{301}"]);
        assert_eq!(clusters("fi", Ligatures::Required), ["f", "i"]);
    }

    #[test]
    fn right_to_left_words_are_reordered_but_not_their_numbers() {
        assert_eq!(clusters("a אב 12 ג", Ligatures::All).concat(), "a ג 12 בא");
        assert_eq!(clusters("אב!", Ligatures::All).concat(), "!בא");
    }

    #[test]
    fn arabic_letters_take_their_joined_forms() {
        let font = Typeface::fallback();
        // Beh three times, from the left: its final, medial and initial forms.
        let shaped: Vec<_> = font.shape("ببب", Ligatures::Required).into_iter().map(|it| it.lettering.paths).collect();
        let form = |character| font.glyph(font.face.index_of(character).unwrap()).paths;
        assert_eq!(shaped, ['\u{fe90}', '\u{fe92}', '\u{fe91}'].map(form));
    }

    #[test]
    fn control_characters_draw_nothing() {
        let font = Typeface::fallback();
        assert_eq!(font.outline("\u{1}a\r\u{85}\tb\u{1c}"), font.outline("a b"));
    }
}
