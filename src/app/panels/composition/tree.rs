//! The tree of groups, members and objects, and the buttons that add, copy, reorder and delete them.

use egui::collapsing_header::CollapsingState;
use egui::{Align, Button, Layout, RichText, ScrollArea, Ui};
use indexmap::IndexMap;

use super::{Draft, Item};
use crate::app::widgets::{icon_button, icons, section, swatch};
use crate::base::Result;
use crate::compose::{Composition, Group, Member, Name, Object, Part, Placement, Primitive, Step};
use crate::geometry::{Point, Vec2};
use crate::picture::Color;

const HEIGHT: f32 = 190.0;
/// In a picture of more members than this, groups start folded.
const MOST_UNFOLDED: usize = 6;

/// The rows, which choose an item when they are clicked.
struct Rows<'a> {
    chosen: &'a mut Item,
    must_reveal: bool,
}

impl Rows<'_> {
    fn row(&mut self, ui: &mut Ui, item: Item, text: impl Into<RichText>) {
        let response = ui.add(Button::selectable(*self.chosen == item, text.into()).truncate());
        if self.must_reveal && *self.chosen == item {
            response.scroll_to_me(None);
        }
        if response.clicked() {
            *self.chosen = item;
        }
    }

    fn group(&mut self, ui: &mut Ui, name: &Name, group: &mut Group, unfolded: bool) {
        let mut fold =
            CollapsingState::load_with_default_open(ui.ctx(), ui.scope_id().with(name.to_string()), unfolded);
        if self.must_reveal && matches!(self.chosen, Item::Member(holder, _) if holder == name) {
            fold.set_open(true);
        }
        let header = fold.show_header(ui, |ui| {
            let (icon, verb) = if group.plotted { (icons::EYE, "Hide") } else { (icons::EYE_SHUT, "Show") };
            group.plotted ^= icon_button(ui, icon, &format!("{verb} {name}"), false).clicked();
            self.row(ui, Item::Group(name.clone()), name.to_string());
        });
        header.body(|ui| {
            for (member_name, member) in group.members.iter().rev() {
                let item = Item::Member(name.clone(), member_name.clone());
                ui.horizontal(|ui| {
                    let label = format!("Colour of {member_name}");
                    if swatch(ui, &label, member.color, egui::Vec2::splat(13.0), false).clicked() {
                        *self.chosen = item.clone();
                    }
                    self.row(ui, item, member_name.to_string());
                    ui.add(
                        egui::Label::new(RichText::new(format!("a copy of {}", part_name(member))).small().weak())
                            .truncate(),
                    );
                });
            }
        });
    }
}

fn part_name(member: &Member) -> String {
    member.part.as_ref().map(|(Part::Object(name) | Part::Group(name))| name.to_string()).unwrap_or_default()
}

pub(super) fn places(member: &Member) -> String {
    member.part.as_ref().map(Part::to_string).unwrap_or_default()
}

