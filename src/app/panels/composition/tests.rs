use std::f64::consts::PI;

use egui::Modifiers;

use super::*;
use crate::app::harness::Driver;
use crate::compose::{Placement, Primitive, Step};
use crate::formats::{Input, Strokes, native};
use crate::geometry::Point;

const DOTS: &str = "object Dot\ncl 0 0 1\neo\nnew dots\nwindow 0 0 200 150\n\
    group back\nmember small\nobject Dot\npivot 40 40\nscale 5\ncolor red\nem\n\
    member under\nobject Dot\npivot 120 80\nscale 10\ncolor lime\nem\neg\n\
    group front\nmember big\nobject Dot\npivot 120 80\nscale 20\ncolor blue\nem\neg\nplot back front;\nep";

fn dots() -> Driver {
    showing(Composition::parse(DOTS).unwrap())
}

fn showing(composition: Composition) -> Driver {
    let mut driver = Driver::new();
    let input = Input::Composition(composition);
    driver.editor().set_document(input.into_document("dots", Strokes::Auto).unwrap().0, "dots".into(), None);
    driver.settle();
    driver
}

/// Asserts the areas of red, green and blue, in units of π.
#[track_caller]
fn assert_areas(driver: &mut Driver, expected: [f64; 3]) {
    let areas = driver.info().area_by_color;
    let found = ["red", "lime", "blue"].map(|name| areas.get(&name.parse().unwrap()).map_or(0.0, |area| area / PI));
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 0.01 * b), "{found:?} is not {expected:?}");
}

fn big(driver: &mut Driver) -> Placement {
    current(driver.editor()).unwrap().picture.groups[1].members[0].placement
}

fn undo(driver: &mut Driver) {
    driver.shortcut(Modifiers::COMMAND, Key::Z);
}

#[test]
fn changing_an_object_changes_all_its_members() {
    let mut driver = dots();
    assert_areas(&mut driver, [25.0, 0.0, 400.0]);
    driver.press("Dot");
    driver.enter("Radius", "2");
    assert_areas(&mut driver, [100.0, 0.0, 1600.0]);

    driver.press("Cut by");
    driver.press("Left of");
    driver.enter("Boundary x", "0");
    assert_areas(&mut driver, [50.0, 0.0, 800.0]);
    (0..3).for_each(|_| undo(&mut driver));
    assert_areas(&mut driver, [25.0, 0.0, 400.0]);
}

#[test]
fn an_objects_handle_reshapes_every_copy() {
    let mut driver = dots();
    driver.press("Dot");
    driver.drag(&[(45.0, 40.0), (50.0, 40.0)]);
    assert_areas(&mut driver, [100.0, 0.0, 1600.0]);
}

#[test]
fn a_drag_shows_at_once_and_is_one_undo_step() {
    let mut driver = dots();
    driver.button((130.0, 85.0), true);
    driver.hover((150.0, 85.0));
    driver.hover((170.0, 85.0));
    assert_areas(&mut driver, [25.0, 100.0, 400.0]);
    driver.button((170.0, 95.0), false);
    assert_eq!(big(&mut driver).pivot, Point::new(160.0, 90.0));
    undo(&mut driver);
    assert!(big(&mut driver).pivot == Point::new(120.0, 80.0) && !driver.editor().document.can_undo());
}

#[test]
fn a_click_and_a_cancelled_drag_change_nothing() {
    let mut driver = dots();
    driver.click((130.0, 85.0));
    driver.button((110.0, 75.0), true);
    driver.hover((60.0, 85.0));
    driver.key(Key::Escape);
    driver.button((50.0, 85.0), false);
    assert!(driver.shows("Pivot") && !driver.editor().is_modified());
}

#[test]
fn handles_scale_and_turn_a_member() {
    let mut driver = dots();
    driver.click((130.0, 85.0));
    driver.drag(&[(140.0, 100.0), (150.0, 110.0)]);
    let knob = 120.0 + driver.editor().view.millimetres(48.0);
    driver.drag(&[(knob, 80.0), (120.0, 130.0)]);
    assert_eq!((big(&mut driver).scale, big(&mut driver).angle), ((30.0, 30.0).into(), 90.0));
}

#[test]
fn groups_are_hidden_reordered_and_dragged() {
    let mut driver = dots();
    driver.press("Hide front");
    assert_areas(&mut driver, [25.0, 100.0, 0.0]);
    driver.press("Show front");
    driver.press("back");
    driver.press("Raise");
    assert_areas(&mut driver, [25.0, 100.0, 300.0]);
    driver.drag(&[(120.0, 80.0), (80.0, 80.0)]);
    assert_areas(&mut driver, [12.5, 100.0, 400.0]);
}

#[test]
fn an_object_in_use_can_be_renamed_but_not_deleted() {
    let mut driver = dots();
    driver.press("Dot");
    driver.enter("Name", "Polka dot");
    driver.press("Delete");
    assert!(driver.shows("cannot go while"));
    let saved = native::write(&driver.editor().document);
    let opened = native::read(std::str::from_utf8(&saved).unwrap()).unwrap();
    let expected = Composition::parse(&DOTS.replace("Dot", "Polka-dot")).unwrap();
    assert_eq!(opened.layer().header.composition.as_deref(), Some(&expected));
}

#[test]
fn a_new_layer_is_built_up_and_converted_to_a_map() {
    let mut driver = Driver::new();
    driver.editor().panel = PanelId::Compose;
    driver.settle();
    driver.press("New composition layer");
    assert!(driver.shows("Click a member"));
    assert!(driver.shows("The picture is the whole layer") && driver.info().faces == 6);
    driver.press("centre");
    driver.press("Delete");
    driver.press("petal1");
    assert!(driver.shows("A member is one copy"));
    driver.press("Duplicate");
    let faces = driver.info().faces;
    assert_eq!(current(driver.editor()).unwrap().picture.groups[0].members.len(), 6);

    let warns = |driver: &Driver| {
        let is_notice = |shape: &egui::Shape| matches!(shape, egui::Shape::Text(text) if text.galley.text().contains("cannot draw"));
        driver.harness.output().shapes.iter().any(|clipped| is_notice(&clipped.shape))
    };
    assert!(!warns(&driver));
    driver.key(Key::L);
    assert!(warns(&driver));

    driver.press("Convert to map");
    let middle = driver.editor().view.visible().center();
    driver.key(Key::L);
    driver.drag(&[(middle.x + 2.0, middle.y - 50.0), (middle.x + 2.0, middle.y + 50.0)]);
    assert!(current(driver.editor()).is_none() && driver.info().faces > faces && !warns(&driver));
}

#[test]
fn a_heavy_picture_is_built_again_only_when_the_drag_ends() {
    let mut composition = Composition::parse(DOTS).unwrap();
    let teeth = (0..=HEAVIEST_LIVE).map(|i| Point::new(i as f64 / 3000.0, 1.0 + (i % 2) as f64 / 100.0));
    let comb = Primitive::Polygon(teeth.chain([Point::new(1.0, 0.0), Point::ZERO]).collect());
    composition.objects[0].steps = vec![Step::Primitive(comb)];
    let mut driver = showing(composition);
    driver.button((135.0, 95.0), true);
    driver.hover((155.0, 95.0));
    assert!(!driver.editor().is_modified());
    driver.button((175.0, 105.0), false);
    assert_eq!(big(&mut driver).pivot, Point::new(160.0, 90.0));
    undo(&mut driver);
    assert!(!driver.editor().document.can_undo());
}
