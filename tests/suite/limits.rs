//! Each limit on input, with the address space capped at 2 GiB where the system can do that.

use std::fs::File;
use std::io::{BufWriter, Write};

use flate2::{Compression, write::GzEncoder};

use crate::support::{Folder, Run};

const MIB: usize = 1 << 20;
/// Every way to read the file `in`. The first three make it editable.
const READERS: [&str; 9] = [
    "info in",
    "convert in -o out.svg",
    "run import.txt",
    "flatten in -o out.svg",
    "op self-union in -o out.svg",
    "check in",
    "outline in -o out.svg",
    "compare in",
    "compose in",
];

fn capped_at(folder: &Folder, mebibytes: usize, command: &str) -> Run {
    let args: Vec<_> = command.split(' ').collect();
    let mut command = match cfg!(unix) {
        true => folder.command_after(&format!("ulimit -v {}", mebibytes * 1024), &args),
        false => folder.command(&args),
    };
    // Each thread reserves address space of its own.
    command.env("RAYON_NUM_THREADS", "2").output().unwrap().into()
}

fn capped(folder: &Folder, command: &str) -> Run {
    capped_at(folder, 2048, command)
}

/// A folder whose file `in` is made of these pieces, each so many times over.
fn holding<T: AsRef<[u8]>>(pieces: &[(T, usize)]) -> Folder {
    let folder = Folder::new();
    let mut file = BufWriter::new(File::create(folder.path("in")).unwrap());
    for (piece, times) in pieces {
        let batch = piece.as_ref().repeat(1000.min(*times));
        (0..times / 1000).for_each(|_| file.write_all(&batch).unwrap());
        file.write_all(&piece.as_ref().repeat(times % 1000)).unwrap();
    }
    folder.write("import.txt", "import in");
    folder
}

#[track_caller]
fn assert_refused(folder: &Folder, commands: &[&str], limit: &str) {
    folder.write("out.svg", "precious");
    for command in commands {
        capped(folder, command).refused(&["over the limit of", limit]);
        assert_eq!(folder.read("out.svg"), "precious", "{command}");
    }
}

fn svg(body: &str) -> String {
    format!("<svg width='100' height='100'>{body}</svg>")
}

fn dxf(blocks: &str, entities: &str) -> String {
    format!("0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF").replace(' ', "\n")
}

fn series(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap()
}

/// Groups that each place the one before so many times.
fn composition(levels: usize, copies: usize) -> String {
    let group =
        |n: usize| format!("group g{}\n{}eg\n", n + 1, series(copies, |m| format!("member m{m}\ngroup g{n}\nem\n")));
    let start = "object o\ncl 5 5 1\neo\nnew p\ngroup g0\nmember m\nobject o\nem\neg\n";
    format!("{start}{}plot g{levels};\nep\n", series(levels, group))
}

fn nested(levels: usize) -> [String; 4] {
    let block = |n: usize| format!("0 BLOCK 2 b{} 0 INSERT 2 b{n} 0 ENDBLK ", n + 1);
    let collection = r#"{"type": "GeometryCollection", "geometries": ["#;
    [
        svg(&format!("{}<rect width='1' height='1'/>{}", "<g opacity='.999'>".repeat(levels), "</g>".repeat(levels))),
        dxf(&format!("{}0 BLOCK 2 b0 0 CIRCLE 40 1 0 ENDBLK", series(levels, block)), &format!("0 INSERT 2 b{levels}")),
        collection.repeat(levels / 2)
            + r#"{"type": "LineString", "coordinates": [[0,0],[1,1]]}"#
            + &"]}".repeat(levels / 2),
        composition(levels, 1),
    ]
}

#[test]
fn the_size_of_a_file() {
    let folder = holding(&[("", 0)]);
    File::create(folder.path("in")).unwrap().set_len(512 * MIB as u64 + 1).unwrap();
    assert_refused(&folder, &[&READERS[..], &["run in"]].concat(), "bytes in a file");
    assert_refused(&holding(&[(gzip(&[b' '; MIB]), 5000)]), &READERS[..1], "bytes in an unpacked file");
}

#[test]
fn nesting() {
    for text in nested(97) {
        let folder = holding(&[(text, 1)]);
        assert_eq!(folder.info("in")["edges"], 1);
        // The operands are read on other threads, whose stacks are smaller.
        capped(&folder, "op union in in -o out.svg").ok();
    }
    for text in nested(140) {
        assert_refused(&holding(&[(text, 1)]), &READERS, "levels of nesting");
    }
    for text in nested(20_000) {
        assert_refused(&holding(&[(text, 1)]), &READERS[..1], "levels of nesting");
    }
    // What a reader ignores may be nested to any depth.
    let drawing = r#"{"format": "mapsketch", "version": 1, "tolerance": 0, "current_layer": 0, "layers": [], "x": "#;
    for start in [drawing, r#"{"type": "Feature", "x": "#] {
        capped(&holding(&[(start, 1), ("[", 100_000), ("]", 100_000), ("}", 1)]), "info in").ok();
    }
}

