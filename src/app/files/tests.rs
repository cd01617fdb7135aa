//! Opening, saving and recovering, through the whole editor.

use std::path::Path;

use egui::{Key, Modifiers};

use super::examples::EXAMPLES;
use crate::app::harness::Driver;
use crate::app::widgets::Unit;
use crate::document::{Command, Info};

fn draw_a_box(driver: &mut Driver) {
    driver.key(Key::R);
    driver.drag(&[(20.0, 20.0), (70.0, 50.0)]);
}

fn draw_a_circle() -> Command {
    Command::Draw { paths: vec![crate::geometry::Path::circle((20.0, 20.0).into(), 5.0)], ink: None }
}

fn faces_in(file: &Path) -> usize {
    Info::of(&super::read(file).unwrap().0).unwrap().faces
}

fn choose(driver: &mut Driver, file: &Path) {
    driver.enter("File name", file.to_str().unwrap());
}

/// The drawings that are kept against a crash.
fn copies(home: &Path) -> usize {
    let files = std::fs::read_dir(home.join("recovery")).into_iter().flatten().flatten();
    files.filter(|file| file.path().extension().is_some_and(|extension| extension == "mapsketch")).count()
}

#[test]
fn a_file_that_is_not_there_yet_is_where_save_writes() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("né ici.mapsketch");
    let mut driver = Driver::start(None, Some(file.clone()));
    draw_a_box(&mut driver);
    assert!(driver.editor().is_modified());
    driver.shortcut(Modifiers::COMMAND, Key::S);
    assert!(!driver.editor().is_modified());
    assert_eq!(faces_in(&file), 1);
    assert_eq!(Driver::start(None, Some(file)).info().faces, 1);
}

#[test]
fn our_own_dialog_adds_the_extension_and_asks_before_replacing() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("plan.mapsketch");
    std::fs::write(&file, "older").unwrap();
    let mut driver = Driver::new();
    draw_a_box(&mut driver);
    driver.shortcut(Modifiers::COMMAND, Key::S);
    choose(&mut driver, &folder.path().join("plan"));
    assert_eq!(std::fs::read(&file).unwrap(), b"older");
    driver.press("Replace");
    assert_eq!(faces_in(&file), 1);

    driver.shortcut(Modifiers::COMMAND, Key::N);
    assert_eq!(driver.info().faces, 0);
    driver.shortcut(Modifiers::COMMAND, Key::O);
    driver.press("plan.mapsketch");
    driver.press("Open this");
    assert_eq!(driver.info().faces, 1);
}

#[test]
fn unsaved_work_is_never_dropped_without_asking() {
    let folder = tempfile::tempdir().unwrap();
    let mut driver = Driver::start(None, Some(folder.path().join("missing/a.mapsketch")));
    draw_a_box(&mut driver);
    driver.shortcut(Modifiers::COMMAND, Key::N);
    driver.press("Cancel");
    assert_eq!(driver.info().faces, 1);

    driver.shortcut(Modifiers::COMMAND, Key::Q);
    driver.press("Save");
    assert!(driver.shows("a.mapsketch") && driver.editor().is_modified() && !driver.editor().quitting);
    driver.shortcut(Modifiers::COMMAND, Key::Q);
    driver.press("Don't save");
    assert!(driver.editor().quitting);
}

#[test]
fn a_file_that_cannot_be_read_is_named_and_never_saved_over() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("broken.mapsketch");
    std::fs::write(&file, "{ not a drawing").unwrap();
    let mut driver = Driver::start(None, Some(file));
    assert!(driver.shows("broken.mapsketch"));
    assert_eq!(driver.editor().file, None);
}