impl Draft<'_> {
    /// What lies on top is listed first. With `must_reveal`, it unfolds and scrolls to the chosen item.
    pub(super) fn tree(&mut self, ui: &mut Ui, must_reveal: bool) {
        let (objects, picture) = (&mut self.composition.objects, &mut self.composition.picture);
        let mut rows = Rows { chosen: &mut self.chosen, must_reveal };
        let unfolded = picture.groups.values().map(|group| group.members.len()).sum::<usize>() <= MOST_UNFOLDED;
        section(ui, "Groups and their members");
        let area = ScrollArea::vertical().id_salt("tree").max_height(HEIGHT).min_scrolled_height(HEIGHT);
        area.auto_shrink([false, true]).animated(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            rows.row(ui, Item::Picture, "Whole picture");
            picture.groups.iter_mut().rev().for_each(|(name, group)| rows.group(ui, name, group, unfolded));
        });
        section(ui, "Objects: the shapes to place");
        ScrollArea::vertical().id_salt("objects").max_height(HEIGHT / 2.0).auto_shrink([false, true]).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing = egui::Vec2::splat(1.0);
                for name in objects.keys() {
                    let item = Item::Object(name.clone());
                    ui.selectable_value(rows.chosen, item, name.to_string());
                }
            });
        });
    }

    /// Returns whether the layer is to be converted to a map.
    pub(super) fn buttons(&mut self, ui: &mut Ui) -> bool {
        let row = ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.menu_button("Add", |ui| self.add_menu(ui));
            let convert =
                ui.button("Convert to map").on_hover_text("Make it an ordinary layer to draw on, erase and fill");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if self.chosen == Item::Picture {
                    ui.disable();
                }
                if icon_button(ui, icons::TRASH, "Delete", false).clicked() {
                    let result = self.delete();
                    self.editor.report(result);
                }
                if icon_button(ui, icons::DUPLICATE, "Duplicate", false).clicked() {
                    self.duplicate();
                }
                if matches!(self.chosen, Item::Object(_)) {
                    ui.disable();
                }
                for (icon, name, by) in [(icons::DOWN, "Lower", -1), (icons::UP, "Raise", 1)] {
                    if icon_button(ui, icon, name, false).clicked() {
                        self.raise(by);
                    }
                }
            });
            convert.clicked()
        });
        row.inner
    }

    fn add_menu(&mut self, ui: &mut Ui) {
        let (group, object) = match &self.chosen {
            Item::Group(group) | Item::Member(group, _) => (Some(group.clone()), None),
            Item::Object(object) => (None, Some(object.clone())),
            Item::Picture => (None, None),
        };
        if ui.button("New member").on_hover_text("Place a copy of an object").clicked() {
            let color = self.editor.preferences.paint.unwrap_or(Color::BLACK);
            self.chosen = add_member(&mut self.composition, group, object, color);
        }
        if ui.button("New group").on_hover_text("A holder for members that belong together").clicked() {
            self.chosen = Item::Group(add_group(&mut self.composition));
        }
        if ui.button("New object").on_hover_text("Define a shape").clicked() {
            self.chosen = Item::Object(add_object(&mut self.composition));
        }
    }

    fn delete(&mut self) -> Result<()> {
        match &self.chosen {
            Item::Picture => {}
            Item::Group(name) => self.composition.remove(&Part::Group(name.clone()))?,
            Item::Object(name) => self.composition.remove(&Part::Object(name.clone()))?,
            Item::Member(group, name) => drop(self.composition.picture.groups[group].members.shift_remove(name)),
        }
        self.chosen = std::mem::take(&mut self.chosen).within(&self.composition);
        Ok(())
    }

    /// The copy lies a little to one side, so that it shows.
    fn duplicate(&mut self) {
        let aside = Vec2::new(1.0, -1.0) * round_length(self.composition.window().size().min_side() / 20.0);
        let groups = &mut self.composition.picture.groups;
        match &mut self.chosen {
            Item::Picture => {}
            Item::Object(name) => drop(copy_entry(&mut self.composition.objects, name)),
            Item::Group(name) => copy_entry(groups, name).shift(aside),
            Item::Member(group, name) => copy_entry(&mut groups[&*group].members, name).placement.pivot += aside,
        }
    }

    fn raise(&mut self, by: isize) {
        let groups = &mut self.composition.picture.groups;
        match &self.chosen {
            Item::Group(name) => move_entry(groups, name, by),
            Item::Member(group, name) => move_entry(&mut groups[group].members, name, by),
            Item::Picture | Item::Object(_) => {}
        }
    }
}

/// Puts a copy after an entry, and changes `name` to the copy's.
fn copy_entry<'a, T: Clone>(list: &'a mut IndexMap<Name, T>, name: &mut Name) -> &'a mut T {
    let index = list.get_index_of(name).expect("the chosen item is in the composition");
    *name = name.unused_in(list);
    list.shift_insert(index + 1, name.clone(), list[index].clone());
    &mut list[index + 1]
}

fn move_entry<T>(list: &mut IndexMap<Name, T>, name: &Name, by: isize) {
    if let Some(index) = list.get_index_of(name) {
        list.swap_indices(index, index.saturating_add_signed(by).min(list.len() - 1));
    }
}

/// A length rounded to one significant digit.
pub(super) fn round_length(length: f64) -> f64 {
    format!("{length:.0e}").parse().unwrap_or(length)
}

fn add_entry<T>(list: &mut IndexMap<Name, T>, stem: &'static str, value: T) -> Name {
    let name = Name::fixed(stem).unused_in(list);
    list.insert(name.clone(), value);
    name
}

fn add_object(composition: &mut Composition) -> Name {
    let disc = Step::Primitive(Primitive::Disc { center: Point::ZERO, radius: 1.0 });
    add_entry(&mut composition.objects, "Shape", Object { steps: vec![disc] })
}

fn add_group(composition: &mut Composition) -> Name {
    add_entry(&mut composition.picture.groups, "group", Group { plotted: true, ..Group::default() })
}

/// Places an object in the middle of the window. What is not named is the last there is, or a new one.
fn add_member(composition: &mut Composition, group: Option<Name>, object: Option<Name>, color: Color) -> Item {
    let top = composition.picture.groups.iter().rfind(|(_, group)| group.plotted).map(|(name, _)| name.clone());
    let group = group.or(top).unwrap_or_else(|| add_group(composition));
    let newest = composition.objects.keys().next_back().cloned();
    let object = object.or(newest).unwrap_or_else(|| add_object(composition));

    let (window, mut placement) = (composition.window(), Placement::default());
    (placement.pivot, placement.scale) = (window.center(), Vec2::splat(round_length(window.size().min_side() / 8.0)));
    let member = Member { part: Some(Part::Object(object)), placement, color: Some(color) };
    let name = add_entry(&mut composition.picture.groups[&group].members, "member", member);
    Item::Member(group, name)
}
