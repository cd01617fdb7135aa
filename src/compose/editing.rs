//! What only the editor does to a composition: renaming, removing with care, and picking.

use indexmap::IndexMap;

use super::placing::Placer;
use super::{Composition, Member, Name, Part, Step};
use crate::base::{Error, Result};
use crate::geometry::{Affine, Path, Point};
use crate::picture::Color;
use crate::region::winding_number;

impl Name {
    /// Gives this entry of a list another name, in the same place.
    pub fn replace_in<T>(&self, list: &mut IndexMap<Self, T>, new: &Self) -> Result<()> {
        let taken = || Error::new(format!("the name {new} is taken"));
        list.get_index_of(self)
            .map_or(Ok(()), |index| list.replace_index(index, new.clone()).map(drop).map_err(|_| taken()))
    }
}

impl Composition {
    /// Renames an object or a group, and all uses of it.
    pub fn rename(&mut self, part: &Part, new: &Name) -> Result<()> {
        match part {
            Part::Object(old) => {
                old.replace_in(&mut self.objects, new)?;
                self.comments.rename(old, new);
                for step in self.objects.values_mut().flat_map(|object| &mut object.steps) {
                    if let Step::Combine(_, name) = step
                        && name == old
                    {
                        *name = new.clone();
                    }
                }
            }
            Part::Group(old) => old.replace_in(&mut self.picture.groups, new)?,
        }
        // Pictures share the objects, but each has its own groups.
        let others = self.earlier.iter_mut().filter(|_| matches!(part, Part::Object(_)));
        let groups = others.chain([&mut self.picture]).flat_map(|picture| picture.groups.values_mut());
        let members = groups.flat_map(|group| group.members.values_mut());
        for used in members.filter_map(|member| member.part.as_mut()).filter(|used| *used == part) {
            let (Part::Object(name) | Part::Group(name)) = used;
            *name = new.clone();
        }
        Ok(())
    }

    /// Removes an object or a group, unless another uses it.
    pub fn remove(&mut self, part: &Part) -> Result<()> {
        if let Some(user) = self.parts().find(|user| self.used_by(user).is_some_and(|used| used.contains(part))) {
            return Err(Error::new(format!("the {part} cannot go while the {user} uses it")));
        }
        match part {
            Part::Object(name) => drop(self.objects.shift_remove(name)),
            Part::Group(name) => drop(self.picture.groups.shift_remove(name)),
        }
        Ok(())
    }

    /// The topmost plotted member that covers a point, after the name of its group.
    pub fn member_at(&self, point: Point) -> Result<Option<(&Name, &Name)>> {
        let mut placer = Placer::new(self)?;
        let plotted = self.picture.groups.iter().filter(|(_, group)| group.plotted && self.window().contains(point));
        for (group_name, group) in plotted.rev() {
            for (name, member) in group.members.iter().rev() {
                placer.place(member)?;
                if placer.coats.drain(..).any(|coat| winding_number(&coat.paths, point) != 0) {
                    return Ok(Some((group_name, name)));
                }
            }
        }
        Ok(None)
    }

    /// The outlines of a member, in each of the places of its group.
    pub fn outlines(&self, member: &Member, places: &[Affine]) -> Result<Vec<Path>> {
        let mut placer = Placer::new(self)?;
        places.iter().try_for_each(|&place| placer.member(member, place, Color::BLACK))?;
        Ok(placer.coats.into_iter().flat_map(|coat| coat.paths).collect())
    }

    /// Where on the page each copy of a part is, bottom first. A plotted group is a copy of itself.
    /// The composition must be one that [`Composition::coats`] accepts.
    pub fn copies(&self, wanted: &Part) -> Vec<Affine> {
        let plotted = self.picture.groups.iter().filter(|(_, group)| group.plotted);
        let mut waiting: Vec<_> =
            plotted.rev().map(|(name, _)| (Part::Group(name.clone()), Affine::IDENTITY)).collect();
        let mut copies = Vec::new();
        while let Some((part, page_from_part)) = waiting.pop() {
            if part == *wanted {
                copies.push(page_from_part);
                continue;
            }
            match &part {
                Part::Group(name) => {
                    let members = self.picture.groups[name].members.values().rev();
                    waiting.extend(members.filter_map(|member| {
                        Some((member.part.clone()?, page_from_part * member.placement.transform()))
                    }));
                }
                Part::Object(_) => {
                    let inner = self.used_by(&part).unwrap_or_default();
                    waiting.extend(inner.contains(wanted).then(|| (wanted.clone(), page_from_part)));
                }
            }
        }
        copies
    }
}
