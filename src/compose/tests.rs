use std::f64::consts::PI;

use super::*;
use crate::geometry::{Point, Segment};
use crate::picture::Color;
use crate::region::{self, Region};

const SHAPES: &str = "object Disc\ncl 0 0 1\neo\nobject Right\nvg 0\neo\nobject Square\npl 4 0 0 2 0 2 2 0 2\neo\n";

/// A picture that places `It` once, ten times as large, in the middle of its window.
fn placed(steps: &str) -> Composition {
    let picture = "new p\ngroup g\nmember m\nobject It\npivot 50 50\nscale 10\nem\neg\nplot g;\nep";
    Composition::parse(&format!("object It\n{steps}\neo\n{SHAPES}{picture}")).unwrap()
}

fn painted(composition: &Composition) -> Region {
    Region::painted(&composition.coats().unwrap()).unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-6 * expected, "expected {expected}, but found {found}");
}

fn refusal(source: &str) -> String {
    Composition::parse(source).and_then(|composition| composition.coats()).unwrap_err().to_string()
}

#[test]
fn steps_make_the_shapes_that_they_name() {
    for (steps, area) in [
        ("", 10_000.0),
        ("vl 0\nvg 1", 0.0),
        ("cl 0 0 0", 0.0),
        ("cl 99 0 1", 0.0),
        ("cl 5 5 1", 25.0 * PI),
        ("hp 0 1 1 1", 4000.0),
        ("hp 1 1 0 1", 6000.0),
        ("pl 3\n0 0\n0 1\n1 0", 50.0),
        ("pl 3 pt 0 0 pt 0 1\npt 1 0", 50.0),
        ("union Disc Square", 400.0 + 75.0 * PI),
        ("difference Square Disc", 400.0 - 25.0 * PI),
        ("difference Disc", 10_000.0 - 100.0 * PI),
        ("xor Disc Right", 5000.0),
        ("intersection Disc Right\nhg 0 0", 25.0 * PI),
        ("cl -3 0 1\nunion Right", 5000.0 + 100.0 * PI),
    ] {
        assert_close(painted(&placed(steps)).area(), area);
    }
}

#[test]
fn text_wins_an_intersection_and_later_text_wins_over_earlier() {
    let letter = painted(&placed("tx \"B\"")).area();
    assert!(letter > 10.0);
    for steps in ["tx B\nvl 0\nvg 1", "cl 9 9 1\ntx \"B\"", "tx \"Hello\"\ntx \"B\"", "tx B\nintersection Disc"] {
        assert_close(painted(&placed(steps)).area(), letter);
    }
    assert_close(painted(&placed("tx \"B\" 2")).area(), 4.0 * letter);
}

#[test]
fn a_wedge_has_a_true_arc_and_can_be_triangulated() {
    let wedge = painted(&placed("cl 0 0 1\nhg 1 0\nhg -1 0"));
    let segments: Vec<_> = wedge.rings().flat_map(|ring| &ring.segments).collect();
    let is_rim = |s: &Segment| matches!(s, Segment::Arc(arc) if arc.center.distance(Point::new(50.0, 50.0)) < 1e-9);
    assert_eq!((segments.len(), segments.iter().filter(|s| is_rim(s)).count()), (3, 1));

    let frame = painted(&placed("pl 4 -2 -2 2 -2 2 2 -2 2\ndifference Disc"));
    for region in [wedge, frame] {
        let triangles = vertex_form::triangles(&region, 1e-3).unwrap();
        let area: f64 = triangles.iter().map(|&[a, b, c]| (b - a).cross(c - a) / 2.0).sum();
        assert!((area - region.area()).abs() < 1e-3 * region.perimeter(), "{area}");
    }
}

