//! Checked reading of a record's little-endian fields, and the two ways in which a record can fail.

use crate::base::{Error, limits};
use crate::geometry::{Affine, Point, Rect};

/// Why a record was not played.
#[derive(Debug)]
pub enum Fault {
    /// The record makes no sense. Playing goes on with the next one.
    Damaged(String),
    /// A limit was passed, or the work was cancelled. Playing stops.
    Fatal(Error),
}

pub type Played<T = ()> = Result<T, Fault>;

pub fn damaged<T>(problem: impl Into<String>) -> Played<T> {
    Err(Fault::Damaged(problem.into()))
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

impl Fault {
    /// The fault as an error, for places where there is no going on.
    pub fn at(self, place: impl std::fmt::Display) -> Error {
        match self {
            Self::Damaged(problem) => Error::new(problem).at(place),
            Self::Fatal(error) => error.at(place),
        }
    }
}

/// Declares the record types of a format: an enum whose `Debug` form names a record in messages.
macro_rules! record_kinds {
    ($($name:ident = $code:literal),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($name = $code),* }

        impl Kind {
            pub fn of(code: u32) -> Option<Self> {
                match code {
                    $($code => Some(Self::$name),)*
                    _ => None,
                }
            }
        }
    };
}
pub(super) use record_kinds;

/// One record. It has no kind if its type is not in the specification.
#[derive(Clone, Copy)]
pub struct Record<'a, K> {
    pub kind: Option<K>,
    /// From the start of the file to the start of the record.
    pub offset: usize,
    /// All of the record, read as far as its parameters.
    pub fields: Fields<'a>,
}

/// How a coordinate is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    Short,
    Long,
    Float,
}

/// A place in some bytes. No read goes past their end.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Fields<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// The same bytes, read from `position`.
    pub fn at(self, position: usize) -> Self {
        Self { position, ..self }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.position..).unwrap_or_default()
    }

    pub fn take(&mut self, count: usize) -> Played<&'a [u8]> {
        let Some(taken) = self.rest().get(..count) else { return damaged("ends before its fields do") };
        self.position += count;
        Ok(taken)
    }

    pub fn skip(&mut self, count: usize) -> Played<&mut Self> {
        self.take(count)?;
        Ok(self)
    }

    pub fn array<const N: usize>(&mut self) -> Played<[u8; N]> {
        let taken = self.take(N)?;
        Ok(std::array::from_fn(|i| taken[i]))
    }

    pub fn u8(&mut self) -> Played<u8> {
        self.array().map(u8::from_le_bytes)
    }

    pub fn u16(&mut self) -> Played<u16> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn i16(&mut self) -> Played<i16> {
        self.array().map(i16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Played<u32> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn i32(&mut self) -> Played<i32> {
        self.array().map(i32::from_le_bytes)
    }

    /// A 16-bit count.
    pub fn count16(&mut self) -> Played<usize> {
        self.u16().map(usize::from)
    }

    /// A 32-bit count, size or offset.
    pub fn count(&mut self) -> Played<usize> {
        self.u32().map(|count| count as usize)
    }

    pub fn short(&mut self) -> Played<f64> {
        self.i16().map(f64::from)
    }

    pub fn long(&mut self) -> Played<f64> {
        self.i32().map(f64::from)
    }

    /// Always finite.
    pub fn float(&mut self) -> Played<f64> {
        let value = f32::from_le_bytes(self.array()?);
        if value.is_finite() { Ok(value.into()) } else { damaged(format!("has {value} where a number belongs")) }
    }

    pub fn number(&mut self, number: Number) -> Played<f64> {
        match number {
            Number::Short => self.short(),
            Number::Long => self.long(),
            Number::Float => self.float(),
        }
    }

    pub fn point(&mut self, number: Number) -> Played<Point> {
        Ok(Point::new(self.number(number)?, self.number(number)?))
    }

    /// Left, top, right and bottom, in whatever order of size they come.
    pub fn rect(&mut self, number: Number) -> Played<Rect> {
        let (first, second) = (self.point(number)?, self.point(number)?);
        Ok(Rect::new(first.x, first.y, second.x, second.y))
    }

    /// Left, top, width and height.
    pub fn sized_rect(&mut self, number: Number) -> Played<Rect> {
        let Rect { x0, y0, x1: width, y1: height } = self.rect(number)?;
        Ok(Rect::new(x0, y0, x0 + width, y0 + height))
    }

    pub fn transform(&mut self) -> Played<Affine> {
        Ok(Affine::new([self.float()?, self.float()?, self.float()?, self.float()?, self.float()?, self.float()?]))
    }

    /// `count` items of at least `size` bytes each. Nothing is allocated unless they can be there.
    pub fn list<T>(
        &mut self,
        (count, what): (usize, &str),
        size: usize,
        mut item: impl FnMut(&mut Self) -> Played<T>,
    ) -> Played<Vec<T>> {
        let room = self.rest().len() / size;
        if count > room {
            return damaged(format!("declares {count} {what} but holds {room}"));
        }
        limits::POINTS.check(count)?;
        (0..count).map(|_| item(self)).collect()
    }

    pub fn points(&mut self, count: usize, number: Number) -> Played<Vec<Point>> {
        self.list((count, "points"), if number == Number::Short { 4 } else { 8 }, |fields| fields.point(number))
    }

    /// Text in bytes.
    pub fn narrow_text(&mut self, count: usize) -> Played<Vec<u8>> {
        self.text(count, Self::u8)
    }

    /// Text in UTF-16 code units.
    pub fn wide_text(&mut self, count: usize) -> Played<Vec<u16>> {
        self.text(count, Self::u16)
    }

    fn text<T>(&mut self, count: usize, unit: fn(&mut Self) -> Played<T>) -> Played<Vec<T>> {
        let units = self.list((count, "characters"), size_of::<T>(), unit)?;
        limits::LETTERS.check(count)?;
        Ok(units)
    }
}
