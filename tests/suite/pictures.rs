//! Our own examples, held against reference pictures. `MAPSKETCH_RENEW_PICTURES=1` writes those again.

use tiny_skia::Pixmap;

use crate::support::{Folder, project_file};

/// Examples without text, which would depend on the fonts that are installed.
const EXAMPLES: [&str; 6] =
    ["cartoon-cel.txt", "floor-plan.txt", "king.compose", "knot.txt", "monogram.txt", "wickerwork.txt"];
/// Finer chords may shift a border by a few levels of 255, but a lost face or a notch changes far more.
const LEVELS: u8 = 32;

#[test]
fn the_examples_look_as_they_did() {
    for example in EXAMPLES {
        let (folder, (name, kind)) = (Folder::new(), example.split_once('.').unwrap());
        let (source, verb) =
            (project_file(&format!("assets/{example}")), if kind == "txt" { "run" } else { "convert" });
        folder.run(&[verb, source.to_str().unwrap(), "-o", "found.png", "--width-px", "240"]).ok();
        let reference = project_file(&format!("tests/pictures/{name}.png"));
        if std::env::var_os("MAPSKETCH_RENEW_PICTURES").is_some() {
            std::fs::copy(folder.path("found.png"), &reference).unwrap();
        }
        let [found, expected] = [folder.path("found.png"), reference].map(|file| Pixmap::load_png(file).unwrap());
        assert_eq!((found.width(), found.height()), (expected.width(), expected.height()), "{name}");
        let differing = found.data().iter().zip(expected.data()).filter(|(a, b)| a.abs_diff(**b) > LEVELS).count();
        assert_eq!(differing, 0, "{name} differs from its reference picture");
    }
}
