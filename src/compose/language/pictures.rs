//! The commands for a picture, a group and a member.

use super::{Commands, Interpreter, Level, Name, Part, Question, Request, Tokens, delete};
use crate::base::{Error, Result, limits, typed};
use crate::compose::Member;
use crate::geometry::{Rect, Vec2};
use crate::picture::Color;

/// The colours that the thesis names. Each has two numbers: 0 and 1 are black.
const NUMBERED_COLORS: [Color; 8] = [
    Color::BLACK,
    Color::rgb(0xff, 0x00, 0x00),
    Color::rgb(0x00, 0xff, 0x00),
    Color::rgb(0xff, 0xff, 0x00),
    Color::rgb(0x00, 0x00, 0xff),
    Color::rgb(0xff, 0xc0, 0xcb),
    Color::rgb(0xad, 0xd8, 0xe6),
    Color::WHITE,
];

pub(super) const PICTURE: &Commands<()> = &[
    ("window", |this, _, tokens| {
        let (lower, upper) = (tokens.point()?, tokens.point()?);
        if lower.x >= upper.x || lower.y >= upper.y {
            return Err(Error::new("expected the window's lower left corner, and then its upper right"));
        }
        this.composition.picture.window = Rect::from_points(lower, upper);
        Ok(None)
    }),
    ("background", |this, _, tokens| {
        let background = if tokens.accept("none") { None } else { Some(color(tokens)?) };
        set(&mut this.composition.picture.background, background)
    }),
    ("group", |this, _, tokens| {
        let name = tokens.name()?;
        this.composition.picture.groups.entry(name.clone()).or_default();
        this.enter(Level::Group(name))
    }),
    ("list", |_, _, _| Ok(Some(Request::Ask(Question::Groups)))),
    ("delete", |this, _, tokens| delete(&mut this.composition.picture.groups, "group", tokens, &mut this.tally)),
    ("move", |this, _, tokens| {
        let group = this.composition.picture.group_mut(&tokens.name()?)?;
        this.tally.pass(group.members.len())?;
        group.shift(tokens.point()?.to_vec2());
        let pivots = group.members.values().map(|member| member.placement.pivot);
        pivots.flat_map(|pivot| [pivot.x, pivot.y]).try_for_each(limits::check_coordinate).map(|()| None)
    }),
    ("duplicate", |this, _, tokens| {
        let (original, copy) = (tokens.name()?, tokens.name()?);
        this.unite(copy, &[original])
    }),
    ("unite", |this, _, tokens| {
        let (united, others) = (tokens.name()?, tokens.names(&mut this.tally)?);
        this.unite(united, &others)
    }),
    ("plot", |this, _, tokens| this.read_plot(Plot { line: this.line, groups: Vec::new() }, tokens)),
    ("ep", |this, _, _| this.enter(Level::Top).and(Ok(Some(Request::Closed)))),
];

pub(super) const GROUP: &Commands<Name> = &[
    ("member", |this, group, tokens| {
        let name = tokens.name()?;
        let members = &mut this.composition.picture.groups[group].members;
        this.tally.members(usize::from(!members.contains_key(&name)))?;
        members.entry(name.clone()).or_default();
        this.enter(Level::Member(group.clone(), name))
    }),
    ("list", |_, group, _| Ok(Some(Request::Ask(Question::Members(group.clone()))))),
    ("delete", |this, group, tokens| {
        delete(&mut this.composition.picture.groups[group].members, "member", tokens, &mut this.tally)
    }),
    ("eg", |this, _, _| this.enter(Level::Picture)),
];

