//! DXF out: release 2004, in millimetres, with nothing but polylines, on a layer for each colour.

use std::f64::consts::PI;
use std::fmt::{Display, Write};

use rustc_hash::FxHashMap;

use super::{APPLICATION, HAS_ALPHA, palette};
use crate::base::{Result, limits};
use crate::formats::WriteOptions;
use crate::formats::borders::by_color;
use crate::formats::cutting::{Cut, Role, cuts};
use crate::formats::encoding::Decimals;
use crate::geometry::biarc::to_arcs;
use crate::geometry::{Path, Point, Rect, Segment, bounds_of};
use crate::picture::{Color, Notes, Picture};

/// The line weights that DXF has, in hundredths of a millimetre.
const WEIGHTS: [u8; 24] =
    [0, 5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211];
const SPACES: [&str; 2] = ["*Model_Space", "*Paper_Space"];
/// Significant digits.
const DIGITS: u8 = 13;

pub fn write(picture: &Picture, options: &WriteOptions, notes: &mut Notes) -> Result<Vec<u8>> {
    let cuts = cuts(picture, options)?;
    let extent = bounds_of(cuts.iter().map(|cut| &cut.path)).unwrap_or_default();
    let colors: Vec<Color> =
        by_color(cuts.iter().map(|cut| (cut.color, ()))).into_iter().map(|group| group.0).collect();
    let mut body = Writer {
        text: String::new(),
        handles: 0,
        decimals: Decimals::for_size(extent.size().max_side(), DIGITS),
        numbers: colors.iter().map(|&color| (color, palette::nearest(color))).collect(),
    };
    body.tags(&[(0, &"SECTION"), (2, &"CLASSES"), (0, &"ENDSEC")]);
    let spaces = body.tables(&colors, extent);
    body.blocks(spaces);
    body.tags(&[(0, &"SECTION"), (2, &"ENTITIES")]);
    let mut points = 0;
    for cut in &cuts {
        let vertices = vertices(&cut.path, options.tolerance);
        points += vertices.len();
        limits::POINTS.check(points)?;
        body.polyline(cut, &vertices, spaces[0], notes);
    }
    body.tags(&[(0, &"ENDSEC")]);
    body.objects();
    let rest = std::mem::take(&mut body.text);
    body.header(extent);
    Ok((body.text + &rest).into_bytes())
}

/// Each vertex with the bulge of the side that starts there. No arc is over half a turn.
fn vertices(path: &Path, tolerance: f64) -> Vec<(Point, f64)> {
    let mut vertices = Vec::new();
    for segment in &path.segments {
        // A small curve is followed more closely, so that small regions keep their areas too.
        let size = segment.hull().size().max_side();
        for piece in to_arcs(segment, tolerance.min(1e-3 * size).max(1e-8 * size)) {
            match &piece {
                Segment::Arc(arc) => {
                    let count = if arc.sweep.abs() > PI + 1e-9 { 2 } else { 1 };
                    let bulge = (arc.sweep / count as f64 / 4.0).tan();
                    vertices.extend(piece.divided(count).iter().map(|part| (part.start(), bulge)));
                }
                line => vertices.push((line.start(), 0.0)),
            }
        }
    }
    vertices.extend(path.ends().filter(|_| !path.closed).map(|(_, end)| (end, 0.0)));
    vertices
}

fn layer_name(color: Color) -> String {
    color.to_string().to_uppercase().replace('#', "COLOR_")
}

/// The number of an object in the file.
#[derive(Clone, Copy)]
struct Handle(usize);

impl Display for Handle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:X}", self.0)
    }
}

struct Writer {
    text: String,
    handles: usize,
    decimals: Decimals,
    /// The nearest numbered colour to each that is used.
    numbers: FxHashMap<Color, u8>,
}

impl Writer {
    fn tags(&mut self, tags: &[(i16, &dyn Display)]) {
        for (code, value) in tags {
            // Writing to a string cannot fail.
            let _ = writeln!(self.text, "{code:>3}\n{value}");
        }
    }

    fn point(&mut self, code: i16, point: Point) {
        self.tags(&[(code, &self.decimals.spell(point.x)), (code + 10, &self.decimals.spell(point.y))]);
    }

    fn color(&mut self, color: Color) {
        let number = self.numbers[&color];
        self.tags(&[(62, &number), (420, &palette::pack(color))]);
    }

    /// Starts a record, and gives it the next handle.
    fn record(&mut self, kind: &str, owner: Handle, class: &str) -> Handle {
        self.handles += 1;
        let handle = Handle(self.handles);
        self.tags(&[(0, &kind), (if kind == "DIMSTYLE" { 105 } else { 5 }, &handle), (330, &owner), (100, &class)]);
        handle
    }

    /// Comes last, since it says how many handles are used.
    fn header(&mut self, extent: Rect) {
        self.tags(&[(0, &"SECTION"), (2, &"HEADER"), (9, &"$ACADVER"), (1, &"AC1018")]);
        self.tags(&[(9, &"$DWGCODEPAGE"), (3, &"ANSI_1252"), (9, &"$HANDSEED"), (5, &Handle(self.handles + 1))]);
        self.tags(&[(9, &"$INSUNITS"), (70, &4), (9, &"$MEASUREMENT"), (70, &1)]);
        for (name, corner) in [("$EXTMIN", (extent.x0, extent.y0)), ("$EXTMAX", (extent.x1, extent.y1))] {
            self.tags(&[(9, &name)]);
            self.point(10, corner.into());
            self.tags(&[(30, &0)]);
        }
        self.tags(&[(0, &"ENDSEC")]);
    }

