//! The paint and ink that the side bar shows and sets: those of the selection, or else those for new work.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Editor, SelectionState, ToolId};
use crate::app::work::Memo;
use crate::document::{Command, PlanarMap, Selection};
use crate::kernel::LinkId;
use crate::picture::{Color, Gradient, Ink, Paint};

/// A larger selection is judged by its first so many links and faces, so that selecting all stays quick.
const MOST_SAMPLED: usize = 5000;

/// How a selection looks. Each list is in the order of finding, and ends once it shows a mixture.
#[derive(Default)]
pub struct SelectionStyle {
    pub paints: Vec<Paint>,
    pub inks: Vec<Option<Ink>>,
}

#[derive(Default)]
pub(super) struct KeptStyle(RefCell<Memo<SelectionState, Rc<SelectionStyle>>>);

fn sample(map: &PlanarMap, selection: &Selection) -> Selection {
    let mut sample = Selection {
        links: selection.links.iter().copied().take(MOST_SAMPLED).collect(),
        faces: selection.faces.iter().copied().take(MOST_SAMPLED).collect(),
        texts: selection.texts.clone(),
        ..Selection::default()
    };
    let mut links = 0;
    for &curve in &selection.curves {
        sample.curves.insert(curve);
        links += map.curve_links(curve).len();
        if links >= MOST_SAMPLED {
            break;
        }
    }
    sample
}

fn note<T: PartialEq>(list: &mut Vec<T>, value: impl FnOnce() -> T) {
    if list.len() < 2 {
        let value = value();
        if !list.contains(&value) {
            list.push(value);
        }
    }
}

impl Editor {
    pub fn selection_style(&self) -> Rc<SelectionStyle> {
        let find = || {
            let mut style = SelectionStyle::default();
            for (index, selection) in self.selections() {
                let map = &self.document.layers()[index].map;
                let selection = sample(map, &selection);
                for face in selection.faces_to_paint(map) {
                    note(&mut style.paints, || map.paint(face).clone());
                }
                for text in selection.texts.iter().filter_map(|&id| self.document.layers()[index].header.texts.get(id))
                {
                    note(&mut style.paints, || text.wording().paint.clone());
                }
                for link in selection.all_links(map) {
                    note(&mut style.inks, || map.ink(link).map(|ink| Ink::clone(ink)));
                }
            }
            Rc::new(style)
        };
        self.style.0.borrow_mut().now(self.selection_state(), find).clone()
    }

    /// The gradient of the selection, if its first face or text has one.
    pub fn selected_gradient(&self) -> Option<Gradient> {
        self.selection_style().paints.first()?.gradient().map(|gradient| Gradient::clone(gradient))
    }

    /// With the gradient tool, the side bar's paint is that of one stop of the selected gradient.
    fn stop_at_hand(&self) -> Option<(Gradient, usize)> {
        let gradient = self.selected_gradient().filter(|_| self.tool == ToolId::Gradient)?;
        let index = self.chosen_stop.min(gradient.stops.len() - 1);
        Some((gradient, index))
    }

    /// The paint of the selection, or else the one that the fill tool has.
    pub fn shown_paint(&self) -> Option<Color> {
        if let Some((gradient, index)) = self.stop_at_hand() {
            return Some(gradient.stops[index].1);
        }
        self.selection_style().paints.first().map_or(self.preferences.paint, Paint::color)
    }

    /// The ink of the selection, or else the one for new curves.
    pub fn shown_ink(&self) -> Option<Ink> {
        let inks = &self.selection_style().inks;
        if inks.is_empty() { self.ink() } else { inks.iter().flatten().next().cloned() }
    }

    /// Adjusts the paint of the selected faces and texts, and of the faces that the selected curves enclose.
    pub fn paint_selection(&mut self, paint: impl Into<Paint>) {
        let mut paint = paint.into();
        if let Some((mut gradient, index)) = self.stop_at_hand() {
            gradient.stops[index].1 = paint.color().unwrap_or(gradient.stops[index].1.faded(0.0));
            paint = Paint::Gradient(gradient.into());
        }
        self.adjust(self.painting_selection(&paint));
    }

    /// The command for [`Editor::paint_selection`].
    pub fn painting_selection(&self, paint: &Paint) -> Command {
        self.document.on_each(&self.selections(), |map, selection| selection.painted(map, paint.clone()))
    }

    /// Turns the selected ink into painted faces.
    pub fn outline_selection(&mut self) {
        let command =
            self.document.on_each(&self.selections(), |map, it| Command::OutlineStroke { links: it.all_links(map) });
        self.apply_long("Outlining the stroke", command);
    }

    /// Adjusts each ink on the selected edges, where `change` makes another of it.
    pub fn reink_selection(&mut self, change: impl Fn(Option<&Ink>) -> Option<Ink>) {
        let command = self.document.on_each(&self.selections(), |map, selection| {
            let mut groups = Vec::<(Option<&Ink>, Vec<LinkId>)>::new();
            for link in selection.all_links(map) {
                let ink = map.ink(link).map(|ink| &**ink);
                match groups.iter_mut().rev().find(|(known, _)| *known == ink) {
                    Some((_, links)) => links.push(link),
                    None => groups.push((ink, vec![link])),
                }
            }
            let commands = groups.into_iter().filter_map(|(old, links)| {
                let ink = change(old);
                (ink.as_ref() != old).then_some(Command::SetInk { links, ink })
            });
            Command::Batch(commands.collect())
        });
        self.adjust(command);
    }
}
