//! The side bar's panels beside their reference pictures in `tests/pictures/panels`.
//!
//! egui's meshes are drawn in software, so this needs no display. After a change that was meant, run
//! it with `MAPSKETCH_RENEW_PICTURES=1` and look at the new pictures.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex};

use egui::epaint::{ImageData, Mesh, Primitive};
use egui::{Color32, ColorImage, Key, Modifiers, Pos2, Rect, Rgba, TextureId, TexturesDelta, pos2};
use egui_kittest::{Harness, TestRenderer};
use tiny_skia::{IntSize, Pixmap};

use super::harness::Driver;
use crate::app::editor::PanelId;
use crate::app::widgets::theme::Theme;

const WINDOW: [f32; 2] = [1024.0, 800.0];
const SIDE_BAR: Rect = Rect { min: pos2(732.0, 30.0), max: pos2(1024.0, 770.0) };
/// A channel may differ by this much, for rounding on other processors.
const SLACK: u8 = 24;
/// So many pixels may differ by more. One changed letter is about twice as many.
const MOST_WRONG: usize = 12;

/// Keeps the textures that egui would give to the graphics card.
#[derive(Clone, Default)]
struct Textures(Arc<Mutex<HashMap<TextureId, ColorImage>>>);

impl TestRenderer for Textures {
    fn handle_delta(&mut self, delta: &mut TexturesDelta) {
        let mut textures = self.0.lock().unwrap();
        for (id, changes) in delta.set.drain() {
            for change in changes {
                let ImageData::Color(image) = &change.image;
                let Some([left, top]) = change.pos else {
                    textures.insert(id, ColorImage::clone(image));
                    continue;
                };
                let whole = textures.get_mut(&id).unwrap();
                for (index, &pixel) in image.pixels.iter().enumerate() {
                    whole[(left + index % image.width(), top + index / image.width())] = pixel;
                }
            }
        }
        delta.clear();
    }
}

/// Blends as egui's own renderers do: premultiplied, on sRGB's numbers.
fn draw(target: &mut [Rgba], mesh: &Mesh, clip: Rect, texture: &ColorImage) {
    let unit = |color: Color32| {
        let [r, g, b, a] = color.to_normalized_gamma_f32();
        Rgba::from_rgba_premultiplied(r, g, b, a)
    };
    let area = |a: Pos2, b: Pos2, c: Pos2| (b - a).rot90().dot(c - a);
    for triangle in mesh.indices.chunks_exact(3) {
        let [a, b, c] = [0, 1, 2].map(|corner| mesh.vertices[triangle[corner] as usize]);
        let bounds = Rect::from_points(&[a.pos, b.pos, c.pos]).intersect(clip).intersect(SIDE_BAR);
        for y in bounds.min.y as usize..bounds.max.y.ceil() as usize {
            for x in bounds.min.x as usize..bounds.max.x.ceil() as usize {
                // Just off the middle, so that no pixel lies on the diagonal of a square.
                let at = pos2(x as f32 + 0.503, y as f32 + 0.507);
                let parts = [area(at, b.pos, c.pos), area(a.pos, at, c.pos), area(a.pos, b.pos, at)];
                let [u, v, w] = parts.map(|part| part / area(a.pos, b.pos, c.pos));
                if !(u >= 0.0 && v >= 0.0 && w >= 0.0 && bounds.contains(at)) {
                    continue;
                }
                let uv = a.uv.to_vec2() * u + b.uv.to_vec2() * v + c.uv.to_vec2() * w;
                let [column, row] =
                    [0, 1].map(|axis| ((uv[axis] * texture.size[axis] as f32) as usize).min(texture.size[axis] - 1));
                let color = (unit(a.color) * u + unit(b.color) * v + unit(c.color) * w) * unit(texture[(column, row)]);
                let pixel = &mut target
                    [(y - SIDE_BAR.min.y as usize) * SIDE_BAR.width() as usize + x - SIDE_BAR.min.x as usize];
                *pixel = color + *pixel * (1.0 - color.a());
            }
        }
    }
}

fn side_bar(driver: &Driver, textures: &Textures) -> Pixmap {
    let (mut pixels, textures) = (vec![Rgba::BLACK; SIDE_BAR.area() as usize], textures.0.lock().unwrap());
    for clipped in driver.harness.ctx.tessellate(driver.harness.output().shapes.clone(), 1.0) {
        if let Primitive::Mesh(mesh) = &clipped.primitive {
            draw(&mut pixels, mesh, clipped.clip_rect, &textures[&mesh.texture_id]);
        }
    }
    let bytes = pixels.iter().flat_map(Rgba::to_array).map(|channel| (channel * 255.0).round() as u8).collect();
    Pixmap::from_vec(bytes, IntSize::from_wh(SIDE_BAR.width() as u32, SIDE_BAR.height() as u32).unwrap()).unwrap()
}

#[test]
fn the_panels_look_as_their_reference_pictures_do() {
    let textures = Textures::default();
    let mut driver = Driver::build(Harness::builder().with_size(WINDOW).renderer(textures.clone()), None, None);
    let drawing =
        "page 100 80\nink navy 2\nrect 10 10 40 40\nfill 20 20 gold\nlayer top\ncircle 60 40 15\nfill 70 40 teal";
    driver.editor().set_document(crate::script::run(drawing).unwrap(), "Test".into(), None);
    driver.shortcut(Modifiers::COMMAND, Key::A);
    let mut changed = Vec::new();
    for (name, panel, theme) in [
        ("inspector", PanelId::Inspector, Theme::Light),
        ("inspector-dark", PanelId::Inspector, Theme::Dark),
        ("page", PanelId::Page, Theme::Light),
        ("compose", PanelId::Compose, Theme::Light),
        ("polygon", PanelId::Polygon, Theme::Light),
    ] {
        // With operands, the Polygon panel would show a spinner for as long as its preview takes.
        if panel == PanelId::Polygon {
            driver.editor().selection.clear();
        }
        (driver.editor().panel, driver.editor().preferences.theme) = (panel, theme);
        driver.harness.run_steps(20);
        let found = side_bar(&driver, &textures);
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/pictures/panels/{name}.png"));
        if std::env::var_os("MAPSKETCH_RENEW_PICTURES").is_some() {
            found.save_png(&file).unwrap();
        }
        let expected = Pixmap::load_png(&file).unwrap();
        let pairs = found.data().chunks(4).zip(expected.data().chunks(4));
        if pairs.filter(|(a, b)| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > SLACK)).count() > MOST_WRONG {
            changed.push(name);
        }
    }
    assert!(
        changed.is_empty(),
        "{changed:?} look different: if that is meant, run this test with MAPSKETCH_RENEW_PICTURES=1"
    );
}
