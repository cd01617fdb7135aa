//! The commands that define and edit an object.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{Commands, Interpreter, Level, Name, Part, Question, Request, Tokens};
use crate::base::{Error, Result, limits, typed};
use crate::compose::{Caption, HalfPlane, Object, Primitive, Step};
use crate::geometry::{Point, Vec2};
use crate::region::Boolean;

pub(super) const COMMANDS: &Commands<Name> = &[
    ("hl", |this, object, tokens| {
        this.cut(object, HalfPlane::Below { slope: tokens.number("slope")?, intercept: tokens.number("intercept")? })
    }),
    ("hg", |this, object, tokens| {
        this.cut(object, HalfPlane::Above { slope: tokens.number("slope")?, intercept: tokens.number("intercept")? })
    }),
    ("vl", |this, object, tokens| this.cut(object, HalfPlane::Left(tokens.number("x")?))),
    ("vg", |this, object, tokens| this.cut(object, HalfPlane::Right(tokens.number("x")?))),
    ("hp", |this, object, tokens| this.cut(object, HalfPlane::Through(tokens.point()?, tokens.point()?))),
    ("cl", |this, object, tokens| {
        this.add(object, Primitive::Disc { center: tokens.point()?, radius: tokens.number("radius")? })
    }),
    ("ellipse", |this, object, tokens| {
        let center = tokens.point()?;
        let radii = Vec2::new(tokens.number("radius along x")?, tokens.number("radius along y")?);
        this.add(object, Primitive::Ellipse { center, radii })
    }),
    ("pl", |this, object, tokens| {
        let count = tokens.count().ok_or_else(|| tokens.expected("the number of vertices"))?;
        this.tally.vertices(count)?;
        this.read_vertices(Vertices { object: object.clone(), count, numbers: Vec::new() }, tokens)
    }),
    ("tx", |this, object, tokens| this.add(object, Primitive::Text(caption(tokens)?))),
    ("union", |this, object, tokens| this.combine(object, Boolean::Union, tokens)),
    ("difference", |this, object, tokens| this.combine(object, Boolean::Difference, tokens)),
    ("intersection", |this, object, tokens| this.combine(object, Boolean::Intersection, tokens)),
    ("xor", |this, object, tokens| this.combine(object, Boolean::Xor, tokens)),
    ("eo", |this, _, _| this.enter(Level::Top)),
];

/// A polygon whose vertices are still coming.
#[derive(Clone, Debug)]
pub(super) struct Vertices {
    pub object: Name,
    count: usize,
    numbers: Vec<f64>,
}

impl Vertices {
    pub fn wanted(&self) -> String {
        format!("vertex {} of the polygon's {}", self.numbers.len() / 2 + 1, self.count)
    }
}

/// An object that was opened again. Its items keep the numbers of the listing until deleting ends.
#[derive(Clone, Debug)]
pub(super) struct Deleting {
    pub object: Name,
    items: Range<usize>,
    doomed: BTreeSet<usize>,
}

impl Object {
    /// Each step is an item, and so is each vertex of a polygon.
    fn item_count(&self) -> usize {
        let vertices =
            |step: &Step| if let Step::Primitive(Primitive::Polygon(points)) = step { points.len() } else { 0 };
        self.steps.iter().map(|step| 1 + vertices(step)).sum()
    }

    /// Removes the items that `is_doomed`, which is asked about each in turn.
    fn delete_items(&mut self, mut is_doomed: impl FnMut() -> bool) {
        self.steps.retain_mut(|step| {
            let stays = !is_doomed();
            let Step::Primitive(Primitive::Polygon(points)) = step else { return stays };
            points.retain(|_| !is_doomed());
            stays && points.len() >= 3
        });
    }
}

impl Interpreter {
    /// Starts a new object, or lists an old one and asks which items to delete.
    pub(super) fn open_object(&mut self, name: Name) -> Result<Option<Request>> {
        let Some(index) = self.composition.objects.get_index_of(&name) else {
            self.composition.objects.insert(name.clone(), Object::default());
            return self.enter(Level::Object(name));
        };
        // Items are numbered through all objects, with one number for the end of each.
        let first_number = 1 + self.composition.objects[..index].values().map(|o| o.item_count() + 1).sum::<usize>();
        let items = first_number..first_number + self.composition.objects[index].item_count();
        self.tally.pass(items.end)?;
        self.level = Level::Deleting(Deleting { object: name.clone(), items, doomed: BTreeSet::new() });
        Ok(Some(Request::Ask(Question::Items { object: name, first_number })))
    }