#[test]
fn small_files_that_expand() {
    let uses = |n: usize| format!("<g id='g{}'>{}</g>", n + 1, format!("<use href='#g{n}'/>").repeat(10));
    let (long, attributes) = ("h1v1".repeat(500), series(500, |n| format!("a{n}='' ")));
    let entity = format!("<!DOCTYPE svg [<!ENTITY e '{}'>]>", "x".repeat(50_000));
    let marker = format!(
        "<style>path {{ marker: url(#m) }}</style><marker id='m'><polyline points='{}'/></marker>",
        "0 0 ".repeat(9000)
    );
    for (text, limit) in [
        (svg(&format!("<g id='g0'/>{}", series(9, uses))), "elements in an SVG file"),
        (svg(&format!("<path id='g0' d='M0 0{long}'/>{}", series(4, uses))), "points in a drawing"),
        (svg(&format!("<g id='g0' {attributes}/>{}", series(4, uses))), "attributes in an SVG file"),
        (svg(&format!("<style>{}</style><g id='g0'/>{}", "a{b:c}".repeat(9000), series(5, uses))), "style selectors"),
        (svg(&format!("{marker}<path d='M0 0{long}'/>")), "points in a drawing"),
        (entity + &svg(&format!("<g id='{}'/>", "&e;".repeat(50_000))), "bytes in an unpacked file"),
        (svg(&format!("<text>{}</text>", "a".repeat(10_001))), "letters in a text"),
        (format!("object o\ntx \"{}\"\neo\n", "a".repeat(10_001)), "letters in a text"),
        (dxf("0 BLOCK 2 b 0 CIRCLE 40 1 0 ENDBLK", "0 INSERT 2 b 70 30000 71 30000"), "points in a drawing"),
        ("object o\npl 4000000000\n".into(), "points in a drawing"),
    ] {
        assert_refused(&holding(&[(text, 1)]), &READERS, limit);
    }
    assert_refused(&holding(&[(composition(30, 2), 1)]), &READERS[2..4], "members in a composition");
}

