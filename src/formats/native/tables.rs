//! The points, inks and gradients of a map, each written once and named by its index.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::segments::{Xy, point, xy};
use crate::base::{Error, Result};
use crate::geometry::Point;
use crate::picture::{Color, Gradient, Ink, Paint};

/// `None` is no paint.
pub type PaintRecord = Option<Filling>;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a paint must be null, a colour such as \"#rrggbb\", or a gradient's index")]
pub enum Filling {
    Color(Color),
    Gradient(usize),
}

/// Gives each value the next index when it is first named.
#[derive(Default)]
pub struct TableWriter {
    pub points: Vec<Xy>,
    pub inks: Vec<Ink>,
    pub gradients: Vec<Gradient>,
    point_indices: FxHashMap<[u64; 2], usize>,
    /// Of inks and gradients. Shared ones are found by their address, and the rest by their value.
    by_address: FxHashMap<usize, usize>,
    by_value: FxHashMap<String, usize>,
}

impl TableWriter {
    pub fn point(&mut self, p: Point) -> usize {
        *self.point_indices.entry(xy(p).map(f64::to_bits)).or_insert_with(|| {
            self.points.push(xy(p));
            self.points.len() - 1
        })
    }

    pub fn ink(&mut self, ink: &Arc<Ink>) -> usize {
        let index = self.index_of(ink, self.inks.len());
        if index == self.inks.len() {
            self.inks.push(Ink::clone(ink));
        }
        index
    }

    pub fn paint(&mut self, paint: &Paint) -> PaintRecord {
        let Paint::Gradient(gradient) = paint else { return paint.color().map(Filling::Color) };
        let index = self.index_of(gradient, self.gradients.len());
        if index == self.gradients.len() {
            self.gradients.push(Gradient::clone(gradient));
        }
        Some(Filling::Gradient(index))
    }

    fn index_of(&mut self, value: &Arc<impl std::fmt::Debug>, next: usize) -> usize {
        let by_value = || *self.by_value.entry(format!("{value:?}")).or_insert(next);
        *self.by_address.entry(Arc::as_ptr(value).addr()).or_insert_with(by_value)
    }
}

pub struct TableReader {
    points: Vec<Xy>,
    inks: Vec<Arc<Ink>>,
    gradients: Vec<Paint>,
}

impl TableReader {
    pub fn new(points: Vec<Xy>, inks: Vec<Ink>, gradients: Vec<Gradient>) -> Result<Self> {
        let inks = each("ink", inks, |ink| ink.pen.check().map(|()| Arc::new(ink)))?;
        Ok(Self {
            points,
            inks,
            gradients: each("gradient", gradients, |gradient| gradient.check().map(|()| gradient.into()))?,
        })
    }

    pub fn point(&self, index: usize) -> Result<Point> {
        named("point", &self.points, index).copied().map(point)
    }

    pub fn ink(&self, index: usize) -> Result<Arc<Ink>> {
        named("ink", &self.inks, index).cloned()
    }

    pub fn paint(&self, record: PaintRecord) -> Result<Paint> {
        match record {
            None => Ok(Paint::None),
            Some(Filling::Color(color)) => Ok(color.into()),
            Some(Filling::Gradient(index)) => named("gradient", &self.gradients, index).cloned(),
        }
    }
}

/// Converts a list, naming the item that fails by its index.
pub fn each<T, U>(what: &str, items: Vec<T>, mut convert: impl FnMut(T) -> Result<U>) -> Result<Vec<U>> {
    let convert = |(index, item): (usize, T)| convert(item).map_err(|error| error.at(format!("{what} {index}")));
    items.into_iter().enumerate().map(convert).collect()
}

pub fn named<'a, T>(what: &str, items: &'a [T], index: usize) -> Result<&'a T> {
    items.get(index).ok_or_else(|| Error::new(format!("it names {what} {index}, but there are only {}", items.len())))
}

pub fn check_parameters(t: [f64; 2]) -> Result<()> {
    if t.iter().all(|t| (0.0..=1.0).contains(t)) {
        Ok(())
    } else {
        Err(Error::new("its parameters must be from 0 to 1"))
    }
}
