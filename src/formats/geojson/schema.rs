//! The members of a GeoJSON object that matter to a drawing, read in one pass with no tree.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::base::limits;
use crate::geometry::Point;

/// A geometry, a feature or a collection. Its members may come in any order.
#[derive(Debug, Deserialize)]
#[serde(expecting = "a GeoJSON object")]
pub struct Object<'a> {
    #[serde(rename = "type")]
    pub kind: Option<String>,
    pub coordinates: Option<Coordinates>,
    pub geometry: Option<Box<Object<'a>>>,
    pub geometries: Option<Vec<Object<'a>>>,
    pub features: Option<Vec<Object<'a>>>,
    #[serde(borrow)]
    pub properties: Option<Box<Properties<'a>>>,
}

/// A value as it is written, which takes no memory however large it is.
pub type Property<'a> = Option<&'a RawValue>;

/// A map's own data may use these names for values of any kind.
#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "kebab-case", expecting = "an object of properties")]
pub struct Properties<'a> {
    #[serde(borrow)]
    pub fill: Property<'a>,
    pub fill_opacity: Property<'a>,
    pub stroke: Property<'a>,
    pub stroke_opacity: Property<'a>,
    pub stroke_width: Property<'a>,
    pub stroke_linejoin: Property<'a>,
    pub stroke_linecap: Property<'a>,
    pub stroke_miterlimit: Property<'a>,
    pub stroke_dasharray: Property<'a>,
    pub stroke_dashoffset: Property<'a>,
}

/// Nested arrays of numbers, told apart by their depth.
#[derive(Debug)]
pub enum Coordinates {
    Number(f64),
    Position(Point),
    Line(Vec<Point>),
    /// An array of anything deeper, or an empty one.
    List(Vec<Coordinates>),
}

impl<'de> Deserialize<'de> for Coordinates {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(CoordinatesVisitor)
    }
}

struct CoordinatesVisitor;

impl<'de> Visitor<'de> for CoordinatesVisitor {
    type Value = Coordinates;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("coordinates: a number or an array")
    }

    #[inline]
    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Coordinates, E> {
        limits::check_coordinate(value).map(|()| Coordinates::Number(value)).map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Coordinates, E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Coordinates, E> {
        self.visit_f64(value as f64)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Coordinates, A::Error> {
        let room = |count: usize| limits::POINTS.check(count).map_err(de::Error::custom);
        match items.next_element()? {
            None => Ok(Coordinates::List(Vec::new())),
            Some(Coordinates::Number(x)) => {
                let Some(Coordinates::Number(y)) = items.next_element()? else {
                    return Err(de::Error::custom("a position needs two numbers"));
                };
                // A height and a measure may follow.
                while items.next_element::<Option<f64>>()?.is_some() {}
                Ok(Coordinates::Position(Point::new(x, y)))
            }
            Some(Coordinates::Position(first)) => {
                let mut points = vec![first];
                while let Some(item) = items.next_element()? {
                    let Coordinates::Position(point) = item else {
                        return Err(de::Error::custom("a line or ring must hold nothing but positions"));
                    };
                    points.push(point);
                    room(points.len())?;
                }
                Ok(Coordinates::Line(points))
            }
            Some(first) => {
                let mut list = vec![first];
                while let Some(item) = items.next_element()? {
                    if let Coordinates::Number(_) = item {
                        return Err(de::Error::custom("a number stands where an array belongs"));
                    }
                    list.push(item);
                    room(list.len())?;
                }
                Ok(Coordinates::List(list))
            }
        }
    }
}
