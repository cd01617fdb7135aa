//! GeoJSON in.

use std::str::FromStr;

use serde_json::value::RawValue;

use super::schema::{Coordinates, Object, Properties, Property};
use crate::base::{Error, Result, limits, typed};
use crate::formats::encoding::has_decimal_comma;
use crate::formats::geojson::multipolygon::Multipolygons;
use crate::geometry::{Path, Point};
use crate::picture::{Color, FillRule, Ink, Notes, Pen, Picture, Shape};

/// Any geometry, feature or collection, or several one after another. Each polygon is one shape,
/// whose rings keep their direction and fill by `rule`.
pub fn read(text: &str, rule: FillRule) -> Result<(Picture, Multipolygons)> {
    // What would fill the memory before its points could be counted is refused at a glance.
    for (opening, limit) in [(b'{', limits::GEOJSON_OBJECTS), (b'[', limits::GEOJSON_ARRAYS)] {
        if text.len() > limit.most {
            limit.check(text.bytes().filter(|&byte| byte == opening).count())?;
        }
    }
    let mut reader = Reader { picture: Picture::default(), multipolygons: Vec::new(), rule, points: 0 };
    for object in serde_json::Deserializer::from_str(text).into_iter() {
        reader.object(object.map_err(syntax_error)?, &Look::default())?;
    }
    let holed =
        reader.picture.shapes.iter().enumerate().filter(|(_, shape)| shape.fill.is_some() && shape.paths.len() > 1);
    reader.multipolygons.extend(holed.map(|(index, _)| index..index + 1));
    Ok((reader.picture, reader.multipolygons))
}

fn syntax_error(error: serde_json::Error) -> Error {
    let message = error.to_string();
    let cause = match message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause) {
        _ if error.is_eof() => Error::new("the GeoJSON is cut short"),
        "recursion limit exceeded" => limits::NESTING.exceeded(),
        cause => Error::new(format!("bad GeoJSON: {cause}")),
    };
    cause.at(format!("line {}, column {}", error.line(), error.column()))
}

/// How a feature's geometry is drawn.
struct Look {
    fill: Option<Color>,
    /// The ink of lines.
    ink: Option<Ink>,
    /// Whether polygons have that ink too.
    outlined: bool,
}

impl Default for Look {
    fn default() -> Self {
        Self { fill: Some(Color::BLACK), ink: Some(Ink::default()), outlined: false }
    }
}

impl Look {
    fn of(properties: &Properties<'_>, notes: &mut Notes) -> Result<Self> {
        let usual = Pen::default();
        let pen = Pen {
            width: property(properties.stroke_width, "stroke-width", notes).unwrap_or(usual.width),
            join: property(properties.stroke_linejoin, "stroke-linejoin", notes).unwrap_or(usual.join),
            cap: property(properties.stroke_linecap, "stroke-linecap", notes).unwrap_or(usual.cap),
            miter_limit: property(properties.stroke_miterlimit, "stroke-miterlimit", notes)
                .unwrap_or(usual.miter_limit),
            dashes: dashes(properties.stroke_dasharray, notes)?,
            dash_offset: property(properties.stroke_dashoffset, "stroke-dashoffset", notes).unwrap_or(0.0),
        };
        pen.check()?;
        Ok(Self {
            fill: paint(properties.fill, properties.fill_opacity, "fill", notes),
            ink: paint(properties.stroke, properties.stroke_opacity, "stroke", notes).map(|color| Ink { color, pen }),
            outlined: properties.stroke.is_some_and(|value| value.get().starts_with('"')),
        })
    }
}

/// The text of a string, or else the value as it is written.
fn text_of(value: &RawValue) -> String {
    serde_json::from_str(value.get()).unwrap_or_else(|_| value.get().to_owned())
}

/// A property's value, if it has one that makes sense.
fn property<T: FromStr>(value: Property<'_>, name: &str, notes: &mut Notes) -> Option<T> {
    let text = text_of(value?);
    let fault = if has_decimal_comma(&text) { "has a decimal comma, and is" } else { "not understood, and" };
    text.trim().parse().inspect_err(|_| notes.add(format!("`{name}` property {fault} ignored"))).ok()
}

/// An array of lengths, or a string of them as SVG has it.
fn dashes(value: Property<'_>, notes: &mut Notes) -> Result<Vec<f64>> {
    let text = value.map(text_of).unwrap_or_default();
    let words =
        text.split(|c: char| c.is_whitespace() || "[],\"".contains(c)).filter(|word| !matches!(*word, "" | "none"));
    limits::DASH_PATTERN.check(words.clone().count())?;
    let lengths: Option<Vec<f64>> = words.map(|word| typed::number(word).ok()).collect();
    Ok(lengths.unwrap_or_else(|| {
        notes.add("`stroke-dasharray` property not understood, and ignored");
        Vec::new()
    }))
}

