//! PDF and PostScript in, on files written here.

use std::f64::consts::PI;
use std::fmt::Write;
use std::time::Duration;

use super::{POINT, postscript};
use crate::base::Result;
use crate::formats::{OffPage, ReadOptions};
use crate::geometry::{Path, Point, Segment};
use crate::picture::{Color, Picture};

/// A page of 100 by 50 mm whose content is in millimetres. The further objects are numbered from 5.
fn file(catalog: &str, page: &str, content: &str, objects: &[String]) -> Vec<u8> {
    let first = [
        format!("<</Type/Catalog/Pages 2 0 R {catalog}>>"),
        "<</Type/Pages/Kids[3 0 R]/Count 1>>".into(),
        format!("<</Type/Page/Parent 2 0 R/MediaBox[0 0 {} {}]/Contents 4 0 R {page}>>", 100.0 / POINT, 50.0 / POINT),
        stream("", &format!("{0} 0 0 {0} 0 0 cm {content}", 1.0 / POINT)),
    ];
    let mut text = String::from("%PDF-1.7\n");
    for (number, object) in (1..).zip(first.iter().chain(objects)) {
        writeln!(text, "{number} 0 obj {object} endobj").unwrap();
    }
    (text + "trailer <</Root 1 0 R>>\n%%EOF\n").into_bytes()
}

fn stream(keys: &str, content: &str) -> String {
    format!("<<{keys}/Length {}>> stream\n{content}\nendstream", content.len())
}

fn form(keys: &str, content: &str) -> String {
    stream(&format!("/Subtype/Form/BBox[0 0 100 50]{keys}"), content)
}

fn read(bytes: &[u8]) -> Result<Picture> {
    super::read(bytes, &ReadOptions::default())
}

fn picture(resources: &str, content: &str, objects: &[String]) -> Picture {
    read(&file("", &format!("/Resources<<{resources}>>"), content, objects)).unwrap()
}

#[track_caller]
fn assert_areas(mut picture: Picture, expected: &[(&str, f64)]) {
    picture.drop_hidden_layers();
    let paint = picture.flatten(0.001).unwrap().0;
    let area = |color: Option<&str>| -> f64 {
        let regions = paint.regions().iter().filter(|region| color.is_none_or(|c| region.color().to_string() == c));
        regions.map(|region| region.area()).sum()
    };
    for &(color, wanted) in expected {
        assert!((area(Some(color)) - wanted).abs() < 1e-3 * wanted, "{color}: {}", area(Some(color)));
    }
    assert!((area(None) - expected.iter().map(|part| part.1).sum::<f64>()).abs() < 1e-3 * area(None));
}

fn layers(picture: &Picture) -> Vec<(&str, bool)> {
    picture.shapes.iter().map(|shape| picture.layer_of(shape)).map(|layer| (&*layer.name, layer.visible)).collect()
}

#[test]
fn a_page_is_cropped_turned_and_scaled_by_its_own_keys() {
    let page = format!("/CropBox[{0} 0 {1} {0}]/Rotate 90/UserUnit 2", 20.0 / POINT, 60.0 / POINT);
    let picture = read(&file("", &page, "20 0 10 5 re f", &[])).unwrap();
    let [page, bounds] = [picture.page, picture.bounds()].map(|rect| rect.unwrap().round());
    assert_eq!([page.x1, page.y1, bounds.x0, bounds.y0, bounds.x1, bounds.y1], [40.0, 80.0, 0.0, 60.0, 10.0, 80.0]);
}

#[test]
fn a_fill_and_its_stroke_are_one_shape_and_a_line_of_no_width_is_a_hairline() {
    let picture = picture("", "2 w [3 1] 0 d 5 5 10 10 re B 0 w 0 0 m 9 9 l S 20 20 10 0 re f", &[]);
    let pen = &picture.shapes[0].ink.as_ref().unwrap().pen;
    assert!(picture.shapes[0].fill.is_some() && (pen.width - 2.0).abs() + (pen.dashes[0] - 3.0).abs() < 1e-5);
    assert_eq!(picture.shapes.iter().map(|shape| shape.hairline).collect::<Vec<_>>(), [false, true, true]);
}

