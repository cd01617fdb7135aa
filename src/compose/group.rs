//! Members, groups and the picture, and what can be done to whole groups.

use indexmap::IndexMap;

use super::name::Numbering;
use super::{Comments, Name, Part, same_entries};
use crate::base::{Error, Result, limits};
use crate::geometry::{Affine, Point, Rect, Vec2};
use crate::picture::Color;

/// Groups, bottom first, and the window that they are seen through.
#[derive(Clone, Debug)]
pub struct Picture {
    pub name: Name,
    pub window: Rect,
    /// Fills the window beneath the groups.
    pub background: Option<Color>,
    pub groups: IndexMap<Name, Group>,
    pub comments: Comments,
}

/// Members, bottom first.
#[derive(Clone, Debug, Default)]
pub struct Group {
    pub members: IndexMap<Name, Member>,
    /// Whether the picture shows it. A member can place it either way.
    pub plotted: bool,
    pub comments: Comments,
}

/// One copy of an object or a group.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Member {
    /// `None` only while the member is being typed.
    pub part: Option<Part>,
    pub placement: Placement,
    /// With none, the member takes the colour of the member that places its group, or else black.
    pub color: Option<Color>,
}

/// A part is mirrored, scaled and turned about its origin, which then goes to the pivot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub pivot: Point,
    /// Along the part's own x and y.
    pub scale: Vec2,
    /// In degrees, counter-clockwise.
    pub angle: f64,
    /// Whether left and right are swapped.
    pub mirrored: bool,
}

impl Default for Placement {
    fn default() -> Self {
        Self { pivot: Point::ZERO, scale: Vec2::new(1.0, 1.0), angle: 0.0, mirrored: false }
    }
}

impl Placement {
    pub fn transform(self) -> Affine {
        let across = if self.mirrored { -self.scale.x } else { self.scale.x };
        (Affine::scale_non_uniform(across, self.scale.y).then_rotate((self.angle % 360.0).to_radians()))
            .then_translate(self.pivot.to_vec2())
    }
}

impl PartialEq for Group {
    fn eq(&self, other: &Self) -> bool {
        (self.plotted, &self.comments) == (other.plotted, &other.comments)
            && same_entries(&self.members, &other.members)
    }
}

impl PartialEq for Picture {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, self.window, self.background, &self.comments)
            == (&other.name, other.window, other.background, &other.comments)
            && same_entries(&self.groups, &other.groups)
    }
}

impl Group {
    pub fn shift(&mut self, by: Vec2) {
        self.members.values_mut().for_each(|member| member.placement.pivot += by);
    }
}

impl Default for Picture {
    fn default() -> Self {
        Self {
            name: Name::fixed("picture"),
            window: Rect::new(0.0, 0.0, 100.0, 100.0),
            background: None,
            groups: IndexMap::new(),
            comments: Comments::default(),
        }
    }
}

impl Picture {
    pub fn group(&self, name: &Name) -> Result<&Group> {
        self.groups.get(name).ok_or_else(|| Part::Group(name.clone()).missing())
    }

    pub fn group_mut(&mut self, name: &Name) -> Result<&mut Group> {
        self.groups.get_mut(name).ok_or_else(|| Part::Group(name.clone()).missing())
    }

    /// Shows just these groups, later ones on top. The hidden ones keep their places among them.
    pub fn plot(&mut self, names: &[Name]) -> Result<()> {
        names.iter().try_for_each(|name| self.group(name).map(drop))?;
        let rank: IndexMap<_, _> = names.iter().zip(0..).collect();
        self.groups.iter_mut().for_each(|(name, group)| group.plotted = rank.contains_key(name));
        let is_plotted: Vec<_> = self.groups.values().map(|group| group.plotted).collect();
        let (mut shown, hidden): (Vec<_>, Vec<_>) = self.groups.drain(..).partition(|(_, group)| group.plotted);
        shown.sort_by_key(|(name, _)| rank[name]);
        let mut queues = [hidden.into_iter(), shown.into_iter()];
        self.groups = is_plotted.into_iter().filter_map(|plotted| queues[usize::from(plotted)].next()).collect();
        Ok(())
    }

    /// Adds a group, not yet plotted, with copies of the members of others.
    pub fn unite(&mut self, name: Name, others: &[Name]) -> Result<&mut Group> {
        if self.groups.contains_key(&name) {
            return Err(Error::new(format!("there is a group {name} already")));
        }
        let mut count = self.groups.values().map(|group| group.members.len()).sum();
        let (mut united, mut numbering) = (Group::default(), Numbering::default());
        for other in others {
            let members = &self.group(other)?.members;
            count += members.len();
            limits::MEMBERS.check(count)?;
            for (name, member) in members {
                united.members.insert(numbering.unused(name, &united.members), member.clone());
            }
        }
        Ok(self.groups.entry(name).or_insert(united))
    }
}
