//! Which parts use which, and the check that all are defined and none contains itself.

use std::collections::HashMap;

use super::{Composition, Part, Step};
use crate::base::{Error, limits};

/// A use of one part by another that cannot stand.
#[derive(Debug)]
pub(super) struct Broken {
    pub user: Part,
    pub used: Part,
    pub error: Error,
}

impl Composition {
    /// All objects, then all groups.
    pub fn parts(&self) -> impl Iterator<Item = Part> + '_ {
        let objects = self.objects.keys().cloned().map(Part::Object);
        objects.chain(self.picture.groups.keys().cloned().map(Part::Group))
    }

    /// The parts that a part names, or `None` if it is not defined.
    pub fn used_by(&self, part: &Part) -> Option<Vec<Part>> {
        let object_in = |step: &Step| match step {
            Step::Combine(_, name) => Some(Part::Object(name.clone())),
            Step::Primitive(_) => None,
        };
        Some(match part {
            Part::Object(name) => self.objects.get(name)?.steps.iter().filter_map(object_in).collect(),
            Part::Group(name) => {
                self.picture.groups.get(name)?.members.values().filter_map(|member| member.part.clone()).collect()
            }
        })
    }

    pub(super) fn check_references(&self) -> Result<(), Broken> {
        let mut walk = Walk { composition: self, trail: Vec::new(), heights: HashMap::new() };
        self.parts().try_for_each(|part| walk.height(part).map(drop))
    }
}

/// A depth-first walk that visits each part once.
struct Walk<'a> {
    composition: &'a Composition,
    /// The parts that are being visited, outermost first.
    trail: Vec<Part>,
    heights: HashMap<Part, usize>,
}

impl Walk<'_> {
    /// How many levels a part has, itself included.
    fn height(&mut self, part: Part) -> Result<usize, Broken> {
        let user = self.trail.last().unwrap_or(&part).clone();
        let broken = |error| Broken { user: user.clone(), used: part.clone(), error };
        let known = self.heights.get(&part).copied();
        limits::NESTING.check(self.trail.len() + known.unwrap_or(1)).map_err(broken)?;
        if let Some(height) = known {
            return Ok(height);
        }
        if let Some(start) = self.trail.iter().position(|outer| *outer == part) {
            let cycle: Vec<_> = self.trail[start..].iter().chain([&part]).map(|part| part.name().to_string()).collect();
            return Err(broken(Error::new(format!("the {part} contains itself, in the cycle {}", cycle.join(" > ")))));
        }
        let Some(inner) = self.composition.used_by(&part) else {
            return Err(broken(Error::new(format!("{}, which the {user} needs", part.missing()))));
        };
        self.trail.push(part.clone());
        let mut height = 1;
        for used in inner {
            height = height.max(1 + self.height(used)?);
        }
        self.trail.pop();
        self.heights.insert(part, height);
        Ok(height)
    }
}
