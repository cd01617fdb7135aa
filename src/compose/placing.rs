//! From groups and members to a stack of coloured shapes on the page.

use std::sync::Arc;

use super::form::Forms;
use super::{Composition, Member, Name, Part};
use crate::base::{Result, limits, progress};
use crate::geometry::{Affine, Path, Rect, bounds_of};
use crate::picture::{Color, Shape};
use crate::region::Region;

impl Composition {
    /// The background and the plotted members, bottom first, cut to the window.
    pub fn coats(&self) -> Result<Vec<Shape>> {
        let plotted = self.picture.groups.values().filter(|group| group.plotted);
        let mut coats = self.coats_of(plotted.flat_map(|group| group.members.values()))?;
        if let Some(color) = self.picture.background {
            coats.insert(0, Region::from_parts(vec![vec![Path::rectangle(self.window())]]).into_shape(color));
        }
        Ok(coats)
    }

    /// Some members of groups, as they would be plotted.
    pub fn coats_of<'a>(&'a self, members: impl IntoIterator<Item = &'a Member>) -> Result<Vec<Shape>> {
        progress::stage("placing members")?;
        let mut placer = Placer::new(self)?;
        members.into_iter().try_for_each(|member| placer.place(member))?;
        Ok(placer.coats)
    }
}

/// Stacks up the coats of one member after another.
pub(super) struct Placer<'a> {
    composition: &'a Composition,
    forms: Forms<'a>,
    window: Arc<Region>,
    pub coats: Vec<Shape>,
    /// How many there have been so far. Nested groups multiply them.
    members: usize,
    segments: usize,
}

impl<'a> Placer<'a> {
    pub fn new(composition: &'a Composition) -> Result<Self> {
        composition.check_references().map_err(|broken| broken.error)?;
        let window = Arc::new(Region::from_parts(vec![vec![Path::rectangle(composition.window())]]));
        let forms = Forms::new(&composition.objects);
        Ok(Self { composition, forms, window, coats: Vec::new(), members: 0, segments: 0 })
    }

    pub fn place(&mut self, member: &'a Member) -> Result<()> {
        self.member(member, Affine::IDENTITY, Color::BLACK)
    }

    pub fn member(&mut self, member: &'a Member, page_from_group: Affine, inherited: Color) -> Result<()> {
        self.members += 1;
        limits::MEMBERS.check(self.members)?;
        let page_from_part = page_from_group * member.placement.transform();
        let color = member.color.unwrap_or(inherited);
        match &member.part {
            Some(part @ Part::Object(name)) => self.object(name, page_from_part, color).map_err(|error| error.at(part)),
            Some(Part::Group(name)) => (self.composition.picture.group(name)?.members.values())
                .try_for_each(|inner| self.member(inner, page_from_part, color)),
            None => Ok(()),
        }
    }

    fn object(&mut self, name: &'a Name, page_from_object: Affine, color: Color) -> Result<()> {
        let scale = page_from_object.determinant().abs().sqrt();
        if scale == 0.0 {
            return Ok(());
        }
        let window = self.composition.window();
        let view = page_from_object.inverse().transform_rect_bbox(window);
        [scale, view.x0, view.y0, view.x1, view.y1].into_iter().try_for_each(limits::check_coordinate)?;

        let region = self.forms.region(name, view)?;
        let paths: Vec<_> = region.rings().map(|ring| ring.transformed(page_from_object)).collect();
        paths.iter().try_for_each(Path::check)?;
        self.segments += paths.iter().map(|path| path.segments.len()).sum::<usize>();
        limits::POINTS.check(self.segments)?;
        if let Some(bounds) = bounds_of(&paths) {
            let clip = (!Rect::contains_rect(&window, bounds)).then(|| self.window.clone());
            self.coats.push(Shape { clip, ..Shape::filled(paths, color) });
        }
        Ok(())
    }
}