    /// Reads an item's number. A zero, or any command, ends the deleting.
    pub(super) fn read_deletions(
        &mut self,
        mut deleting: Deleting,
        tokens: &mut Tokens<'_>,
    ) -> Result<Option<Request>> {
        let object = &mut self.composition.objects[&deleting.object];
        let items = deleting.items.clone();
        let is_spelled_out = tokens.accept("delete:");
        match tokens.count() {
            Some(number) if items.contains(&number) => {
                deleting.doomed.insert(number);
                return self.enter(Level::Deleting(deleting));
            }
            Some(number @ 1..) if items.is_empty() => {
                return Err(Error::new(format!("expected 0, since the object has no items, but found {number}")));
            }
            Some(number @ 1..) => {
                let (first, last) = (items.start, items.end - 1);
                return Err(Error::new(format!("expected 0 or an item from {first} to {last}, but found {number}")));
            }
            Some(0) => tokens.end()?,
            None if is_spelled_out => return Err(tokens.expected("an item's number")),
            None => {}
        }
        let mut numbers = items.into_iter();
        object.delete_items(|| numbers.next().is_some_and(|number| deleting.doomed.contains(&number)));
        self.level = Level::Object(deleting.object);
        if tokens.is_empty() { Ok(None) } else { self.dispatch(tokens) }
    }

    pub(super) fn read_vertices(&mut self, mut polygon: Vertices, tokens: &mut Tokens<'_>) -> Result<Option<Request>> {
        while polygon.numbers.len() < 2 * polygon.count {
            if polygon.numbers.len().is_multiple_of(2) {
                tokens.accept("pt");
            }
            let Some(word) = tokens.next() else { return self.enter(Level::Vertices(polygon)) };
            polygon.numbers.push(typed::number(word).map_err(|error| error.at(polygon.wanted()))?);
        }
        let points = polygon.numbers.as_chunks().0.iter().map(|&[x, y]| Point::new(x, y)).collect();
        self.add(&polygon.object, Primitive::Polygon(points))?;
        self.enter(Level::Object(polygon.object))
    }

    fn cut(&mut self, object: &Name, half: HalfPlane) -> Result<Option<Request>> {
        self.add(object, Primitive::HalfPlane(half))
    }

    fn add(&mut self, object: &Name, primitive: Primitive) -> Result<Option<Request>> {
        primitive.check()?;
        self.composition.objects[object].steps.push(Step::Primitive(primitive));
        Ok(None)
    }

    /// An object that starts with `difference A B` is A without B.
    fn combine(&mut self, object: &Name, op: Boolean, tokens: &mut Tokens<'_>) -> Result<Option<Request>> {
        let (names, steps) = (tokens.names(&mut self.tally)?, &mut self.composition.objects[object].steps);
        let has_own_start = names.len() > 1;
        for name in names {
            self.uses.insert((Part::Object(object.clone()), Part::Object(name.clone())), self.line);
            steps.push(Step::Combine(if has_own_start && steps.is_empty() { Boolean::Union } else { op }, name));
        }
        Ok(None)
    }
}

/// `"TEXT" [SIZE] [bold] [italic] ["FONT"]`, or the rest of the line without quotes.
fn caption(tokens: &mut Tokens<'_>) -> Result<Caption> {
    if tokens.is_empty() {
        return Err(tokens.expected("text in quotes"));
    }
    let text = tokens.quoted()?.unwrap_or_else(|| tokens.rest().to_owned());
    limits::LETTERS.check(text.chars().count())?;
    let mut caption = Caption { text, ..Caption::default() };
    while !tokens.is_empty() {
        if let Some(family) = tokens.quoted()? {
            caption.family = Some(family);
        } else if tokens.accept("bold") {
            caption.bold = true;
        } else if tokens.accept("italic") {
            caption.italic = true;
        } else {
            caption.size = tokens.number("after the text come its size, bold, italic and a font in quotes")?;
        }
    }
    Ok(caption)
}