#[test]
fn circles_are_found_in_rounded_cubics_but_other_curves_stay() {
    let round = |x: f64, radius: f64, handle: f64| {
        let at = |quarter: f64, along: f64| {
            let (sine, cosine) = (quarter * PI / 2.0).sin_cos();
            format!("{:.3} {:.3}", x + radius * (cosine - along * sine), 25.0 + radius * (sine + along * cosine))
        };
        let side = |q: f64| format!("{} {} {} c", at(q, handle), at(q + 1.0, -handle), at(q + 1.0, 0.0));
        format!("{} m {} S ", at(0.0, 0.0), [0.0, 1.0, 2.0, 3.0].map(side).join(" "))
    };
    let picture =
        picture("", &[round(5.0371, 1.5533, 0.5523), round(40.0, 20.0, 0.552), round(80.0, 9.0, 0.52)].concat(), &[]);
    let radius = |path: &Path| match &path.segments[..] {
        [Segment::Arc(arc)] if path.closed => Some((arc.radius * 100.0).round()),
        _ => None,
    };
    assert_eq!(picture.paths().map(radius).collect::<Vec<_>>(), [Some(155.0), Some(2000.0), None]);
}

#[test]
fn clips_nest_and_the_pages_edge_is_a_choice() {
    let content = "q 0 0 m 20 0 l 0 20 l W n q 0 0 10 50 re W n 0 0 50 50 re f Q Q 1 0 0 rg 90 0 20 10 re f";
    assert_areas(picture("", content, &[]), &[("#000000", 150.0), ("#ff0000", 100.0)]);
    let kept = ReadOptions { off_page: OffPage::Keep, ..ReadOptions::default() };
    let whole = super::read(&file("", "", &format!("0 0 100 50 re W n {content}"), &[]), &kept).unwrap();
    assert_areas(whole, &[("#000000", 150.0), ("#ff0000", 200.0)]);
    assert!(picture("", "5 5 10 10 re W n 0.1 w 5 5 10 10 re S", &[]).shapes[0].clip.is_none());
}

#[test]
fn optional_content_is_layers_with_the_hidden_ones_too() {
    let objects = [
        "<</Type/OCG/Name(Cut)>>".into(),
        "<</Type/OCG/Name<FEFF00C9>>>".into(),
        "<</Type/OCMD/OCGs[6 0 R 5 0 R]>>".into(),
        form("/OC 6 0 R", "4 4 1 1 re f"),
        form("/OC 5 0 R", "5 5 1 1 re f"),
    ];
    let page = "/Resources<</Properties<</A 5 0 R/B 6 0 R/M 7 0 R>>/XObject<</X 8 0 R/Y 9 0 R>>>>";
    let content = "0 0 1 1 re f /OC /B BDC /OC /A BDC 1 1 1 1 re f EMC EMC /OC /M BDC /Span BMC 2 2 1 1 re f EMC EMC
        /X Do /Y Do";
    let picture = read(&file("/OCProperties<</OCGs[5 0 R 6 0 R]/D<</OFF[6 0 R]>>>>", page, content, &objects)).unwrap();
    assert_eq!(layers(&picture), [("", true), ("Cut", true), ("Cut", true), ("É", false), ("É", false)]);
}

#[test]
fn text_is_outlines_and_a_missing_font_is_named() {
    let fonts = "/Font<</F<</Type/Font/Subtype/TrueType/BaseFont/Fancy/FirstChar 72/LastChar 72/Widths[722]>>>>";
    let picture = picture(fonts, "BT /F 10 Tf 20 20 Td (H) Tj 3 Tr (H) Tj ET", &[]);
    let bounds = picture.bounds().unwrap();
    assert!((bounds.y0 - 20.0).abs() < 0.01 && (6.5..7.5).contains(&bounds.height()) && bounds.x1 < 27.5, "{bounds}");
    assert!(picture.notes.lines()[0].contains("`Fancy`"), "{:?}", picture.notes);
}

