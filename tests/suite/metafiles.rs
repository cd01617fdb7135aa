//! Metafiles through the program: our own read back, ours in LibreOffice, and real ones.

use rayon::prelude::*;
use tiny_skia::Pixmap;

use crate::booleans::assert_valid_by_geos;
use crate::formats::PAINTED;
use crate::interchange::{INKED, mismatch, render, tool};
use crate::support::{Folder, WITHIN, assert_areas, corpus};

/// The one reference that is not drawn from the file's records. It shows, at 230 by 151 pixels, the
/// PDF that the file carries in a comment.
const BLURRED_REFERENCE: &str = "pulley.emf";

/// These have only bitmaps, or nothing at all.
const WITHOUT_SHAPES: [&str; 4] = ["blocks.emz", "empty.emf", "plus-thumbnail.emf", "title.wmf"];

/// The drawing with every colour opaque, as metafiles have them.
fn opaque_drawing(folder: &Folder, ink: &str) {
    let script = format!("{PAINTED}{ink}").replace("#eebb0080", "#eebb00").replace("#ff00ff80", "#ff00ff");
    folder.script(&script, "drawing.mapsketch");
}

/// Each file of the corpus with its class, and whether it has a reference picture.
fn real_files() -> Vec<(String, String, bool)> {
    let table = std::fs::read_to_string(corpus("metafiles/SOURCES.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    rows.map(|row| (row[0].to_owned(), row[6].to_owned(), row[8] != "none")).collect()
}

/// The width and height of what is not white, in pixels.
fn inked_size(folder: &Folder, file: &str) -> [u32; 2] {
    let picture = Pixmap::load_png(folder.path(file)).unwrap();
    let inked = (0..).zip(picture.pixels()).filter(|(_, c)| c.red().min(c.green()).min(c.blue()) < 200);
    let places: Vec<_> = inked.map(|(i, _)| [i % picture.width(), i / picture.width()]).collect();
    let along = |axis: usize| places.iter().map(move |place| place[axis]);
    [0, 1].map(|axis| along(axis).max().unwrap() - along(axis).min().unwrap() + 1)
}

#[test]
fn our_metafiles_read_back_with_the_same_areas() {
    let folder = Folder::new();
    opaque_drawing(&folder, INKED);
    let areas = |file| {
        folder.run(&["flatten", file, "-o", "flat.mapsketch"]).ok();
        folder.info("flat.mapsketch")
    };
    let expected = areas("drawing.mapsketch");
    for file in ["out.emf", "OUT.WMF"] {
        folder.run(&["convert", "drawing.mapsketch", "-o", file]).ok();
        assert_areas(&areas(file), &expected["area_by_color"], WITHIN);
    }
}

#[test]
fn a_metafile_cut_short_gives_a_warning_or_an_error() {
    let folder = Folder::new();
    folder.script(PAINTED, "whole.emf");
    let whole = std::fs::read(folder.path("whole.emf")).unwrap();
    folder.write("most.emf", &whole[..whole.len() - 50]);
    assert!(folder.run(&["convert", "most.emf", "-o", "most.svg"]).ok().stderr.contains("cut short at byte"));
    folder.write("little.emf", &whole[..130]);
    folder.run(&["convert", "little.emf", "-o", "little.svg"]).refused(&["little.emf", "cut short at byte 0x78"]);
}

#[test]
#[ignore = "needs the corpus, LibreOffice and Ghostscript"]
fn libreoffice_draws_our_metafiles_as_we_do_and_at_the_same_size() {
    let folder = Folder::new();
    opaque_drawing(&folder, INKED);
    folder.run(&["convert", "drawing.mapsketch", "-o", "ours.png"]).ok();
    for file in ["enhanced.emf", "placeable.wmf"] {
        folder.run(&["convert", "drawing.mapsketch", "-o", file]).ok();
    }
    let profile = format!("-env:UserInstallation=file://{}", folder.path("profile").display());
    tool(&folder, "soffice", &[&profile, "--headless", "--convert-to", "pdf", "enhanced.emf", "placeable.wmf"]).ok();
    for file in ["enhanced.pdf", "placeable.pdf"] {
        render(&folder, file, 16.0);
        let [width, height] = inked_size(&folder, "seen.png");
        assert!(width.abs_diff(60 * 16) <= 2 && height.abs_diff(40 * 16) <= 2, "{file}: {width} by {height}");
        assert_eq!(mismatch(&folder, "ours.png", "seen.png"), None, "{file}");
    }
}

#[test]
#[ignore = "needs the corpus, and Python with shapely"]
fn real_metafiles_flatten_to_valid_regions_that_do_not_overlap() {
    let (folder, files) = (Folder::new(), real_files());
    assert_eq!(files.len(), 104);
    std::fs::create_dir(folder.path("out")).unwrap();
    files.par_iter().for_each(|(name, ..)| {
        folder
            .run(&["flatten", &corpus(&format!("metafiles/files/{name}")), "-o", &format!("out/{name}.geojson")])
            .ok();
    });
    assert_valid_by_geos(&folder);
}

#[test]
#[ignore = "needs the corpus"]
fn real_metafiles_flatten_to_metafiles_that_pass_the_check() {
    let folder = Folder::new();
    real_files().par_iter().for_each(|(name, ..)| {
        for out in [format!("{name}.wmf"), format!("{name}.emf")] {
            folder.run(&["flatten", &corpus(&format!("metafiles/files/{name}")), "-o", &out]).ok();
            let is_empty = folder.run(&["check", &out]).ok().stderr.contains("nothing to check");
            assert_eq!(is_empty, WITHOUT_SHAPES.contains(&name.as_str()), "{out}");
        }
    });
}

#[test]
#[ignore = "needs the corpus, and Python with numpy and pillow"]
fn real_metafiles_look_like_their_references() {
    let mut files = real_files();
    files.retain(|(_, class, has_reference)| *has_reference && class != "bitmap");
    assert_eq!(files.len(), 65 + 10);
    let misses = |(name, ..): &(String, String, bool)| {
        let (folder, file) = (Folder::new(), corpus(&format!("metafiles/files/{name}")));
        let reference = corpus(&format!("metafiles/reference/{name}.png"));
        ["convert", "flatten"].map(|task| {
            folder.run(&[task, &file, "-o", "ours.png"]).ok();
            let share = mismatch(&folder, "ours.png", &reference).filter(|_| name != BLURRED_REFERENCE)?;
            Some(format!("{task} {name}: {share}"))
        })
    };
    let wrong: Vec<_> = files.par_iter().flat_map_iter(misses).flatten().collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