pub(super) const MEMBER: &Commands<(Name, Name)> = &[
    ("object", |this, open, tokens| this.set_part(open, Part::Object(tokens.name()?))),
    ("group", |this, open, tokens| this.set_part(open, Part::Group(tokens.name()?))),
    ("pivot", |this, open, tokens| set(&mut this.member(open).placement.pivot, tokens.point()?)),
    ("scale", |this, open, tokens| {
        let along_x = tokens.number("scale")?;
        let along_y = if tokens.is_empty() { along_x } else { tokens.number("scale along y")? };
        set(&mut this.member(open).placement.scale, Vec2::new(along_x, along_y))
    }),
    ("angle", |this, open, tokens| set(&mut this.member(open).placement.angle, tokens.number("angle")?)),
    ("mirror", |this, open, _| {
        this.member(open).placement.mirrored ^= true;
        Ok(None)
    }),
    ("color", |this, open, tokens| set(&mut this.member(open).color, Some(color(tokens)?))),
    ("colour", |this, open, tokens| set(&mut this.member(open).color, Some(color(tokens)?))),
    ("list", |this, open, _| Ok(Some(Request::Ask(Question::Attributes(this.member(open).clone()))))),
    ("vertices", |this, open, _| Ok(Some(Request::Ask(Question::Vertices(this.member(open).clone()))))),
    ("triangles", |this, open, _| Ok(Some(Request::Ask(Question::Triangles(this.member(open).clone()))))),
    ("em", |this, open, _| match this.member(open).part {
        Some(_) => this.enter(Level::Group(open.0.clone())),
        None => Err(Error::new(format!("expected `object` or `group` in the member {}, before `em`", open.1))),
    }),
];

/// A `plot` whose semicolon has not come yet.
#[derive(Clone, Debug)]
pub(super) struct Plot {
    line: usize,
    groups: Vec<Name>,
}

impl Plot {
    pub fn wanted(&self) -> String {
        format!("a group, or `;` to end the plot of line {}", self.line)
    }
}

impl Interpreter {
    pub(super) fn read_plot(&mut self, mut plot: Plot, tokens: &mut Tokens<'_>) -> Result<Option<Request>> {
        while let Some(word) = tokens.peek() {
            if word == ";" {
                tokens.next();
                self.tally.work(self.composition.picture.groups.len())?;
                self.composition.picture.plot(&plot.groups)?;
                self.level = Level::Picture;
                return Ok(Some(Request::Display));
            }
            self.tally.commands(1)?;
            let group = word.parse().ok().filter(|name: &Name| self.composition.picture.groups.contains_key(name));
            plot.groups.push(group.ok_or_else(|| tokens.expected(&plot.wanted()))?);
            tokens.next();
        }
        self.enter(Level::Plot(plot))
    }

    fn unite(&mut self, name: Name, others: &[Name]) -> Result<Option<Request>> {
        self.tally.pass(self.composition.picture.groups.len())?;
        let united = self.composition.picture.unite(name, others)?;
        self.tally.members(united.members.len()).map(|()| None)
    }

    fn member(&mut self, (group, name): &(Name, Name)) -> &mut Member {
        &mut self.composition.picture.groups[group].members[name]
    }

    fn set_part(&mut self, open: &(Name, Name), part: Part) -> Result<Option<Request>> {
        self.uses.insert((Part::Group(open.0.clone()), part.clone()), self.line);
        set(&mut self.member(open).part, Some(part))
    }
}

fn set<T>(attribute: &mut T, value: T) -> Result<Option<Request>> {
    *attribute = value;
    Ok(None)
}

fn color(tokens: &mut Tokens<'_>) -> Result<Color> {
    let word = tokens.word("a colour")?;
    let numbered = word.parse().ok().map(numbered_color);
    numbered.or_else(|| word.parse().ok()).ok_or_else(|| {
        let found = typed::quoted(word);
        Error::new(format!("expected a colour (0 to 255, #rrggbb, #rrggbbaa or a CSS name), but found {found}"))
    })
}

/// The thesis names 16 numbers "and more". The rest are those of xterm's 256 colours: a cube of six
/// levels of red, green and blue, and then 24 greys.
fn numbered_color(number: u8) -> Color {
    const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    match number {
        0..16 => NUMBERED_COLORS[usize::from(number / 2)],
        16..232 => {
            let [red, green, blue] = [36, 6, 1].map(|stride| LEVELS[usize::from((number - 16) / stride % 6)]);
            Color::rgb(red, green, blue)
        }
        232.. => {
            let grey = 8 + 10 * (number - 232);
            Color::rgb(grey, grey, grey)
        }
    }
}
