//! What all subcommands share: exit status, failure that loses nothing, and text as people save it.

use crate::support::Folder;

const SCRIPT: &str = "# Café plan\nlayer Étage\nrect 0 0 10 10\n\nline 4 -1 4 11\nfill 2 5 #ff0000 # left\nclean\n";
const COMPOSITION: &str = "$ Café\nobject Étiquette\ntx \"É\" 9\neo\n\nnew p\ngroup g\nmember m\nobject Étiquette\n\
    pivot 5 5\ncolor red\nem\neg\nplot g;\nep\n";

/// The same text, saved in other ways.
fn as_people_save(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16 LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16 BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16 without a mark", windows.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Windows-1252", windows.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("padding", text.replace('\n', "  \n\n  ").into()),
        ("upper case", text.to_uppercase().into()),
        ("Ctrl+Z at the end", format!("{windows}\x1a").into()),
        ("a blank line first", format!("\r\n{windows}").into()),
        ("no last line end", text.trim_end().into()),
    ]
}

#[test]
fn a_script_gives_the_same_however_it_is_saved() {
    let (folder, script) = (Folder::new(), format!("{SCRIPT}info\n"));
    let expected = folder.run_with_input(&["run", "-"], &script).ok().json();
    for (way, bytes) in as_people_save(&script) {
        folder.write("script.txt", &bytes);
        assert_eq!(folder.run(&["run", "script.txt"]).ok().json(), expected, "{way}");
        assert_eq!(folder.run_with_input(&["run", "-"], bytes).ok().json(), expected, "{way}, piped");
    }
}

#[test]
fn other_text_files_give_the_same_however_they_are_saved() {
    let folder = Folder::new();
    folder.write("clean.compose", COMPOSITION);
    for output in ["clean.mapsketch", "clean.geojson", "clean.svg", "clean.dxf"] {
        folder.script(SCRIPT, output);
    }
    for file in ["clean.compose", "clean.mapsketch", "clean.geojson", "clean.svg", "clean.dxf"] {
        let expected = folder.info(file);
        // These would change the strings and keys of JSON and XML.
        let is_allowed = |way: &str| {
            matches!(file, "clean.compose" | "clean.dxf") || !["upper case", "tabs", "no-break spaces"].contains(&way)
        };
        for (way, bytes) in as_people_save(&folder.read(file)).into_iter().filter(|(way, _)| is_allowed(way)) {
            folder.write("odd", bytes);
            assert_eq!(folder.info("odd"), expected, "{file}: {way}");
        }
    }
}

#[test]
fn paths_may_have_spaces_accents_and_upper_case_extensions() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("mes données")).unwrap();
    folder.write("mes données/plan é.TXT", format!("{SCRIPT}save \"mes données/n° 1 # 図.MAPSKETCH\""));
    folder.run(&["run", "mes données/plan é.TXT"]).ok();
    folder.run(&["convert", "mes données/n° 1 # 図.MAPSKETCH", "-o", "mes données/à voir.SVG"]).ok();
    assert!(folder.read("mes données/à voir.SVG").contains("<svg"));
}

#[test]
fn a_failed_command_leaves_the_output_and_its_folder_as_they_were() {
    let folder = Folder::new();
    folder.script(SCRIPT, "good.mapsketch");
    let saved = folder.read("good.mapsketch");
    folder.write("cut.mapsketch", &saved[..saved.len() / 2]);
    folder.write("bad.txt", format!("{SCRIPT}circle 0 0"));
    folder.write("bad.compose", COMPOSITION.replace("em\n", ""));
    let outputs = ["out.svg", "out.png", "out.compose"];
    outputs.iter().for_each(|output| folder.write(output, "precious"));
    let count_files = || std::fs::read_dir(folder.path("")).unwrap().count();
    let files_before = count_files();

    for (command, named) in [
        ("run bad.txt -o out.svg", "bad.txt: line 8"),
        ("run missing.txt -o out.svg", "missing.txt"),
        ("convert cut.mapsketch -o out.svg", "cut.mapsketch"),
        ("convert bad.compose -o out.compose", "bad.compose: line 12"),
        ("convert good.mapsketch -o out.compose", "out.compose"),
        ("convert good.mapsketch -o out.png --width-px 4000000000", "limit"),
        ("convert good.mapsketch -o nowhere/out.svg", "out.svg"),
        ("convert good.mapsketch -o out.docx", "out.docx"),
        ("compose bad.compose -o out.svg", "bad.compose"),
        ("flatten bad.txt -o out.svg", "bad.txt"),
        ("op union good.mapsketch cut.mapsketch -o out.svg", "cut.mapsketch"),
        ("check cut.mapsketch -o out.svg", "cut.mapsketch"),
        ("outline cut.mapsketch -o out.svg", "cut.mapsketch"),
        ("outline bad.txt -o out.svg", "bad.txt: line 2"),
        ("compare cut.mapsketch -o out.png", "cut.mapsketch"),
    ] {
        folder.run(&command.split(' ').collect::<Vec<_>>()).refused(&[named]);
        assert!(outputs.iter().all(|output| folder.read(output) == "precious"), "{command}");
        assert_eq!(count_files(), files_before, "{command}");
    }
}

#[test]
fn shared_options_go_anywhere_and_bad_values_name_their_cause() {
    let folder = Folder::new();
    folder.script("circle 0 0 10\nfill 0 0 red", "disc.mapsketch");
    folder.run(&["--tolerance", "1", "convert", "disc.mapsketch", "-o", "coarse.geojson"]).ok();
    folder.run(&["convert", "disc.mapsketch", "-o", "fine.geojson", "--tolerance=0.001"]).ok();
    assert!(10 * folder.read("coarse.geojson").len() < folder.read("fine.geojson").len());

    for (value, cause) in [("0,5", "decimal comma"), ("-1", "above zero"), ("nan", "a number")] {
        folder.run(&["info", "disc.mapsketch", "--tolerance", value]).refused(&["--tolerance", cause]);
    }
    folder.run(&["convert", "disc.mapsketch"]).refused(&["--output"]);
    folder.run(&["covert", "disc.mapsketch", "-o", "disc.svg"]).refused(&["convert"]);
}
