//! What goes to cutters, plotters and embroidery machines, as other programs read it.

use serde_json::json;

use crate::interchange::tool;
use crate::support::{Folder, Run, corpus, project_file};

#[track_caller]
fn peer(folder: &Folder, args: &[&str]) -> Run {
    let script = project_file("tests/oracles/machine_peer.py");
    tool(folder, "python3", &[&[script.to_str().unwrap()], args].concat())
}

/// The real laser files that are whole: three are only pieces of an SVG.
fn laser_files() -> Vec<String> {
    let files =
        std::fs::read_dir(corpus("real/laser")).unwrap().map(|entry| entry.unwrap().path().display().to_string());
    files.filter(|file| !file.contains("-fragment")).collect()
}

#[test]
#[ignore = "needs the corpus, ezdxf, svgelements and shapely"]
fn real_laser_files_lose_no_line_and_their_kerf_is_that_of_geos() {
    let (folder, mut faults) = (Folder::new(), Vec::new());
    for file in laser_files() {
        // Headers are often wrong about units, so both readings take the numbers as they are.
        folder.run(&["cut", &file, "--units", "mm", "-o", "cut.dxf"]).ok();
        folder.run(&["cut", &file, "--units", "mm", "--kerf", "0.2", "-o", "moved.dxf"]).ok();
        for args in [&["lines", &file, "cut.dxf"][..], &["kerf", "cut.dxf", "moved.dxf", "0.2"]] {
            let run = peer(&folder, args);
            if run.status != Some(0) {
                faults.push(format!("{file}: {}", run.stderr));
            }
        }
    }
    assert_eq!(faults, Vec::<String>::new());
}

#[test]
#[ignore = "needs the corpus"]
fn real_laser_files_have_no_open_outlines() {
    let folder = Folder::new();
    for file in laser_files() {
        let report = folder.run(&["check", &file, "--json"]).stdout;
        assert!(!report.contains(r#""open""#), "{file}: {report}");
    }
}

#[test]
#[ignore = "needs pygcode and ezdxf"]
fn pygcode_reads_the_paths_that_were_planned() {
    let folder = Folder::new();
    folder.script("rect 1 1 60 40 4\ncircle 20 20 8\nink blue\nbezier 35 10 60 10 30 35 55 35", "part.mapsketch");
    for (task, options, machine) in
        [("cut", &["--kerf", "0.3", "--tabs", "3"][..], &["--power", "50"][..]), ("plot", &[], &[])]
    {
        folder.run(&[&[task, "part.mapsketch", "-o", "out.dxf"], options].concat()).ok();
        folder.run(&[&[task, "part.mapsketch", "-o", "out.gcode"], options, machine].concat()).ok();
        peer(&folder, &["gcode", "out.dxf", "out.gcode"]).ok();
    }
}

#[test]
#[ignore = "needs pyembroidery"]
fn pyembroidery_reads_the_same_design_from_all_four_formats() {
    let folder = Folder::new();
    let script =
        "ink navy 2\ncircle 20 20 15\nfill 20 20 gold\nink none\nrect 70 0 12 50\nfill 75 5 gold\ntext 0 45 12 Sew";
    folder.script(&script.replace("\ntext", "\nink red\ntext"), "badge.mapsketch");
    let files = ["out.dst", "out.pes", "out.jef", "out.exp"];
    let reports = files.map(|file| folder.run(&["stitch", "badge.mapsketch", "-o", file, "--json"]).ok().json());
    let ours = &reports[0];
    assert_eq!(ours["threads"].as_array().map(Vec::len), Some(3));
    let wanted = json!({"stitches": ours["stitches"], "stops": 2, "trims": ours["trims"], "size": ours["size"]});
    assert_eq!(peer(&folder, &[&["stitches"], &files[..]].concat()).ok().json(), wanted);
}

#[test]
#[ignore = "needs the corpus and pyembroidery"]
fn the_thread_of_real_pictures_lies_on_their_paint() {
    let folder = Folder::new();
    let program = format!("MAPSKETCH={}", env!("CARGO_BIN_EXE_mapsketch"));
    let run = tool(&folder, "env", &[&program, "python3", &corpus("tools/judge-stitches"), &corpus("real/flat-art")]);
    assert_eq!(run.status, Some(0), "{}{}", run.stdout, run.stderr);
}

#[test]
fn a_design_that_does_not_fit_its_hoop_is_refused_with_both_sizes() {
    let folder = Folder::new();
    folder.script("ink none\nrect 0 0 60 20\nfill 5 5 red", "bar.mapsketch");
    folder
        .run(&["stitch", "bar.mapsketch", "--pull", "0", "--hoop", "50x50", "-o", "bar.dst"])
        .refused(&["60 x 20 mm", "50 x 50 mm"]);
    assert!(!folder.path("bar.dst").exists());
}

#[test]
fn a_laser_gets_no_default_power() {
    let folder = Folder::new();
    folder.script("rect 0 0 60 20", "plate.mapsketch");
    folder.run(&["cut", "plate.mapsketch", "-o", "plate.nc"]).refused(&["--power"]);
    assert!(!folder.path("plate.nc").exists());
}

#[test]
fn a_plot_joins_its_lines_and_leaves_out_what_paint_hides() {
    let folder = Folder::new();
    let lines = r#"<g stroke="black" fill="none"><path d="M0 5H8M20 5H8"/><path d="M20 5V9"/></g>"#;
    let mask = r#"<rect x="5" width="10" height="10" fill="white"/>"#;
    folder.write("a.svg", format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="20mm" height="10mm" viewBox="0 0 20 10">{lines}{mask}</svg>"#));
    folder.run(&["plot", "a.svg", "-o", "a.hpgl"]).ok();
    let plot = "IN;PA;PC1,0,0,0;PU;SP1;PU0,200;PD200,200;PU600,200;PD800,200,800,40;PU;SP0;";
    assert_eq!(folder.read("a.hpgl").replace('\n', ""), plot);
}
