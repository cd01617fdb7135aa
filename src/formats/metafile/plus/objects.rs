//! The table of EMF+ objects, and its paths and regions.

use std::collections::HashMap;

use super::brushes::{Brush, PlusPen};
use super::combine_mode;
use super::images::Image;
use super::records::Flags;
use super::text::{PlusFont, StringFormat};
use crate::base::Result;
use crate::formats::metafile::budget::Budget;
use crate::formats::metafile::canvas::Canvas;
use crate::formats::metafile::clip::{Clip, Combine};
use crate::formats::metafile::fields::{Fields, Number::Float, Played, damaged};
use crate::geometry::{Affine, Path, PathBuilder};
use crate::picture::FillRule;

pub enum Object {
    Brush(Brush),
    Pen(PlusPen),
    Figure(Figure),
    /// An expression, with each operator before its operands.
    Region(Vec<Term>),
    Image(Image),
    Font(PlusFont),
    Format(StringFormat),
}

#[derive(Default)]
pub struct Objects {
    table: HashMap<u32, Object>,
    /// The start of an object that takes several records.
    partial: Vec<u8>,
}

impl Objects {
    pub fn define(&mut self, flags: Flags, fields: &mut Fields, budget: &mut Budget) -> Played {
        self.table.remove(&flags.low());
        let whole = flags.has(Flags::COLOR_OR_CONTINUED).then(|| fields.count()).transpose()?;
        self.partial.extend(fields.rest());
        if whole.is_some_and(|whole| self.partial.len() < whole) {
            return Ok(());
        }
        let bytes = std::mem::take(&mut self.partial);
        let fields = &mut Fields::new(&bytes);
        let object = match flags.high() {
            1 => Object::Brush(Brush::read(fields, budget)?),
            2 => Object::Pen(PlusPen::read(fields, budget)?),
            3 => Object::Figure(Figure::read(fields, budget)?),
            4 => Object::Region(read_region(fields, budget)?),
            5 => Object::Image(Image::read(fields, budget)?),
            6 => Object::Font(PlusFont::read(fields)?),
            7 => Object::Format(StringFormat::read(fields)?),
            _ => return Ok(()),
        };
        self.table.insert(flags.low(), object);
        Ok(())
    }

    pub fn get(&self, number: u32) -> Option<&Object> {
        self.table.get(&number)
    }

    pub fn figure(&self, number: u32) -> Played<&Figure> {
        if let Some(Object::Figure(figure)) = self.get(number) { Ok(figure) } else { damaged("names no path") }
    }

    /// A region on the page.
    pub fn area(&self, number: u32, transform: Affine, canvas: &mut Canvas) -> Played<Clip> {
        let Some(Object::Region(terms)) = self.get(number) else { return damaged("names no region") };
        canvas.budget.spend(terms.len())?;
        let mut operands = Vec::new();
        for term in terms.iter().rev() {
            let area = match term {
                Term::Fixed(area) => area.clone(),
                Term::Figure(figure) => figure.area(transform, canvas)?,
                Term::Operator(how) => {
                    let (left, right) = (operands.pop().unwrap_or_default(), operands.pop().unwrap_or_default());
                    canvas.combine(&left, *how, &right)?
                }
            };
            operands.push(area);
        }
        Ok(operands.pop().unwrap_or_default())
    }
}

/// A path object, in world coordinates.
pub struct Figure {
    paths: Vec<Path>,
    pub rule: FillRule,
}

// The types of a path's points.
const SHAPE: u8 = 7;
const START: u8 = 0;
const BEZIER: u8 = 3;
/// Marks a byte whose lower bits count the points of the type that follows.
const RUN: u8 = 0x40;
const CLOSES: u8 = 0x80;

impl Figure {
    pub fn read(fields: &mut Fields, budget: &mut Budget) -> Played<Self> {
        let (count, flags) = (fields.skip(4)?.count()?, Flags(fields.u32()? as u16));
        let points = flags.points(count, fields)?;
        budget.spend(count)?;
        // Editions of the specification differ on which flag allows runs, and on whether plain types may come between.
        let has_runs = flags.has(Flags::RUN_LENGTHS | Flags::RELATIVE);
        let mut types = Vec::new();
        while types.len() < count {
            match fields.u8()? {
                run if has_runs && run & RUN != 0 => {
                    types.extend(std::iter::repeat_n(fields.u8()?, (run % RUN).into()))
                }
                plain => types.push(plain),
            }
        }
        let (mut builder, mut next) = (PathBuilder::default(), 0);
        while next < count {
            match (if next == 0 { START } else { types[next] & SHAPE }, &points[next..]) {
                (START, _) => builder.move_to(points[next]),
                (BEZIER, &[first, second, end, ..]) => {
                    builder.cubic_to(first, second, end);
                    next += 2;
                }
                _ => builder.line_to(points[next]),
            }
            if types[next] & CLOSES != 0 {
                builder.close();
            }
            next += 1;
        }
        Ok(Self { paths: builder.finish(), rule: fill_rule(flags) })
    }

    pub fn paths(&self, transform: Affine) -> Vec<Path> {
        self.paths.iter().map(|path| path.transformed(transform)).collect()
    }

    pub fn area(&self, transform: Affine, canvas: &mut Canvas) -> Result<Clip> {
        canvas.enclosed(&self.paths(transform), self.rule)
    }
}

pub fn fill_rule(flags: Flags) -> FillRule {
    if flags.has(Flags::VARIANT) { FillRule::NonZero } else { FillRule::EvenOdd }
}

pub enum Term {
    Operator(Combine),
    Figure(Figure),
    /// Everything or nothing.
    Fixed(Clip),
}

fn read_region(fields: &mut Fields, budget: &mut Budget) -> Played<Vec<Term>> {
    fields.skip(8)?;
    let (mut terms, mut missing) = (Vec::new(), 1_usize);
    while missing > 0 {
        let term = match fields.u32()? {
            0x1000_0000 => Term::Figure(Figure {
                paths: vec![Path::rectangle(fields.sized_rect(Float)?)],
                rule: FillRule::NonZero,
            }),
            0x1000_0001 => {
                let size = fields.count()?;
                Term::Figure(Figure::read(&mut Fields::new(fields.take(size)?), budget)?)
            }
            0x1000_0002 => Term::Fixed(Clip::Shut),
            0x1000_0003 => Term::Fixed(Clip::Open),
            mode => Term::Operator(combine_mode(mode)?),
        };
        missing = if matches!(term, Term::Operator(_)) { missing + 1 } else { missing - 1 };
        terms.push(term);
        budget.spend(4)?;
    }
    Ok(terms)
}