#[test]
fn a_nested_group_is_placed_as_a_whole_and_inherits_a_colour() {
    let picture = "new p\ngroup outer\nmember m\ngroup inner\npivot 50 50\nscale 5\nangle 90\nmirror\ncolor 8\nem\neg\n\
        group inner\nmember a\nobject Disc\npivot 4 0\nem\nmember b\nobject Disc\ncolor 3\nem\neg\nplot outer;\nep";
    let coats = Composition::parse(&format!("{SHAPES}{picture}")).unwrap().coats().unwrap();
    assert_eq!(
        coats.iter().map(|coat| coat.color()).collect::<Vec<_>>(),
        [Color::rgb(0, 0, 255), Color::rgb(255, 0, 0)]
    );
    assert_ne!(region::winding_number(&coats[0].paths, Point::new(50.0, 26.0)), 0);
}

#[test]
fn groups_are_duplicated_moved_and_united() {
    let picture = "new p\ngroup a\nmember m\nobject Square\nem\neg\ndu a b\nmo b 1 0\nun both a b\nplot\nboth\n;\nep";
    let composition = Composition::parse(&format!("{SHAPES}{picture}")).unwrap();
    assert_eq!(composition.picture.groups[2].members.len(), 2);
    assert_close(painted(&composition).area(), 6.0);
}

#[test]
fn an_object_is_edited_by_the_numbers_of_its_listing() {
    // Disc is item 1, Right 3, and Square 5 with its vertices 6 to 9.
    let edited = Composition::parse(&format!("{SHAPES}ob square\n7\ndelete: 0\nvl 1\neo\nob Disc\nde 1\ncl 0 0 2\neo"));
    let expected = "object Disc\ncl 0 0 2\neo\nobject Right\nvg 0\neo\nobject Square\npl 3 0 0 2 2 0 2\nvl 1\neo";
    assert_eq!(edited, Composition::parse(expected));
}

#[test]
fn old_recalls_an_earlier_picture_of_the_file() {
    let composition = Composition::parse("new a\nwi 0 0 5 5\nep\nnew b\nep\nold A\nep\nsave\nexit\nanything").unwrap();
    assert_eq!(composition.window(), Rect::new(0.0, 0.0, 5.0, 5.0));
}

#[test]
fn all_that_is_written_is_read_back() {
    let source = "OB T $ text\nTX \"a \"\"$5\"\"; b\" 0.1 bold it \"Some Font\"\nhp 0 0 1e-7 3\nxor Disc\nEO\n\
        ne p\nwi -1 -2 3 4\ngr a\neg\ngr hidden\neg\ngr b\nme m\nob t\npiv 1 2\nsc -2\nan 30\nmi\nco #11223344\nem\neg\npl b a;\nep";
    let first = Composition::parse(&format!("{SHAPES}{source}")).unwrap();
    let second = Composition::parse(&first.to_source()).unwrap();
    assert_eq!(format!("{first:?}"), format!("{second:?}"));
    assert!(matches!(&second.objects[3].steps[0], Step::Primitive(Primitive::Text(t)) if t.text == "a \"$5\"; b"));
    assert_eq!(second.picture.groups.keys().map(Name::to_string).collect::<Vec<_>>(), ["b", "hidden", "a"]);
}

const COMMENTED: &str = "\
$ The heading

$ Above an object
object A  $ beside it
  $ above a step

  $ and after a gap
  cl 0 0 1  $ beside a step
  pl 3  $ beside a polygon
  pt 0 0
  pt 1 0
  pt 0 1
  tx \"$5\"  $ beside \"text\"
eo  $ at its end

new first  $ an earlier picture
  window 0 0 5 5
  group g
    member m
      object A
    em
  eg
  plot;
ep

new p
  window 0 0 9 9  $ a window
  group g  $ a group
    $ a member
    member m
      object A  $ its part
      color #ff0000  $ its colour
    em
  eg  $ the group's end
  plot g;  $ a plot
ep
$ The end
";

#[test]
fn comments_and_earlier_pictures_are_written_back_in_their_places() {
    assert_eq!(Composition::parse(COMMENTED).unwrap().to_source(), COMMENTED);
    let typed = COMMENTED.replace("color #ff0000", "COLOUR 2").replace("window", "wi").replace("a wi", "a window");
    assert_eq!(Composition::parse(&typed.replace('\n', "\r\n")).unwrap().to_source(), COMMENTED);
}