#[test]
fn dropped_pictures_open_or_go_under_the_drawing() {
    let folder = tempfile::tempdir().unwrap();
    let (picture, photo) = (folder.path().join("a.geojson"), folder.path().join("photo.PNG"));
    std::fs::write(&picture, r#"{"type": "Polygon", "coordinates": [[[0,0],[9,0],[9,9],[0,0]]]}"#).unwrap();
    image::RgbImage::new(40, 10).save_with_format(&photo, image::ImageFormat::Png).unwrap();
    let mut driver = Driver::new();
    for file in [picture, photo] {
        crate::app::dialogs::take_dropped(driver.editor(), file);
        driver.settle();
    }
    driver.press("Put it under the drawing");
    assert_eq!((driver.info().faces, driver.editor().file.clone()), (1, None));
    driver.enter("Picture width", "80");
    let place = driver.editor().document.settings().backdrop.as_ref().unwrap().place;
    assert!((place.width() - 80.0).abs() + (place.height() - 20.0).abs() < 1e-9, "{place:?}");
}

#[test]
fn what_joins_the_drawing_brings_it_back_into_view() {
    let folder = tempfile::tempdir().unwrap();
    let (drawing, photo) = (folder.path().join("a.mapsketch"), folder.path().join("photo.png"));
    super::store(&drawing, &crate::script::run("rect 10 10 20 20").unwrap()).unwrap();
    image::RgbImage::new(40, 10).save(&photo).unwrap();
    let mut driver = Driver::new();
    for (add, file) in [(crate::app::dialogs::import_file as fn(&mut _, _), drawing), (super::set_backdrop, photo)] {
        driver.shortcut(Modifiers::COMMAND, Key::K);
        assert!(driver.editor().canvas_view.is_some());
        add(driver.editor(), file);
        driver.settle();
        assert!(driver.editor().canvas_view.is_none());
    }
    let editor = driver.editor();
    let place = editor.document.settings().backdrop.as_ref().unwrap().place;
    assert!(place.center().distance((20.0, 20.0).into()) < 1.0, "{place:?}");
}

#[test]
fn a_copy_is_offered_only_once_its_run_is_gone() {
    let home = tempfile::tempdir().unwrap();
    let (start, file) = (|file| Driver::start(Some(home.path().into()), file), home.path().join("kept.mapsketch"));
    let mut first = start(Some(file.clone()));
    draw_a_box(&mut first);
    first.wait_until(|_| copies(home.path()) == 1);
    assert!(!start(None).shows("Recover"));
    drop(first);

    let mut second = start(None);
    second.press("Recover");
    assert!(second.info().faces == 1 && second.editor().is_modified() && copies(home.path()) == 1);
    second.shortcut(Modifiers::COMMAND, Key::S);
    assert_eq!((faces_in(&file), copies(home.path())), (1, 0));
}

#[test]
fn a_panic_leaves_a_recovery_file() {
    struct Faulty;
    impl crate::app::editor::dialog::Dialog for Faulty {
        fn title(&self) -> String {
            "Faulty".into()
        }
        fn ui(
            &mut self,
            _: &mut egui::Ui,
            editor: &mut crate::app::editor::Editor,
        ) -> crate::app::editor::dialog::Flow {
            editor.apply(draw_a_circle());
            panic!("a bug, just after an edit");
        }
    }
    let home = tempfile::tempdir().unwrap();
    let crashed = std::panic::catch_unwind(|| {
        let mut driver = Driver::start(Some(home.path().into()), None);
        driver.editor().open_dialog(Faulty);
        driver.settle();
    });
    assert!(crashed.is_err());
    let mut driver = Driver::start(Some(home.path().into()), None);
    driver.press("Recover");
    assert_eq!(driver.info().faces, 1);
}

#[test]
fn a_panic_between_frames_or_during_a_job_leaves_a_recovery_file() {
    let home = tempfile::tempdir().unwrap();
    let crashed = std::panic::catch_unwind(|| {
        let mut driver = Driver::start(Some(home.path().into()), None);
        driver.editor().apply(draw_a_circle());
        let until_cancelled = |_: &mut _| -> crate::base::Result<()> {
            loop {
                crate::base::progress::stage("pondering")?;
                std::thread::sleep(std::time::Duration::from_millis(5));
            }
        };
        driver.editor().hand_over("Pondering", until_cancelled, |_, _| {});
        panic!("a bug, while a job has the document");
    });
    assert!(crashed.is_err());
    let mut driver = Driver::start(Some(home.path().into()), None);
    driver.press("Recover");
    assert_eq!(driver.info().faces, 1);
}

#[test]
fn a_command_that_panics_on_either_thread_is_taken_back_and_the_work_is_kept() {
    let home = tempfile::tempdir().unwrap();
    let mut driver = Driver::start(Some(home.path().into()), None);
    draw_a_box(&mut driver);
    let (faulty, before) = (Command::Batch(vec![draw_a_circle(), Command::Panic]), driver.info());
    assert_eq!(driver.editor().apply(faulty.clone()), None);
    driver.editor().apply_long("Failing", faulty);
    driver.settle();
    assert!(driver.shows("A bug in mapsketch") && driver.info() == before);
    driver.editor().map().validate().unwrap();
    driver.wait_until(|_| copies(home.path()) == 1);
    drop(driver);

    let mut driver = Driver::start(Some(home.path().into()), None);
    driver.press("Recover");
    assert_eq!(driver.info().faces, 1);
}

#[test]
fn a_save_that_fails_says_why_and_harms_nothing() {
    let home = tempfile::tempdir().unwrap();
    let file = home.path().join("kept.mapsketch");
    let mut driver = Driver::start(Some(home.path().into()), Some(file.clone()));
    driver.shortcut(Modifiers::COMMAND, Key::S);
    let (bytes, writable) = (std::fs::read(&file).unwrap(), std::fs::metadata(&file).unwrap().permissions());
    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    std::fs::set_permissions(&file, read_only).unwrap();
    draw_a_box(&mut driver);
    let full_disk = cfg!(target_os = "linux").then(|| ("/dev/full".into(), "full"));
    for (target, named) in
        [(file.clone(), "read-only"), (file.join("under.mapsketch"), "under")].into_iter().chain(full_disk)
    {
        driver.editor().file = Some(target);
        driver.shortcut(Modifiers::COMMAND, Key::S);
        let said = driver.editor().messages.texts().pop().unwrap().to_owned();
        assert!(said.contains(named) && said.contains("cannot write") && driver.editor().is_modified(), "{said}");
    }
    assert_eq!(std::fs::read(&file).unwrap(), bytes);
    driver.wait_until(|_| copies(home.path()) == 1);
    std::fs::set_permissions(&file, writable).unwrap();
}

#[test]
fn a_name_of_no_known_format_gets_a_drawing_and_that_of_a_picture_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    for (name, warns) in [("plan", false), ("plan.bak", false), ("plan.svg", true)] {
        let mut driver = Driver::start(None, Some(folder.path().join(name)));
        draw_a_box(&mut driver);
        driver.shortcut(Modifiers::COMMAND, Key::S);
        assert_eq!(
            (driver.shows("cannot hold all"), super::read(&folder.path().join(name)).unwrap().2),
            (warns, !warns)
        );
    }
}

