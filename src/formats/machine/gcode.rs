//! G-code out, in the dialect of GRBL 1.1, for lasers and pen plotters.

use std::f64::consts::PI;

use crate::base::typed::{decimal, quoted};
use crate::base::{Error, Result, limits};
use crate::geometry::biarc::to_arcs;
use crate::geometry::{CircularArc, Path, Point, Segment};
use crate::toolpath::{Choice, GcodeSettings, Job, Tool};

/// Numbers are written to a micrometre.
const PLACES: usize = 3;
/// An arc that strays less than this from its chord is a line. Rounded, a shorter one could pass for a full circle.
const FLAT: f64 = 0.002;
/// How long a servo takes to move the pen, in seconds.
const SERVO_DWELL: f64 = 0.2;
/// GRBL reads lines of up to 80 characters.
const LONGEST_NAME: usize = 32;

/// The job's stages in millimetres, from the drawing's origin.
pub fn write(job: &Job, settings: &GcodeSettings, tolerance: f64) -> Result<Vec<u8>> {
    let mut out = Writer { text: String::new(), lines: 0 };
    out.line("; mapsketch, for GRBL 1.1\nG21 G90 G17 G94\nM5");
    let pen_to = |height: f64| match settings.servo {
        true => format!("M3 S{}\nG4 P{SERVO_DWELL}", number(height)),
        false if height == settings.pen_up => format!("G0 Z{}", number(height)),
        false => format!("G1 Z{}", number(height)),
    };
    let (pens, mut held) = (job.colors(), None);
    for stage in &job.stages {
        let tool = &stage.tool;
        let pen = pens.iter().position(|&color| color == tool.color).unwrap_or(0) + 1;
        out.line(format!("; {} {pen} {} {}", tool.role.name(), tool.color, as_comment(&tool.layer)).trim_end());
        let [start, stop] = if settings.is_laser(tool) {
            let power = Choice::for_tool(&settings.power, tool).ok_or_else(|| no_power(tool))?;
            // M4 dims the beam as the head slows. Switching it off for each move is safe outside laser mode too.
            [format!("M4 S{}", number((power / 100.0 * f64::from(settings.full_power)).round())), "M5".to_owned()]
        } else {
            out.line(&pen_to(settings.pen_up));
            if held.replace(pen).is_some_and(|last| last != pen) {
                out.line(&format!("M0 ; change to pen {pen}"));
            }
            [pen_to(settings.pen_down), pen_to(settings.pen_up)]
        };
        out.line(&format!("F{}", number(settings.feed_of(tool))));
        // All passes of a path come together, so that inner contours are through before outer ones begin.
        for path in &stage.paths {
            let Some((first, _)) = path.ends() else { continue };
            for _ in 0..settings.passes_of(tool) as usize {
                out.line(&format!("G0 {}\n{start}", place(first)));
                out.follow(path, tolerance);
                out.line(&stop);
                limits::CHORDS.check(out.lines)?;
            }
        }
    }
    out.line("M2");
    Ok(out.text.into_bytes())
}

fn no_power(tool: &Tool) -> Error {
    let layer = if tool.layer.is_empty() { String::new() } else { format!(" on layer {}", quoted(&tool.layer)) };
    Error::new(format!(
        "the laser's power has no default, and none is set for {}{layer}: give --power PERCENT, or --power '{}=PERCENT'",
        tool.color, tool.color
    ))
}

/// GRBL acts on `!`, `~`, `?` and bytes above 127 even inside a comment, so only plain characters pass.
fn as_comment(name: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() || " -_.#".contains(c) { c } else { '_' };
    name.chars().take(LONGEST_NAME).map(plain).collect()
}

fn number(value: f64) -> String {
    decimal(value, PLACES)
}

fn place(p: Point) -> String {
    format!("X{} Y{}", number(p.x), number(p.y))
}

fn rounded(p: Point) -> Point {
    let scale = 10_f64.powi(PLACES as i32);
    ((p.to_vec2() * scale).round() / scale).to_point()
}

struct Writer {
    text: String,
    lines: usize,
}

impl Writer {
    fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
        self.lines += 1;
    }

    fn follow(&mut self, path: &Path, tolerance: f64) {
        for piece in path.segments.iter().flat_map(|segment| to_arcs(segment, tolerance)) {
            // The ends of half a turn or less fix its centre well.
            let count = if matches!(&piece, Segment::Arc(arc) if arc.sweep.abs() > PI + 1e-9) { 2 } else { 1 };
            for part in piece.divided(count) {
                let (from, to) = (rounded(part.start()), rounded(part.end()));
                // GRBL refuses an arc whose ends differ in radius, so the centre comes from the ends as written.
                let arc = match part {
                    Segment::Arc(arc) if arc.radius * (1.0 - (arc.sweep / 2.0).cos()) > FLAT => {
                        CircularArc::between(from, to, arc.sweep)
                    }
                    _ => None,
                };
                match arc {
                    Some(arc) => {
                        let (code, spoke) = (if arc.sweep > 0.0 { 3 } else { 2 }, arc.center - from);
                        self.line(&format!("G{code} {} I{} J{}", place(to), number(spoke.x), number(spoke.y)));
                    }
                    None => self.line(&format!("G1 {}", place(to))),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::Color;
    use crate::toolpath::{Role, Stage};

    fn job(layer: &str, role: Role) -> Job {
        let stage = |color| Stage {
            tool: Tool { layer: layer.into(), color, role, width: 0.1 },
            paths: vec![Path::circle((10.0, 10.0).into(), 5.0)],
        };
        Job { stages: vec![stage(Color::rgb(255, 0, 0)), stage(Color::BLACK)], ..Job::default() }
    }

    fn text(job: &Job, settings: &GcodeSettings) -> Result<String> {
        write(job, settings, 0.005).map(|bytes| String::from_utf8(bytes).unwrap())
    }

    #[test]
    fn every_colour_needs_a_power_and_gets_its_own() {
        let choices = |words: &[&str]| words.iter().map(|word| word.parse().unwrap()).collect();
        let mut settings = GcodeSettings { power: choices(&["red=80"]), ..GcodeSettings::default() };
        assert!(text(&job("", Role::Through), &settings).unwrap_err().to_string().contains("#000000"));
        (settings.power, settings.passes) = (choices(&["red=80", "10"]), choices(&["black=2"]));
        let code = text(&job("", Role::Through), &settings).unwrap();
        assert!(code.contains("G0 X15 Y10\nM4 S800\nG3 X5 Y10 I-5 J0\nG3 X15 Y10 I5 J0\nM5\n"), "{code}");
        assert_eq!(code.matches("M4 S100\n").count(), 2);
    }

    #[test]
    fn a_name_stays_a_comment_and_a_plot_pauses_between_pens() {
        let code = text(&job("a)\nM3 S999!~?é", Role::Draw), &GcodeSettings::default()).unwrap();
        assert!(code.is_ascii() && !code.contains(['!', '~', '?', ')']));
        assert!(code.lines().all(|line| !line.contains("S999") || line.starts_with(';')));
        assert_eq!(code.lines().filter(|line| line.starts_with("M0")).count(), 1);
    }
}