#[test]
fn a_comment_outlasts_its_line() {
    let source = "ob Gone $1\neo\nde Gone $2\nob A\npl 3 $3\n0 0 $4\n1 0 0 1\ntx bare $5\neo\nnew p\ngr g\nme m $6\nob A\n\
        sc 1 $7\nem\nme n $8\nob A\nem\nde n $9\neg\ndu g h $10\nplot $11\ng;\nep\nexit $12\n$13\n14";
    let written = Composition::parse(source).unwrap().to_source();
    let mut kept: Vec<u8> = written.lines().filter_map(|line| line.split_once('$')?.1.trim().parse().ok()).collect();
    kept.sort_unstable();
    assert_eq!(kept, (1..=14).collect::<Vec<_>>(), "{written}");
    assert_eq!(Composition::parse(&written).unwrap().to_source().matches('$').count(), 14);
}

#[test]
#[cfg(feature = "gui")]
fn comments_and_earlier_pictures_follow_a_renamed_object() {
    let mut composition = Composition::parse(COMMENTED).unwrap();
    composition.rename(&Part::Object(Name::fixed("A")), &Name::fixed("B")).unwrap();
    assert_eq!(composition.to_source(), COMMENTED.replace("object A", "object B"));
}

#[test]
fn an_error_names_the_line_and_what_was_expected() {
    for (source, message) in [
        ("object a\ncircle 0 0 1", "line 2: expected one of hl, hg,"),
        ("object a\ncl 0 0", "line 2: radius: expected a number, but the line ends"),
        ("object a\ncl 0 0 1,5", "line 2: radius: `1,5` has a comma"),
        ("object a\ncl 0 0 1 2", "line 2: expected the end of the line, but found `2`"),
        ("object a\npl 3\n0 0\n1 0\neo", "line 5: vertex 3 of the polygon's 3: expected a number"),
        ("object a\npl 99999999999", "line 2: over the limit"),
        ("object a\ntx \"open", "line 2: expected a closing quote"),
        ("object a\n\nvl 1", "line 3: expected `eo` to end the object a, but the text ends"),
        ("new p\nwindow 0 0 0 5", "line 2: expected the window's lower left"),
        ("new p\ngroup g\neg\nplot g\nep", "line 5: expected a group, or `;` to end the plot of line 4"),
        ("new p\ngroup g\nmember m\ncolor 256", "line 4: expected a colour"),
        ("new p\ngroup g\nmember m\nem", "line 4: expected `object` or `group`"),
        ("new p\ngroup g\nmember m\nobject X\nem\neg\nep", "line 4: there is no object X"),
        ("ob a\nun b\neo\nob b\nun a\neo", "line 5: the object a contains itself, in the cycle a > b > a"),
        ("new p\ngroup g\nmember m\ngroup g\nem\neg\nep", "line 4: the group g contains itself"),
        ("object a\neo\nobject a\n1", "line 4: expected 0, since the object has no items"),
        ("object a\npl 3\n0\npt 1 0", "line 4: vertex 1 of the polygon's 3: expected a number"),
        ("old p", "line 1: expected a picture of this file"),
    ] {
        assert!(refusal(source).starts_with(message), "{source:?} gave {:?}", refusal(source));
    }
}

#[test]
fn nesting_is_limited_in_depth_and_in_what_it_multiplies_to() {
    let nested = |levels: usize| {
        let level = |n: usize| format!("gr g{}\nme a\ngr g{n}\nem\nme b\ngr g{n}\nem\neg\n", n + 1);
        format!("new p\ngr g0\neg\n{}plot g{levels};\nep", (0..levels).map(level).collect::<String>())
    };
    assert!(refusal(&nested(60)).contains("members in a composition"));
    assert!(refusal(&nested(5000)).contains("levels of nesting"));
}