#[test]
fn a_save_with_a_warning_holds_up_quitting() {
    let folder = tempfile::tempdir().unwrap();
    for (name, quits) in [("plan.svg", false), ("plan.mapsketch", true)] {
        let mut driver = Driver::start(None, Some(folder.path().join(name)));
        draw_a_box(&mut driver);
        driver.shortcut(Modifiers::COMMAND, Key::Q);
        driver.press("Save");
        assert!(folder.path().join(name).exists() && !driver.editor().is_modified());
        assert_eq!((driver.editor().quitting, driver.shows("cannot hold all")), (quits, !quits));
    }
}

#[test]
fn settings_are_remembered_and_nonsense_is_ignored() {
    let home = tempfile::tempdir().unwrap();
    let (start, settings) = (|| Driver::start(Some(home.path().into()), None), home.path().join("settings.json"));
    let mut driver = start();
    driver.press("Page");
    driver.press("Inches");
    driver.wait_until(|_| std::fs::read_to_string(&settings).is_ok_and(|text| text.contains("inches")));
    assert_eq!(start().editor().preferences.unit, Unit::INCHES);
    std::fs::write(&settings, r#"{"grid": true, "grid_step": 0}"#).unwrap();
    assert_eq!(start().editor().preferences.grid_step, 5.0);
}

#[test]
fn every_example_opens_with_paint() {
    let mut driver = Driver::new();
    for (name, _) in EXAMPLES {
        driver.press("File");
        driver.press("Examples");
        driver.press(name);
        assert_eq!(driver.editor().name, *name);
        assert!(driver.info().area_by_color.len() > 1, "{name}");
    }
}

#[test]
fn saving_over_a_file_that_changed_on_disk_asks_first() {
    let folder = tempfile::tempdir().unwrap();
    let (file, other) = (folder.path().join("plan.mapsketch"), folder.path().join("mine.mapsketch"));
    let write_theirs = |script| drop(super::store(&file, &crate::script::run(script).unwrap()).unwrap());
    write_theirs("line 0 0 1 1");
    let mut driver = Driver::start(None, Some(file.clone()));
    driver.editor().apply(draw_a_circle());
    driver.shortcut(Modifiers::COMMAND, Key::S);
    assert_eq!(faces_in(&file), 1);

    write_theirs("circle 0 0 1\ncircle 0 0 2\ncircle 0 0 3");
    driver.shortcut(Modifiers::COMMAND, Key::S);
    driver.press("Cancel");
    assert_eq!(faces_in(&file), 3);
    driver.shortcut(Modifiers::COMMAND, Key::S);
    driver.press("Replace");
    assert_eq!(faces_in(&file), 1);

    write_theirs("circle 0 0 1\ncircle 0 0 2");
    driver.shortcut(Modifiers::COMMAND, Key::S);
    driver.key(Key::Enter);
    choose(&mut driver, &other);
    assert_eq!((faces_in(&file), faces_in(&other)), (2, 1));
}

#[test]
fn a_recovered_drawing_knows_that_its_file_changed_meanwhile() {
    let home = tempfile::tempdir().unwrap();
    let file = home.path().join("plan.mapsketch");
    let mut first = Driver::start(Some(home.path().into()), Some(file.clone()));
    draw_a_box(&mut first);
    first.wait_until(|_| copies(home.path()) == 1);
    drop(first);
    std::fs::write(&file, "newer").unwrap();
    let mut second = Driver::start(Some(home.path().into()), None);
    second.press("Recover");
    second.shortcut(Modifiers::COMMAND, Key::S);
    assert!(second.shows("Another program") && std::fs::read(&file).unwrap() == b"newer");
}
