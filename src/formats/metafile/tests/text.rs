//! Text. The font is whichever stands in for Arial, so the tests hold for any with a plain H.

use super::Emr::*;
use super::*;
use crate::text::Typeface;

const BASELINE: i32 = 24;

/// A string at (50, 50) mm, in a font of 10 mm, after some records.
fn written(text: &str, escapement: i32, before: &[(Emr, &[i32])], options: i32, steps: &[i32]) -> Picture {
    let font = [vec![1, -100, 0, escapement, escapement, 400, 0, 0], utf16("Arial"), vec![0; 13]].concat();
    let (string, count) = (utf16(text), text.len() as i32);
    let steps_at = if steps.is_empty() { 0 } else { 76 + 4 * string.len() as i32 };
    let head = [0, 0, 0, 0, 1, 0, 0, 500, 500, count, 76, options, 500, 400, 530, 600, steps_at];
    let text = [&head[..], &string, steps].concat();
    let setup: [(Emr, &[i32]); 4] =
        [(ExtCreateFontIndirectW, &font), (SelectObject, &[1]), (SetBkMode, &[1]), (SetTextAlign, &[BASELINE])];
    in_red(&[&setup, before, &[(ExtTextOutW, &text)]].concat())
}

fn ink(picture: &Picture) -> Rect {
    bounds(picture.shapes.last().unwrap())
}

/// The box of a letter H at 10 mm from the origin, and its advance.
fn letter() -> (Rect, f64) {
    let letter = Typeface::find("Arial", false, false).outline("H");
    (bounds_of(&letter.paths).unwrap().scale_from_origin(10.0), 10.0 * letter.advance)
}

#[test]
fn alignment_moves_the_text_about_its_reference_point() {
    let ((h, advance), metrics) = (letter(), Typeface::find("Arial", false, false).metrics());
    let (top, bottom) = (-10.0 * metrics.ascent, 10.0 * metrics.descent);
    for (align, x, y) in [(24, 0.0, 0.0), (26, -advance, 0.0), (6, -advance / 2.0, top), (8, 0.0, bottom)] {
        let found = ink(&written("H", 0, &[(SetTextAlign, &[align])], 0, &[]));
        assert_box(found, [50.0 + x + h.x0, 50.0 + y, 50.0 + x + h.x1, 50.0 + y + h.y1]);
    }
}

#[test]
fn the_escapement_turns_the_text_counter_clockwise() {
    let (h, _) = letter();
    assert_box(ink(&written("H", 900, &[], 0, &[])), [50.0 - h.y1, 50.0 + h.x0, 50.0, 50.0 + h.x1]);
}

#[test]
fn text_stays_upright_where_y_is_up() {
    let mirrored: [(Emr, &[i32]); 2] = [(SetMapMode, &[2]), (SetViewportOrgEx, &[0, 1000])];
    let (h, _) = letter();
    assert_box(ink(&written("H", 0, &mirrored, 0, &[])), [50.0 + h.x0, 50.0, 50.0 + h.x1, 50.0 + h.y1]);
}

#[test]
fn spacing_comes_from_the_record_or_the_font_and_can_move_the_position() {
    let (h, advance) = letter();
    let right = |picture: Picture| ink(&picture).x1 - h.x1;
    assert!((right(written("HH", 0, &[], 0, &[])) - 50.0 - advance).abs() < 1e-6);
    assert!((right(written("HH", 0, &[], 0, &[200, 200])) - 70.0).abs() < 1e-6);
    let from_position: [(Emr, &[i32]); 2] = [(SetTextAlign, &[BASELINE | 1]), (MoveToEx, &[100, 100])];
    assert!((right(written("H", 0, &from_position, 0, &[])) - 10.0).abs() < 1e-6);
}

#[test]
fn the_rectangle_is_made_opaque_and_clips() {
    let picture = written("HH", 0, &[(SetBkColor, &[BLUE])], 6, &[]);
    assert!(area_of(&picture, "black") > 1.0);
    assert_area(&picture, "blue", 60.0 - area_of(&picture, "black"));
}

#[test]
fn a_wmf_text_is_in_its_fonts_code_page() {
    // Cyrillic En, which has the shape of an H.
    let font = [-100, 0, 0, 0, 400, 0, 204 << 8, 0, 0, 0x6f4e, 0x656e, 0];
    let records = |letter| {
        let text = [1, letter, 500, 500];
        placeable(&[(Meta::CreateFontIndirect, &font), (Meta::SelectObject, &[0]), (Meta::TextOut, &text)])
    };
    let (cyrillic, latin) = (read(&records(0xcd)).unwrap(), read(&records(0x48)).unwrap());
    assert!((ink(&cyrillic).width() / ink(&latin).width() - 1.0).abs() < 0.05);
    assert_eq!(cyrillic.shapes[0].color(), Color::WHITE, "the background starts opaque");
    assert_noted(&cyrillic, "missing font \"None\"");
}

#[test]
fn a_stand_in_is_narrowed_to_the_spacing_of_the_missing_font() {
    let font = [vec![2, -100, 0, 0, 0, 400, 0, 0], utf16("Nowhere"), vec![0; 12]].concat();
    let picture = written("HH", 0, &[(ExtCreateFontIndirectW, &font), (SelectObject, &[2])], 0, &[50, 50]);
    let (h, advance) = letter();
    assert!((ink(&picture).width() - 5.0 - h.width() * 5.0 / advance).abs() < 1e-6);
}
