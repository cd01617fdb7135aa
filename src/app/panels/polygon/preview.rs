//! The result of an operation before it is applied.

use std::cell::RefCell;
use std::sync::Arc;

use egui::Mesh;

use crate::app::widgets::annotator::are_few;
use crate::app::widgets::{Annotator, Unit, View, theme};
use crate::app::work::Memo;
use crate::base::Result;
use crate::geometry::Path;
use crate::picture::Shape;
use crate::region::{Operation, Region, WindingRule};

pub struct Preview {
    pub region: Region,
    /// The unrepaired outline, and where it overlaps itself.
    raw: Option<(Vec<Path>, Region)>,
    area: f64,
    perimeter: f64,
    /// The fill, for as long as the view stands.
    mesh: RefCell<Memo<View, Arc<Mesh>, 6>>,
}

impl Preview {
    pub fn of(operation: Operation, raw: bool, a: &[Shape], b: &[Shape]) -> Result<Self> {
        let region = operation.apply(a, b)?;
        let with_overlaps =
            |rings: Vec<Path>| Region::by_winding(&rings, WindingRule::Overlap).map(|overlaps| (rings, overlaps));
        let raw = raw.then(|| operation.raw(a).and_then(with_overlaps)).transpose()?;
        Ok(Self { area: region.area(), perimeter: region.perimeter(), region, raw, mesh: RefCell::default() })
    }

    pub fn raw_rings(&self) -> Option<&[Path]> {
        self.raw.as_ref().map(|(rings, _)| rings.as_slice())
    }

    pub fn summary(&self, unit: Unit) -> String {
        let parts = match self.region.parts().len() {
            0 => return "The result is empty.".into(),
            1 => "1 part".into(),
            count => format!("{count} parts"),
        };
        format!("{parts}, {}, {} around", unit.format_area(self.area), unit.format(self.perimeter))
    }

    pub fn draw(&self, annotator: &Annotator<'_>) {
        let mut kept = self.mesh.borrow_mut();
        let mesh = kept.get(annotator.painter.ctx(), annotator.view, || {
            let mut mesh = annotator.mesh(self.region.rings(), theme::ACCENT.gamma_multiply(0.3));
            if let Some((_, overlaps)) = &self.raw {
                mesh.append(annotator.mesh(overlaps.rings(), theme::DANGER.gamma_multiply(0.6)));
            }
            Arc::new(mesh)
        });
        annotator.painter.extend(mesh.cloned().map(egui::Shape::Mesh));
        match self.raw_rings() {
            Some(rings) if are_few(rings) => rings.iter().for_each(|ring| annotator.path(ring, (1.5, theme::ACCENT))),
            None if are_few(self.region.rings()) => {
                self.region.rings().for_each(|ring| annotator.highlight(ring, theme::ACCENT));
            }
            _ => {}
        }
    }
}
