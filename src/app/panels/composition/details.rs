//! The name and numbers of the chosen item.

use egui::{ComboBox, Ui};

use super::fields::{self, ANY};
use super::tree::places;
use super::{Draft, Item};
use crate::app::widgets::{color_button, icon_button, icons, length, row};
use crate::base::limits::COORDINATE;
use crate::compose::{Name, Part};
use crate::geometry::{Point, Rect};
use crate::picture::Color;

/// The least width and height of a window, in millimetres.
const LEAST_WINDOW: f64 = 0.001;

impl Draft<'_> {
    pub(super) fn details(&mut self, ui: &mut Ui) {
        // Half-typed text belongs to one item, and must not pass to the next.
        ui.push_id(format!("{:?}", self.chosen), |ui| match self.chosen.clone() {
            Item::Picture => self.picture(ui),
            Item::Group(name) => {
                let name = self.part_name(ui, name, Part::Group);
                self.group(ui, &name);
            }
            Item::Member(group, name) => self.member(ui, group, name),
            Item::Object(name) => {
                let name = self.part_name(ui, name, Part::Object);
                self.steps(ui, &name);
            }
        });
    }

    /// The row for the name of an object or a group. Gives the name that it has afterwards.
    fn part_name(&mut self, ui: &mut Ui, name: Name, part: fn(Name) -> Part) -> Name {
        let Some(new) = self.name_row(ui, &name) else { return name };
        if self.editor.report(self.composition.rename(&part(name.clone()), &new)).is_none() {
            return name;
        }
        self.chosen = part(new.clone()).into();
        new
    }

    /// Two lengths, called `LABEL x` and `LABEL y`.
    fn place_row(&self, ui: &mut Ui, label: &str, point: &mut Point) {
        row(ui, label, |ui| {
            length(ui, &format!("{label} x"), &mut point.x, ANY, self.editor.preferences.unit);
            length(ui, &format!("{label} y"), &mut point.y, ANY, self.editor.preferences.unit);
        });
    }

    fn picture(&mut self, ui: &mut Ui) {
        if let Some(name) = self.name_row(ui, &self.composition.picture.name.clone()) {
            self.composition.picture.name = name;
        }
        let window = self.composition.window();
        let (mut corner, mut size) = (window.origin(), window.size());
        self.place_row(ui, "Window at", &mut corner);
        row(ui, "Window size", |ui| {
            for (name, side) in [("Window width", &mut size.width), ("Window height", &mut size.height)] {
                length(ui, name, side, LEAST_WINDOW..=COORDINATE, self.editor.preferences.unit);
            }
        });
        let edited = Rect::from_origin_size(corner, size);
        if (corner, size) != (window.origin(), window.size()) && edited.area() > 0.0 {
            self.composition.picture.window = edited;
        }
        let background = &mut self.composition.picture.background;
        row(ui, "Background", |ui| {
            let (mut color, mut is_clear) = (background.unwrap_or(Color::BLACK), background.is_none());
            is_clear &= !color_button(ui, "Background colour", &mut color).changed();
            ui.checkbox(&mut is_clear, "None");
            *background = (!is_clear).then_some(color);
        });
    }

    fn group(&mut self, ui: &mut Ui, name: &Name) {
        // A group has no place of its own, so that of its first member stands for it.
        if let Some(first) = self.composition.picture.groups[name].members.values().next() {
            let (before, mut after) = (first.placement.pivot, first.placement.pivot);
            self.place_row(ui, "Position", &mut after);
            self.composition.picture.groups[name].shift(after - before);
        }
        let others: Vec<_> = self.composition.picture.groups.keys().filter(|other| *other != name).cloned().collect();
        let menu = |ui: &mut Ui| others.iter().rev().filter(|other| ui.button(other.to_string()).clicked()).last();
        let other = ui.add_enabled_ui(!others.is_empty(), |ui| ui.menu_button("Unite with", menu).inner).inner;
        if let Some(other) = other.flatten() {
            self.unite([name.clone(), other.clone()]);
        }
    }

    /// Plots one new group in place of two, which stay, hidden.
    fn unite(&mut self, mut pair: [Name; 2]) {
        let picture = &mut self.composition.picture;
        pair.sort_by_key(|name| picture.groups.get_index_of(name));
        let name = Name::fixed("united").unused_in(&picture.groups);
        if let Some(united) = self.editor.report(picture.unite(name.clone(), &pair)) {
            united.plotted = true;
            pair.iter().for_each(|old| picture.groups[old].plotted = false);
            self.chosen = Item::Group(name);
        }
    }

    fn member(&mut self, ui: &mut Ui, group: Name, mut name: Name) {
        if let Some(new) = self.name_row(ui, &name)
            && self.editor.report(name.replace_in(&mut self.composition.picture.groups[&group].members, &new)).is_some()
        {
            name = new;
            self.chosen = Item::Member(group.clone(), name.clone());
        }
        let mut member = self.composition.picture.groups[&group].members[&name].clone();
        row(ui, "Copy of", |ui| {
            ComboBox::from_id_salt("part").selected_text(places(&member)).width(124.0).truncate().show_ui(ui, |ui| {
                for part in self.composition.parts().filter(|part| *part != Part::Group(group.clone())) {
                    ui.selectable_value(&mut member.part, Some(part.clone()), part.to_string());
                }
            });
            if icon_button(ui, icons::PENCIL, "Edit what it places", false).clicked() {
                self.chosen = member.part.clone().map(Item::from).unwrap_or_default();
            }
        });
        self.place_row(ui, "Pivot", &mut member.placement.pivot);
        row(ui, "Scale", |ui| {
            fields::number(ui, "Scale x", &mut member.placement.scale.x, ANY);
            fields::number(ui, "Scale y", &mut member.placement.scale.y, ANY);
        });
        row(ui, "Turn", |ui| {
            fields::angle(ui, &mut member.placement.angle);
            ui.checkbox(&mut member.placement.mirrored, "Mirror");
        });
        row(ui, "Colour", |ui| {
            let (mut color, mut inherits) = (member.color.unwrap_or(Color::BLACK), member.color.is_none());
            inherits &= !color_button(ui, "Member colour", &mut color).changed();
            ui.checkbox(&mut inherits, "Inherit").on_hover_text("Take the colour of the member that places this group");
            member.color = (!inherits).then_some(color);
        });
        self.composition.picture.groups[&group].members[&name] = member;
    }
}