#[test]
fn a_short_source_cannot_ask_for_endless_room() {
    let doubled: String = (0..15).map(|n| format!("unite g{} g{n} g{n}\n", n + 1)).collect();
    let picture = |name: usize| format!("new p{name}\ngr g0\nme m\nob Disc\nem\neg\n{doubled}");
    let pictures: String = (0..9).map(|name| picture(name) + "ep\n").collect();
    assert!(refusal(&pictures).contains("members in a composition"));
    assert!(refusal(&format!("ob a\nun{}", " b".repeat(2_000_000))).contains("commands in a composition"));
    assert!(refusal(&format!("ob {}", "a".repeat(257))).contains("256 bytes in a name"));
}

#[test]
fn a_long_run_of_one_operation_is_within_the_limit() {
    let triangle = |n: usize| {
        let (x, y) = ((n % 64) as f64 / 16.0, (n / 64) as f64 / 16.0);
        format!("eo\nob s{n}\npl 3 {x} {y} {} {y} {x} {}\n", x + 0.05, y + 0.05)
    };
    let (names, triangles): (String, String) = (0..4096).map(|n| (format!(" s{n}"), triangle(n))).unzip();
    assert_close(painted(&placed(&format!("union{names}\n{triangles}"))).area(), 4096.0 * 0.125);
}

#[test]
fn an_object_that_is_used_twice_at_each_level_is_worked_out_once() {
    let levels: String = (0..60).map(|n| format!("eo\nobject o{n}\nintersection o{0} o{0}\n", n + 1)).collect();
    assert_close(painted(&placed(&format!("union o0\n{levels}eo\nobject o60\nunion Square"))).area(), 400.0);
}

#[test]
fn the_language_is_told_from_other_text() {
    assert!(["$ a face\n\nOB x", "new p", "objcet x\ncl 0 0 1\neo"].into_iter().all(Composition::recognises));
    assert!(!["", "line 0 0 1 1", "0\nSECTION\nem", "<svg>\nem"].into_iter().any(Composition::recognises));
}

#[test]
fn united_members_take_the_first_free_numbers_however_many_there_are() {
    let members: String = (20_000..40_000).map(|n| format!("me m{n}\nob Disc\nem\n")).collect();
    let composition = Composition::parse(&format!("{SHAPES}new p\ngr g\n{members}eg\nunite both g g\nep")).unwrap();
    let names: Vec<_> = composition.picture.groups[1].members.keys().map(Name::to_string).collect();
    assert_eq!(names.len(), 40_000);
    assert_eq!([20_000, 39_997, 39_998].map(|index| names[index].as_str()), ["m2", "m19999", "m40000"]);
}

#[test]
fn old_recalls_an_earlier_picture_of_a_loaded_file() {
    let mut interpreter = Interpreter::default();
    interpreter.load(Composition::parse(COMMENTED).unwrap());
    interpreter.line("old first").unwrap();
    assert_eq!(interpreter.composition().window(), Rect::new(0.0, 0.0, 5.0, 5.0));
    interpreter.line("ep").unwrap();
    interpreter.line("old p").unwrap();
    assert_eq!(interpreter.composition().to_source(), COMMENTED);
}

#[test]
fn ellipses_uneven_scales_high_colours_and_a_background_are_drawn_and_written_back() {
    let source = "object E\nel 1 0 2 1\neo\nnew p\nwindow 0 0 100 50\nbackground 0 $ the screen\n\
        group g\nmember m\nobject E\npivot 50 20\nscale 5 10\nangle 90\ncolor 208\nem\neg\nplot g;\nep";
    let composition = Composition::parse(source).unwrap();
    let [background, ellipse] = &composition.coats().unwrap()[..] else { panic!("expected two coats") };
    assert_eq!((background.color().to_string(), background.paths[0].area()), ("#000000".into(), 5000.0));
    assert_eq!(ellipse.color().to_string(), "#ff8700");
    let bounds = ellipse.paths[0].bounds().unwrap();
    assert!(bounds.center().distance((50.0, 25.0).into()) < 1e-4 && (bounds.area() - 400.0).abs() < 1e-2, "{bounds:?}");
    let written = composition.to_source();
    assert!(written.contains("background #000000  $ the screen") && written.contains("scale 5 10"), "{written}");
    assert_eq!(Composition::parse(&written).unwrap(), composition);
}