#[test]
fn a_group_fades_as_a_whole_and_a_mask_clips() {
    let group = [form("/Group<</S/Transparency/CS/DeviceGray>>", "1 g 0 0 10 10 re f 5 0 10 10 re f")];
    let resources = "/XObject<</X 5 0 R>>/ExtGState<</H<</ca 0.5>>/K<</SMask<</S/Luminosity/G 5 0 R>>>>>>";
    assert_areas(picture(resources, "/H gs /X Do", &group), &[("#ffffff80", 150.0)]);
    assert_areas(picture(resources, "/K gs 1 0 0 rg 10 5 20 20 re f", &group), &[("#ff0000", 25.0)]);
}

#[test]
fn a_pattern_is_tiled_or_if_too_fine_averaged() {
    let tiled = |scale: f64| {
        let keys = format!(
            "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 10 10]/XStep 10/YStep 10/Matrix[{scale} 0 0 {scale} 0 0]"
        );
        picture("/Pattern<</P 5 0 R>>", "/Pattern cs /P scn 0 0 22 10 re f", &[stream(&keys, "0 0 5 5 re f")])
    };
    assert_areas(tiled(1.0 / POINT), &[("#000000", 60.0)]);
    assert_areas(tiled(0.01), &[("#00000040", 220.0)]);
}

#[test]
fn shadings_are_gradients_that_end_unless_they_are_extended() {
    let shading = |keys: &str, colors: &str| format!("<<{keys}/Function<</FunctionType 2/Domain[0 1]/N 1{colors}>>>>");
    let shaded = |keys: &str, before: &str| {
        let objects = [
            shading(&format!("{keys}/ColorSpace/DeviceRGB"), "/C0[1 0 0]/C1[0 0 1]"),
            shading(&format!("{keys}/ColorSpace/DeviceGray"), "/C0[1]/C1[0]"),
            form("/Group<</S/Transparency/CS/DeviceGray>>", "/G sh"),
        ];
        let resources = "/Shading<</S 5 0 R/G 6 0 R>>/ExtGState<</K<</SMask<</S/Luminosity/G 7 0 R>>>>>>";
        picture(resources, &format!("0 0 40 40 re W n {before} /S sh"), &objects).shapes.remove(0)
    };
    let axial = shaded("/ShadingType 2/Coords[10 0 30 0]/Extend[true false]", "");
    let gradient = axial.fill.gradient().unwrap();
    assert_eq!(gradient.stops, [(0.0, Color::rgb(255, 0, 0)), (1.0, Color::rgb(0, 0, 255))]);
    assert!(gradient.ends()[1].distance(Point::new(30.0, 0.0)) + (axial.area() - 1200.0).abs() < 0.01);
    let radial = shaded("/ShadingType 3/Coords[20 20 10 24 20 2]/Extend[true true]", "");
    let gradient = radial.fill.gradient().unwrap();
    assert_eq!((gradient.focus, gradient.stops[0]), ([0.5, 0.0], (0.2, Color::rgb(0, 0, 255))));
    let faded = shaded("/ShadingType 2/Coords[10 0 30 0]/Extend[true true]", "/K gs");
    assert_eq!(faded.fill.gradient().unwrap().stops.iter().map(|stop| stop.1.a).collect::<Vec<_>>(), [255, 0]);
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    let bitmap = "q 20 0 0 10 5 5 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID 80> EI Q";
    let twice = |number: usize| form(&format!("/Resources<</XObject<</X {} 0 R>>>>", number + 6), "/X Do /X Do");
    let uses_form = "/Resources<</XObject<</X 5 0 R>>>>";
    let key = "0".repeat(64);
    let locked = format!("/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<{key}>/U<{key}>>>/ID[<00><00>]/Root");
    let notice = "BT /F 5 Tf (This file was saved without PDF Content.) Tj ET";
    for (bytes, cause) in [
        (file("", "", bitmap, &[]), "a scan or a bitmap"),
        (file("", "", "1 m 2 2 l S", &[]), "damaged: its content breaks off"),
        (file("", "", "/X Do", &[]), "the object `X` is missing"),
        (file("", "", "0 0 1 1 re f", &[])[..60].to_vec(), "cut short"),
        (file("", uses_form, "/X Do", &[form("", "/X Do")]), "levels of nesting"),
        (file("", uses_form, "/X Do", &(0..40).map(twice).collect::<Vec<_>>()), "instructions on a page"),
        (file("", "", "99999999999 0 0 99999999999 0 0 cm 0 0 999999 1 re f", &[]), "for a coordinate"),
        (
            file("", "/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>", notice, &[]),
            "Illustrator",
        ),
        (with_table(&String::from_utf8(file("", "", "", &[])).unwrap().replace("/Root", &locked)), "needs a password"),
    ] {
        let message = read(&bytes).map(|_| ()).unwrap_err().to_string();
        assert!(message.contains(cause), "{cause}: {message}");
    }
    let notes = picture("", &format!("{bitmap} 0 0 1 1 re f 1 m"), &[]).notes.lines();
    assert!(notes[0] == "bitmap left out: 20 x 10 mm at 5, 5" && notes[1].contains("damaged"), "{notes:?}");
}