#[test]
fn coordinates() {
    let geojson = |x: &str| format!(r#"{{"type": "Polygon", "coordinates": [[[0,0], [{x},0], [0,{x}]]]}}"#);
    let folder = Folder::new();
    folder.script("line 0 0 777 0", "line.mapsketch");
    for text in [
        geojson("2e15"),
        svg("<path d='M0 0h2e15v1z'/>"),
        svg("<rect width='9' height='9' transform='scale(1e20)'/>"),
        dxf("", "0 CIRCLE 40 2e15"),
        dxf("0 BLOCK 2 b 0 CIRCLE 40 1e9 0 ENDBLK", "0 INSERT 2 b 41 1e9 42 1e9"),
        "object o\ncl 0 0 2e15\neo\n".into(),
        folder.read("line.mapsketch").replace("777.0", "2e15"),
    ] {
        assert_refused(&holding(&[(text, 1)]), &READERS, "for a coordinate");
    }
    for line in ["circle 0 0 2e15", "path M0 0h2e15", "ink red 2e15", "rect 0 0 1e9 1e9\ntransform 1e9 0 0 1e9 0 0"] {
        assert_refused(&holding(&[(line, 1)]), &["run in -o out.svg"], "for a coordinate");
    }
    let folder = holding(&[(geojson("5e14"), 1)]);
    READERS[..7].iter().for_each(|command| drop(capped(&folder, command).ok()));
    assert_refused(
        &folder,
        &["op inflate in --by 2e15 -o out.svg", "outline in --width 2e15 -o out.svg"],
        "coordinate",
    );
}

#[test]
fn dashes_pixels_and_chords() {
    let folder = holding(&[(svg("<circle cx='50' cy='50' r='40' stroke='red' stroke-dasharray='1e-6'/>"), 1)]);
    let exports = ["convert in -o out.png", "convert in -o out.dxf", "convert in -o out.hpgl", "convert in -o out.emf"];
    assert_refused(&folder, &[&exports[..], &[READERS[3], READERS[6], READERS[7]]].concat(), "dashes in a stroke");
    assert_refused(&folder, &["convert in -o out.png --width-px 10001"], "pixels in a picture");
    let lengths = "1 ".repeat(300_000);
    let feature = format!(r#"{{"type": "Feature", "properties": {{"stroke-dasharray": "{lengths}"}}}}"#);
    for (text, command) in [(feature, "info in"), (format!("dash {lengths}"), "run in")] {
        assert_refused(&holding(&[(text, 1)]), &[command], "1000 lengths in a dash pattern");
    }
    let circles = series(200, |n| format!("circle {} 0 1\n", 3 * n));
    assert_refused(&holding(&[(circles, 1)]), &["run in -o out.geojson --tolerance 1e-12"], "points in a drawing");
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_an_error_and_no_abort() {
    let folder = holding(&[("rect 0 0 1 1", 1)]);
    capped_at(&folder, 350, "run in -o out.png --width-px 9999").refused(&["the limit of the memory"]);
    assert!(!folder.path("out.png").exists());
}

#[test]
#[ignore = "writes files of hundreds of megabytes"]
fn large_files_past_a_limit() {
    let (polygon, entities) = (r#"{"type":"Polygon","coordinates":[["#, "0\nSECTION\n2\nENTITIES\n");
    let drawing = r#"{"format":"mapsketch","version":1,"layers":[{"map":{"points":["#;
    for (start, piece, times, end, limit) in [
        (polygon, "[0,0],", 5_000_000, "[0,0]]]}", "points in a drawing"),
        (polygon, "[],", 40_000_000, "[]]]}", "arrays in a GeoJSON file"),
        (r#"{"features":["#, "{},", 40_000_000, "{}]}", "objects in a GeoJSON file"),
        (drawing, "[0,0],", 33_000_000, "[0,0]]}}]}", "arrays in a .mapsketch file"),
        ("<svg><path d='M0 0", "h1", 40_000_000, "'/></svg>", "points in a drawing"),
        ("<svg>", "<g/>", 20_000_000, "</svg>", "elements in an SVG file"),
        ("<svg><!--", "=", 100_000_000, "--></svg>", "attributes in an SVG file"),
        (entities, "5\n0\n", 16_000_001, "0\nEOF", "groups in a DXF file"),
        (entities, "0\nX\n", 8_000_000, "0\nEOF", "points in a drawing"),
        ("AutoCAD Binary DXF\r\n\x1a\0\0\0SECTION\0", "\x05\0\0", 17_000_000, "", "groups in a DXF file"),
    ] {
        assert_refused(&holding(&[(start, 1), (piece, times), (end, 1)]), &READERS[..1], limit);
    }
    assert_refused(&holding(&[([0x80], 500 * MIB)]), &["info in", "run in"], "text file that is not UTF-8");
    let folder = holding(&[(polygon, 1), ("[0,0],[1,1],", 1_250_001), ("[0,1]]]}", 1)]);
    assert_refused(&folder, &READERS[..3], "points in a layer that can be edited");
    assert_refused(&folder, &READERS[6..8], "points to outline");
    let teeth = series(1000, |x| format!("{x} {}\n", 10 + x % 2));
    let comb = format!("pl 1002\n{teeth}999 0\n0 0");
    let folder =
        holding(&[(composition(12, 2).replace("cl 5 5 1", &comb).replace("new p", "new p\nwindow -1 -1 1000 20"), 1)]);
    assert_refused(&folder, &READERS[..1], "points in a layer that can be edited");
    for (command, piece) in [("line", " 0 0"), ("path M0 0", "h1")] {
        assert_refused(
            &holding(&[(command, 1), (piece, 20_000_000)]),
            &["run in", "outline in -o out.svg"],
            "one command",
        );
    }
    let strokes = series(1000, |n| format!("line 0 {n} 199 {n}\n"));
    let folder = holding(&[("dash 0.0005\n", 1), (&strokes, 1)]);
    assert_refused(&folder, &["run in -o out.dxf", "run in -o out.png"], "points in a drawing");
}

#[test]
#[ignore = "takes a minute, and nearly 2 GiB"]
fn large_files_within_the_limits() {
    let zigzag = |points: usize| {
        let teeth = series(points - 10, |x| format!("[{x},{}],", 10 + x % 2));
        holding(&[(r#"{"type":"Polygon","coordinates":[["#, 1), (&teeth, 1), (&format!("[{points},0],[0,0]]]}}"), 1)])
    };
    capped(&zigzag(5_000_000), "op self-union in -o out.geojson").ok();
    capped(&zigzag(2_500_000), "convert in -o out.svg").ok();
    for (start, piece, times, end) in [
        (&br#"{"type":"Feature","properties":{"fill":["#[..], &b"0,"[..], 50 * MIB, &b"0]}}"[..]),
        (b"<svg>", b"<g/>", 999_999, b"</svg>"),
        (b"<svg><!--", b"\x80", 255 * MIB, b"--></svg>"),
        (b"0\nSECTION\n2\nENTITIES\n", b"5\n0\n", 15_999_990, b"0\nEOF"),
    ] {
        capped(&holding(&[(start, 1), (piece, times), (end, 1)]), "info in").ok();
    }
    capped(&holding(&[(gzip(b"<svg/>"), 1), (gzip(&[b' '; MIB]), 255)]), "info in").ok();
    capped(&holding(&[("circle 0 0 1", 1)]), "run in -o out.png --width-px 9999").ok();
}
