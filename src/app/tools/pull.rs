//! The gesture of the shape tools: a drag from an anchor, or a click on it and then another click or typed numbers.

use egui::Modifiers;

use super::entry::Entry;
use crate::app::editor::{Editor, Event};
use crate::geometry::Point;

pub struct Pull {
    pub anchor: Point,
    pub aim: Point,
    pub modifiers: Modifiers,
    pub entry: Entry,
    /// Where the first press was, while the button is still down.
    first_press: Option<Point>,
}

impl Pull {
    /// Begins, carries on or ends the gesture in `slot`. Returns it once its shape is to be drawn.
    pub fn step(slot: &mut Option<Self>, event: Event, editor: &Editor) -> Option<Self> {
        let Some(pull) = slot else {
            if let Event::Press(pointer) = event {
                let (anchor, first_press) = (editor.snap(pointer, None).at, Some(pointer.at));
                *slot = Some(Self {
                    anchor,
                    aim: anchor,
                    modifiers: pointer.modifiers,
                    entry: Entry::default(),
                    first_press,
                });
            }
            return None;
        };
        if let Event::Hover(pointer) | Event::Drag(pointer) | Event::Release(pointer) = event {
            (pull.aim, pull.modifiers) = (editor.snap(pointer, None).at, pointer.modifiers);
        }
        match event {
            Event::Release(pointer) => {
                let is_first_click =
                    pull.first_press.take().is_some_and(|pressed| !editor.view.is_drag(pressed, pointer.at));
                slot.take_if(|_| !is_first_click)
            }
            Event::Finish => slot.take().filter(|pull| !pull.entry.is_empty()),
            Event::Cancel => slot.take().and(None),
            _ => {
                pull.entry.take(event);
                None
            }
        }
    }
}