    /// A table with an entry for each name, to which `rest` adds by its index. Returns their handles.
    fn table(&mut self, kind: &str, class: &str, names: &[&str], rest: impl Fn(&mut Self, usize)) -> Vec<Handle> {
        self.handles += 1;
        let table = Handle(self.handles);
        self.tags(&[(0, &"TABLE"), (2, &kind), (5, &table), (330, &0), (100, &"AcDbSymbolTable"), (70, &names.len())]);
        if kind == "DIMSTYLE" {
            self.tags(&[(100, &"AcDbDimStyleTable")]);
        }
        let entry = |(index, name): (usize, &&str)| {
            let handle = self.record(kind, table, "AcDbSymbolTableRecord");
            self.tags(&[(100, &format!("AcDb{class}TableRecord")), (2, name), (70, &0)]);
            rest(self, index);
            handle
        };
        let handles = names.iter().enumerate().map(entry).collect();
        self.tags(&[(0, &"ENDTAB")]);
        handles
    }

    /// The tables that AutoCAD insists on. Returns the handles of the model and paper spaces.
    fn tables(&mut self, colors: &[Color], extent: Rect) -> [Handle; 2] {
        let nothing = |_: &mut Self, _| {};
        self.tags(&[(0, &"SECTION"), (2, &"TABLES")]);
        self.table("VPORT", "Viewport", &["*Active"], |out, _| {
            out.tags(&[(10, &0), (20, &0), (11, &1), (21, &1)]);
            out.point(12, extent.center());
            out.tags(&[(40, &out.decimals.spell(1.1 * extent.size().max_side().max(1.0))), (41, &1)]);
        });
        self.table("LTYPE", "Linetype", &["ByBlock", "ByLayer", "Continuous"], |out, _| {
            out.tags(&[(3, &""), (72, &65), (73, &0), (40, &0)]);
        });
        let layers: Vec<String> = colors.iter().map(|&color| layer_name(color)).chain(["0".into()]).collect();
        self.table("LAYER", "Layer", &layers.iter().map(String::as_str).collect::<Vec<_>>(), |out, index| {
            match colors.get(index) {
                Some(&color) => out.color(color),
                None => out.tags(&[(62, &7)]),
            }
            out.tags(&[(6, &"Continuous"), (370, &-3), (390, &0)]);
        });
        self.table("STYLE", "TextStyle", &["Standard"], |out, _| out.tags(&[(40, &0), (41, &1), (3, &"txt")]));
        self.table("VIEW", "View", &[], nothing);
        self.table("UCS", "UCS", &[], nothing);
        self.table("APPID", "RegApp", &["ACAD", APPLICATION], nothing);
        self.table("DIMSTYLE", "DimStyle", &["Standard"], nothing);
        let spaces = self.table("BLOCK_RECORD", "Block", &SPACES, nothing);
        self.tags(&[(0, &"ENDSEC")]);
        [spaces[0], spaces[1]]
    }

    fn blocks(&mut self, spaces: [Handle; 2]) {
        self.tags(&[(0, &"SECTION"), (2, &"BLOCKS")]);
        for (name, owner) in SPACES.into_iter().zip(spaces) {
            self.record("BLOCK", owner, "AcDbEntity");
            self.tags(&[(8, &0), (100, &"AcDbBlockBegin"), (2, &name), (70, &0), (10, &0), (20, &0), (30, &0)]);
            self.tags(&[(3, &name), (1, &"")]);
            self.record("ENDBLK", owner, "AcDbEntity");
            self.tags(&[(8, &0), (100, &"AcDbBlockEnd")]);
        }
        self.tags(&[(0, &"ENDSEC")]);
    }

    fn polyline(&mut self, cut: &Cut, vertices: &[(Point, f64)], owner: Handle, notes: &mut Notes) {
        self.record("LWPOLYLINE", owner, "AcDbEntity");
        self.tags(&[(8, &layer_name(cut.color))]);
        self.color(cut.color);
        if !cut.color.is_opaque() {
            self.tags(&[(440, &(HAS_ALPHA | i64::from(cut.color.a)))]);
        }
        if let Role::Ink(width) = cut.role {
            let error = |weight: u8| (f64::from(weight) / 100.0 - width).abs();
            let weight = WEIGHTS.into_iter().min_by(|&a, &b| error(a).total_cmp(&error(b))).unwrap_or(0);
            if error(weight) > 0.05 {
                notes.add("ink width changed to the nearest line weight");
            }
            self.tags(&[(370, &weight)]);
        }
        self.tags(&[(100, &"AcDbPolyline"), (90, &vertices.len()), (70, &u8::from(cut.path.closed))]);
        for &(point, bulge) in vertices {
            self.point(10, point);
            if bulge != 0.0 {
                self.tags(&[(42, &Decimals(15).spell(bulge))]);
            }
        }
        if let Role::Contour(region) = cut.role {
            self.tags(&[(1001, &APPLICATION), (1071, &region)]);
        }
    }

    fn objects(&mut self) {
        self.tags(&[(0, &"SECTION"), (2, &"OBJECTS")]);
        let root = self.record("DICTIONARY", Handle(0), "AcDbDictionary");
        self.tags(&[(3, &"ACAD_GROUP"), (350, &Handle(root.0 + 1))]);
        self.record("DICTIONARY", root, "AcDbDictionary");
        self.tags(&[(0, &"ENDSEC"), (0, &"EOF")]);
    }
}