fn paint(color: Property<'_>, opacity: Property<'_>, name: &str, notes: &mut Notes) -> Option<Color> {
    if color.is_some_and(|color| text_of(color).trim().eq_ignore_ascii_case("none")) {
        return None;
    }
    let opacity: f64 = property(opacity, &format!("{name}-opacity"), notes).unwrap_or(1.0);
    if !(0.0..=1.0).contains(&opacity) {
        notes.add(format!("`{name}-opacity` property not from 0 to 1, and taken for one of them"));
    }
    let color = property(color, name, notes).unwrap_or(Color::BLACK);
    Some(color.faded(if opacity < 1.0 { opacity.max(0.0) } else { 1.0 })).filter(|color| color.a > 0)
}

struct Reader {
    picture: Picture,
    multipolygons: Multipolygons,
    rule: FillRule,
    points: usize,
}

impl Reader {
    fn object(&mut self, object: Object<'_>, look: &Look) -> Result<()> {
        let kind = object.kind.ok_or_else(|| Error::new("this is not GeoJSON: an object has no \"type\""))?;
        let missing = |member: &str| Error::new(format!("a {kind} needs \"{member}\""));
        let coordinates = object.coordinates.ok_or("coordinates");
        match kind.to_ascii_lowercase().as_str() {
            "featurecollection" => self.members(object.features.ok_or_else(|| missing("features"))?, "feature", look),
            "geometrycollection" => {
                self.members(object.geometries.ok_or_else(|| missing("geometries"))?, "geometry", look)
            }
            "feature" => {
                let own = object.properties.map(|own| Look::of(&own, &mut self.picture.notes)).transpose()?;
                object.geometry.map_or(Ok(()), |geometry| self.object(*geometry, own.as_ref().unwrap_or(look)))
            }
            "polygon" => self.polygon(coordinates.map_err(missing)?, look),
            "multipolygon" => {
                let first = self.picture.shapes.len();
                list(coordinates.map_err(missing)?, "polygons")?.into_iter().try_for_each(|p| self.polygon(p, look))?;
                self.multipolygons.extend(Some(first..self.picture.shapes.len()).filter(|parts| parts.len() > 1));
                Ok(())
            }
            "linestring" => self.lines(vec![coordinates.map_err(missing)?], look),
            "multilinestring" => self.lines(list(coordinates.map_err(missing)?, "lines")?, look),
            "point" | "multipoint" => {
                self.picture.notes.add("point left out");
                Ok(())
            }
            _ => Err(Error::new(format!("{} is not a GeoJSON type", typed::quoted(&kind)))),
        }
    }

    fn members(&mut self, members: Vec<Object<'_>>, word: &str, look: &Look) -> Result<()> {
        (1..)
            .zip(members)
            .try_for_each(|(n, member)| self.object(member, look).map_err(|e| e.at(format!("{word} {n}"))))
    }

    fn polygon(&mut self, coordinates: Coordinates, look: &Look) -> Result<()> {
        let rings = self.paths(list(coordinates, "rings")?, Path::polygon)?;
        let ink = look.ink.clone().filter(|_| look.outlined);
        self.add(Shape { rule: self.rule, ink, ..Shape::filled(rings, look.fill) });
        Ok(())
    }

    fn lines(&mut self, lines: Vec<Coordinates>, look: &Look) -> Result<()> {
        let line = |points: &[Point]| Path {
            closed: points.len() > 2 && points.first() == points.last(),
            ..Path::polyline(points)
        };
        let paths = self.paths(lines, line)?;
        self.add(Shape { paths, ink: look.ink.clone(), ..Shape::default() });
        Ok(())
    }

    fn paths(&mut self, lines: Vec<Coordinates>, path: impl Fn(&[Point]) -> Path) -> Result<Vec<Path>> {
        let mut paths = Vec::with_capacity(lines.len());
        for line in lines {
            match line {
                Coordinates::Line(points) => {
                    self.points += points.len();
                    limits::POINTS.check(self.points)?;
                    paths.push(path(&points));
                }
                Coordinates::List(items) if items.is_empty() => {}
                _ => return Err(wrong_depth("positions")),
            }
        }
        Ok(paths)
    }

    fn add(&mut self, shape: Shape) {
        if !shape.paths.is_empty() {
            self.picture.shapes.push(Shape { pen_on_paper: true, ..shape });
        }
    }
}

fn list(coordinates: Coordinates, of: &str) -> Result<Vec<Coordinates>> {
    if let Coordinates::List(items) = coordinates { Ok(items) } else { Err(wrong_depth(of)) }
}

