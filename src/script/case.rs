//! Strokes as scripts, so that a case can be kept, edited and passed on.

use super::{Action, Session, Words, verbs};
use crate::base::{Error, Result, typed};
use crate::document::Command;
use crate::formats::PointCount;
use crate::stroke::Stroke;

/// The curves that a script draws, exactly as it writes them: nothing is welded or merged.
/// Consecutive curves with the same pen make one stroke.
pub fn read(script: &str) -> Result<Vec<Stroke>> {
    let (mut session, mut strokes) = (Session::default(), Vec::<Stroke>::new());
    let mut points = PointCount::default();
    for (index, line) in typed::lines(script).enumerate() {
        let place = |error: Error| error.at(format!("line {}", index + 1));
        match verbs::interpret(&session, Words::new(line)).map_err(place)? {
            None | Some(Action::Apply(Command::SetPage(_))) => {}
            Some(Action::ChooseNib(nib)) => session.nib = nib,
            Some(Action::Apply(Command::Draw { paths, .. })) => {
                points.add(&paths).map_err(place)?;
                match strokes.last_mut() {
                    Some(stroke) if stroke.pen == session.nib.pen => stroke.paths.extend(paths),
                    _ => strokes.push(Stroke { paths, pen: session.nib.pen.clone() }),
                }
            }
            Some(_) => return Err(place(Error::new("a stroke case may only choose ink and draw curves"))),
        }
    }
    if strokes.is_empty() { Err(Error::new("the script draws no curve")) } else { Ok(strokes) }
}

/// A script that draws the stroke.
#[cfg(any(feature = "gui", test))]
pub fn write(Stroke { paths, pen }: &Stroke) -> String {
    use crate::geometry::{DEFAULT_TOLERANCE, write_path_data};

    let mut lines = vec![format!("ink black {} {} {} {}", pen.width, pen.join.name(), pen.cap.name(), pen.miter_limit)];
    if !pen.dashes.is_empty() {
        let lengths: Vec<String> = pen.dashes.iter().map(f64::to_string).collect();
        lines.push(format!("dash {} offset {}", lengths.join(" "), pen.dash_offset));
    }
    let data = |path| write_path_data([path], DEFAULT_TOLERANCE / 100.0, |number| number.to_string());
    lines.extend(paths.iter().map(|path| format!("path {}", data(path))));
    lines.join("\n") + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stroke::gallery::EXHIBITS;

    #[test]
    fn a_case_comes_back_as_it_was_saved() {
        for exhibit in EXHIBITS {
            let (saved, loaded) = (exhibit.stroke(), read(&write(&exhibit.stroke())).unwrap().remove(0));
            assert_eq!((&loaded.pen, loaded.paths.len()), (&saved.pen, saved.paths.len()), "{}", exhibit.name);
            for (a, b) in loaded.paths.iter().zip(&saved.paths) {
                assert_eq!((a.ends(), a.closed), (b.ends(), b.closed), "{}", exhibit.name);
                assert!((a.length() - b.length()).abs() + (a.area() - b.area()).abs() < 1e-9, "{}", exhibit.name);
            }
        }
        let script = "ink black 2 round flat 4\ndash 3 0.5 offset -1\npath M0 0L5 0L2 0\n";
        assert_eq!(write(&read(script).unwrap()[0]), script);
    }

    #[test]
    fn a_new_pen_starts_a_new_stroke() {
        let strokes = read("line 0 0 1 1\nrect 0 0 2 2\ndash 1\nline 0 0 3 3\ndash none\ncircle 0 0 1").unwrap();
        let shapes: Vec<_> = strokes.iter().map(|stroke| (stroke.paths.len(), stroke.pen.dashes.len())).collect();
        assert_eq!(shapes, [(2, 0), (1, 1), (1, 0)]);
    }

    #[test]
    fn what_is_no_case_is_refused_by_line() {
        assert!(read("line 0 0 1 1\nundo").unwrap_err().to_string().starts_with("line 2: a stroke case"));
        assert!(read("dash 1 -2").unwrap_err().to_string().starts_with("line 1: dash"));
        assert!(read("# nothing").is_err());
    }
}
