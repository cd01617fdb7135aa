//! The union of shapes with curves, beside linesweeper and Skia's path operations, with the areas checked.
//!
//! `cargo bench --features internals --bench curves`. It needs `pip install skia-pathops`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use kurbo::{BezPath, Point, Shape};
use mapsketch::internals::Outlines;
use usvg::tiny_skia_path::PathSegment;

/// Each time is the best of so many runs.
const RUNS: usize = 3;
/// How far the areas may differ, as a share of ours. Skia works in `f32`.
const SLACK: f64 = 1e-3;

/// 3,000 letters, set so tightly that their serifs run together.
fn page_of_text() -> String {
    let (mut rng, words) = (fastrand::Rng::with_seed(1), ["sphinx", "of", "black", "quartz", "judge", "my", "vow"]);
    let mut row = |index: u32| {
        let text: Vec<&str> = (0..30).filter_map(|_| rng.choice(words)).collect();
        format!(r#"<text x="10" y="{}">{}</text>"#, 20 + 24 * index, &text.join(" ")[..75])
    };
    let rows: String = (0..40).map(&mut row).collect();
    let style = r#"font-family="DejaVu Serif" font-size="20" letter-spacing="-1.5""#;
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="1000" height="1000" {style}>{rows}</svg>"#)
}

/// Adds the filled shapes of a group as closed paths, each turned so that its area is positive.
fn add_shapes(group: &usvg::Group, shapes: &mut Vec<BezPath>) {
    for node in group.children() {
        match node {
            usvg::Node::Group(inner) => add_shapes(inner, shapes),
            usvg::Node::Text(text) => add_shapes(text.flattened(), shapes),
            usvg::Node::Path(path) if path.fill().is_some() => {
                let placed = path.data().clone().transform(path.abs_transform()).expect("the path is finite");
                let shape = closed(placed.segments());
                shapes.push(if shape.area() < 0.0 { shape.reverse_subpaths() } else { shape });
            }
            _ => {}
        }
    }
}

fn closed(segments: impl Iterator<Item = PathSegment>) -> BezPath {
    let point = |p: usvg::tiny_skia_path::Point| Point::new(p.x.into(), p.y.into());
    let mut path = BezPath::new();
    for segment in segments {
        match segment {
            PathSegment::MoveTo(p) => {
                if !path.elements().is_empty() {
                    path.close_path();
                }
                path.move_to(point(p));
            }
            PathSegment::LineTo(p) => path.line_to(point(p)),
            PathSegment::QuadTo(c, p) => path.quad_to(point(c), point(p)),
            PathSegment::CubicTo(c, d, p) => path.curve_to(point(c), point(d), point(p)),
            PathSegment::Close => {}
        }
    }
    path.close_path();
    path
}

/// One line of path data for each filled shape of an SVG file.
fn path_data(svg: &str) -> String {
    let mut fonts = usvg::fontdb::Database::new();
    fonts.load_font_data(dejavu::serif::regular().to_vec());
    let resolvers = usvg::Resolvers { font: &usvg::FontdbResolver::new(|| fonts), ..Default::default() };
    let mut shapes = Vec::new();
    add_shapes(
        usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).expect("it is SVG").root(),
        &mut shapes,
    );
    shapes.iter().map(|shape| shape.to_svg() + "\n").collect()
}

/// The best time in milliseconds, and the area.
fn time_ours(shapes: &Outlines) -> (f64, f64) {
    let run = |_| {
        let start = Instant::now();
        let union = shapes.union().expect("the union works");
        (start.elapsed().as_secs_f64() * 1e3, union.area())
    };
    (0..RUNS).map(run).min_by(|p, q| p.0.total_cmp(&q.0)).expect("there is a run")
}

/// The same, as a peer's program tells them.
fn time_peer(command: &mut Command, file: &Path) -> (f64, f64) {
    let output = command.arg(file).arg(RUNS.to_string()).output().expect("the peer starts");
    let numbers: Vec<f64> = String::from_utf8_lossy(&output.stdout).split_whitespace().flat_map(str::parse).collect();
    let [taken, area] = numbers[..] else { panic!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)) };
    (taken, area)
}

fn main() {
    let corpus: PathBuf = std::env::var_os("MAPSKETCH_CORPUS").expect("MAPSKETCH_CORPUS names the real files").into();
    let tiger = std::fs::read_to_string(corpus.join("svg").join("tiger.svg")).expect("the corpus has the tiger");
    let peers = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches").join("peers");
    let (folder, one_thread) = (tempfile::tempdir(), rayon::ThreadPoolBuilder::new().num_threads(1).build());
    let (folder, one_thread) = (folder.expect("a folder is made"), one_thread.expect("a thread starts"));
    println!(
        "| Workload | mapsketch | One thread | linesweeper | Skia | Ratio | One thread |\n|{}",
        " --- |".repeat(7)
    );
    for (name, svg) in [("text", page_of_text()), ("tiger", tiger)] {
        let (data, file) = (path_data(&svg), folder.path().join(name));
        std::fs::write(&file, &data).expect("the file is written");
        let shapes = Outlines::new(data.lines()).expect("it is path data");
        let ((all, area), alone) = (time_ours(&shapes), one_thread.install(|| time_ours(&shapes)).0);
        let mut cargo = Command::new(env!("CARGO"));
        // The repository holds one `Cargo.toml`, so that `cargo install --git` needs no package's name.
        let package = peers.join("linesweeper");
        std::fs::copy(package.join("manifest.toml"), package.join("Cargo.toml")).expect("the peer has a manifest");
        cargo.args(["run", "--release", "--quiet", "--"]).current_dir(package);
        let results =
            [time_peer(&mut cargo, &file), time_peer(Command::new("python3").arg(peers.join("skia.py")), &file)];
        for (_, theirs) in results {
            assert!((theirs - area).abs() <= SLACK * area, "{name}: our area is {area}, and a peer's {theirs}");
        }
        let [sweep, skia] = results.map(|(taken, _)| taken);
        let (ratio, alone_ratio) = (all / sweep.min(skia), alone / sweep.min(skia));
        println!("| {name} | {all:.1} | {alone:.1} | {sweep:.1} | {skia:.1} | {ratio:.2} | {alone_ratio:.2} |");
    }
}