fn wrong_depth(of: &str) -> Error {
    Error::new(format!("the coordinates are nested to the wrong depth: expected an array of {of}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::Cap;

    const SQUARE: &str = r#"{"coordinates": [[[0,0],[0,2,7],[2,2],[2e0,0]], []], "type": "Polygon"}"#;

    fn feature(properties: &str, geometry: &str) -> Picture {
        let text = format!(r#"{{"type": "Feature", "geometry": {geometry}, "properties": {properties}}}"#);
        read(&text, FillRule::NonZero).unwrap().0
    }

    #[test]
    fn a_polygon_is_black_keeps_its_direction_and_has_no_ink() {
        let shape = &feature("null", SQUARE).shapes[0];
        assert_eq!((shape.color(), shape.rule, &shape.ink), (Color::BLACK, FillRule::NonZero, &None));
        assert_eq!(shape.paths.iter().map(|ring| (ring.closed, ring.area())).collect::<Vec<_>>(), [(true, -4.0)]);
    }

    #[test]
    fn properties_give_paint_and_ink() {
        let properties = r#"{"fill": "RED", "fill-opacity": 0.5, "stroke": "blue", "stroke-width": "2",
            "stroke-linecap": "round", "stroke-linejoin": 7, "name": {"any": [1]}}"#;
        let picture = feature(properties, SQUARE);
        let (shape, pen) = (&picture.shapes[0], Pen { width: 2.0, cap: Cap::Round, ..Pen::default() });
        assert_eq!(shape.color().to_string(), "#ff000080");
        assert_eq!(shape.ink, Some(Ink { color: Color::rgb(0, 0, 255), pen }));
        assert_eq!(picture.notes.lines(), ["`stroke-linejoin` property not understood, and ignored"]);
        assert_eq!(feature(r#"{"fill": "none"}"#, SQUARE).shapes[0].fill.color(), None);
    }

    #[test]
    fn an_opacity_out_of_range_is_named() {
        for (opacity, fill) in [("50", Some(Color::BLACK)), (r#""NaN""#, Some(Color::BLACK)), ("-1", None)] {
            let picture = feature(&format!(r#"{{"fill-opacity": {opacity}}}"#), SQUARE);
            assert_eq!(picture.shapes[0].fill.color(), fill, "{opacity}");
            assert!(picture.notes.lines()[0].starts_with("`fill-opacity` property not from 0 to 1"));
        }
    }

    #[test]
    fn a_line_that_ends_at_its_start_is_closed() {
        let lines = r#"{"type": "MultiLineString", "coordinates": [[[0,0],[1,0],[0,1],[0,0]], [[0,0],[1,0]]]}"#;
        let shape = &feature("{}", lines).shapes[0];
        assert_eq!(shape.paths.iter().map(|path| path.closed).collect::<Vec<_>>(), [true, false]);
        assert_eq!(shape.ink, Some(Ink::default()));
    }

    #[test]
    fn dashes_are_an_array_or_a_string_and_a_decimal_comma_is_named() {
        for dashes in ["[3, 1.5]", r#"["3", "1.5"]"#, r#""3,1.5""#] {
            let properties = format!(r#"{{"stroke": "red", "stroke-dasharray": {dashes}, "stroke-width": "0,5"}}"#);
            let picture = feature(&properties, SQUARE);
            assert_eq!(picture.shapes[0].ink.as_ref().unwrap().pen, Pen { dashes: vec![3.0, 1.5], ..Pen::default() });
            assert_eq!(picture.notes.lines(), ["`stroke-width` property has a decimal comma, and is ignored"]);
        }
    }

    #[test]
    fn faults_name_their_place_and_cause() {
        let deep = format!(r#"{{"type": "Polygon", "coordinates": {}"#, "[".repeat(100_000));
        for (text, expected) in [
            (&SQUARE[..30], "line 1, column 30: the GeoJSON is cut short"),
            (r#"{"type": "LineString", "coordinates": [[1e20, 0]]}"#, "over the limit of 1e15 for a coordinate"),
            (r#"{"type": "LineString", "coordinates": [[1], [2]]}"#, "a position needs two numbers"),
            (r#"{"type": "FeatureCollection", "features": [{"type": "Polygon"}]}"#, "feature 1: a Polygon needs"),
            (r#"{"type": "Polygon", "coordinates": [[0,0],[1,1]]}"#, "expected an array of rings"),
            (r#"{"name": "x"}"#, "not GeoJSON"),
            (&deep, "levels of nesting"),
        ] {
            let message = read(text, FillRule::EvenOdd).unwrap_err().to_string();
            assert!(message.contains(expected), "{message}");
        }
    }
}