/// The file with the table of its objects' places, which readers can do without unless it is encrypted.
fn with_table(file: &str) -> Vec<u8> {
    let (objects, trailer) = file.split_once("trailer").unwrap();
    let places = (1..=4).map(|number| format!("{:010} 00000 n \n", objects.find(&format!("{number} 0 obj")).unwrap()));
    let (places, end) = (places.collect::<String>(), format!("startxref\n{}\n%%EOF", objects.len()));
    format!("{objects}xref\n0 5\n0000000000 65535 f \n{places}trailer{}", trailer.replace("%%EOF", &end)).into_bytes()
}

#[test]
fn without_ghostscript_the_message_says_what_to_install() {
    let error = postscript::distil(b"%!", &["mapsketch-has-no-such-program".into()], Duration::ZERO).unwrap_err();
    assert!(error.to_string().contains("install the package `ghostscript`"), "{error}");
}

#[test]
#[ignore = "needs Ghostscript"]
fn postscript_is_run_within_a_time_limit_and_a_folder_of_its_own() {
    let run =
        |program: &str, seconds| postscript::distil(program.as_bytes(), &["gs".into()], Duration::from_secs(seconds));
    assert!(run("%!\n{} loop", 1).unwrap_err().to_string().contains("limit of 1 seconds"));
    let folder = tempfile::tempdir().unwrap();
    let outside = folder.path().join("written");
    let refusal = run(&format!("%!\n({}) (w) file", outside.display()), 20).unwrap_err().to_string();
    assert!(refusal.contains("invalidfileaccess") && !outside.exists(), "{refusal}");
}

#[test]
#[ignore = "needs Ghostscript"]
fn eps_with_a_preview_and_illustrator_files_without_a_prolog_are_read() {
    let read = |bytes: &[u8]| postscript::read(bytes, &ReadOptions::default()).unwrap();
    let eps = b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 72 72 144 144\n72 72 36 72 rectfill\n%%EOF\n";
    let header = [0xc6d3_d0c5, 30, eps.len() as u32, 0, 0, 0, 0].map(u32::to_le_bytes).concat();
    assert_areas(read(&[&header[..], b"\xff\xff", eps, b"preview"].concat()), &[("#000000", 12.7 * 25.4)]);
    let old = "%!PS-Adobe-3.0\r%%BoundingBox: 0 0 144 144\r%AI5_FileFormat 3\r%%EndComments\r
        Adobe_Illustrator_AI3 /initialize get exec 1 1 1 1 0 0 0 79 128 255 Lb (Plate) Ln 0 O 1 0 0 Xa 1 XR
        *u 0 0 m 72 0 L 72 72 L 0 72 L f 18 18 m 54 18 L 54 54 L 18 54 L f *U LB
        0 1 1 1 0 0 0 79 128 255 Lb (Notes) Ln 0 0 m 9 9 L S LB\r%%Trailer\r%%EOF";
    let picture = read(old.as_bytes());
    assert_eq!(layers(&picture), [("Plate", true), ("Notes", false)]);
    assert_areas(picture, &[("#ff0000", 0.75 * 25.4 * 25.4)]);
}
