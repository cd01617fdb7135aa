//! What the fuzz targets run. Each may return an error, and none may panic.

use crate::base::Result;
use crate::document::{Command, Document, Info};
use crate::formats::{self, Strokes, native};
use crate::geometry::{Affine, CircularArc, Path, Point, Segment, Vec2};
use crate::kernel::HalfEdgeId;
use crate::picture::{Color, Ink};
use crate::script;

/// Reads a file of any format, and opens it as the editor would.
pub fn open(bytes: &[u8]) -> Result<()> {
    let (document, _) =
        formats::parse(bytes, None, &formats::ReadOptions::default())?.into_document("Layer", Strokes::Auto)?;
    check(&document);
    Ok(())
}

/// Runs a script that can reach no file.
pub fn run_script(bytes: &[u8]) -> Result<()> {
    script::run(&formats::decode_text(bytes)).map(|document| check(&document))
}

/// Carries out one command for each 10 bytes, on a lattice where most things touch or nearly do.
/// Every state must be valid, and undoing them all must leave nothing.
pub fn edit(bytes: &[u8]) {
    let mut document = Document::default();
    let empty = native::write(&document);
    for code in bytes.chunks_exact(10) {
        let nudge = [0.0, 1e-6, 8e-6, 3e-5, 0.002, 0.005, 0.011, 1.3][usize::from(code[1] % 8)];
        let coordinate = |byte: u8| f64::from(byte % 8) * 10.0 + (f64::from(byte / 8) - 16.0) / 16.0 * nudge;
        let points: Vec<Point> =
            code[2..].chunks(2).map(|xy| Point::new(coordinate(xy[0]), coordinate(xy[1]))).collect();
        let draw = |path: Path| Command::Draw { paths: vec![path], ink: Some(Ink::default()) };
        let map = &document.layer().map;
        let nearest = map.nearest_link(points[0], f64::INFINITY).map(|found| found.0);
        let command = match code[0] % 13 {
            0 => draw(Path::polyline(&points[..2])),
            1 => draw(Path::polygon(&points)),
            2 => draw(Path::circle(points[0], points[1].x.abs())),
            3 => draw(Segment::from_controls(&points).into()),
            4 => draw(
                CircularArc::through(points[0], points[1], points[2])
                    .map_or_else(Path::default, |arc| Segment::from(arc).into()),
            ),
            5 => Command::Erase {
                links: nearest.into_iter().flat_map(|link| map.edge(link)).map(HalfEdgeId::link).collect(),
            },
            6 => Command::Fill {
                at: points[0] + Vec2::new(3.0, 1.0),
                paint: Color::rgb(code[9], 0, 0).into(),
                gap: points[1].x.abs() / 10.0,
            },
            7 => Command::TransformCurves {
                curves: nearest.into_iter().map(|link| map.curve_of(link)).collect(),
                transform: Affine::translate(points[2] - points[1]),
            },
            8 => Command::TransformLayer {
                transform: Affine::rotate(points[0].x).then_scale_non_uniform(1.0, 0.5 + points[1].x / 40.0),
            },
            9 => Command::CookieCut { cutter: Path::polygon(&points) },
            10 => Command::MergeDown(document.current()),
            11 => Command::Clean { at: Some(points[0]) },
            _ => {
                document.undo();
                continue;
            }
        };
        if document.apply(command).is_ok() {
            validate(&document);
        }
    }
    check(&document);
    while document.undo() {}
    assert!(native::write(&document) == empty, "undoing everything left something");
}

fn validate(document: &Document) {
    document.layers().iter().for_each(|layer| layer.map.validate().expect("every map is valid"));
}

/// A document must be valid, be measured, and open again once it is saved.
fn check(document: &Document) {
    validate(document);
    drop(Info::of(document));
    let saved = native::write(document);
    validate(&native::read(&formats::decode_text(&saved)).expect("what was saved opens"));
}
