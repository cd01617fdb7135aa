//! Files that are cut short, wrong or hostile.

use super::*;
use crate::formats::metafile::plus::records::Kind as Plus;

#[test]
fn a_damaged_record_is_named_and_passed_over() {
    let short: (Meta, &[i32]) = (Meta::Polygon, &[900, 1, 2, 3, 4]);
    let square: (Meta, &[i32]) = (Meta::Rectangle, &[500, 500, 0, 0]);
    let message = "Polygon record at byte 0x28: declares 900 points but holds 2";
    assert_eq!(refusal(&placeable(&[short])), message);
    let picture = read(&placeable(&[short, square])).unwrap();
    assert_eq!(picture.shapes.len(), 1);
    assert_noted(&picture, message);
    assert_eq!(read(&placeable(&[&[short; 100][..], &[square]].concat())).unwrap().notes.lines().len(), 6);
}

#[test]
fn a_file_cut_short_gives_what_there_is_and_bytes_after_the_end_are_ignored() {
    for file in
        [placeable(&[(Meta::Ellipse, &[500, 500, 0, 0][..]); 2]), enhanced(&[(Emr::Ellipse, &[0, 0, 500, 500][..]); 2])]
    {
        let mut counts = Vec::new();
        for length in 4..file.len() - 20 {
            match read(&file[..length]) {
                Ok(picture) => {
                    assert_noted(&picture, "cut short");
                    counts.push(picture.shapes.len());
                }
                Err(_) => assert!(counts.is_empty(), "at {length} bytes"),
            }
        }
        assert!(counts.iter().all(|&count| count == 1));
        assert_noted(&read(&file[..file.len() - 20]).unwrap(), "cut short");
        let padded = read(&[file, vec![0xee; 99]].concat()).unwrap();
        assert_eq!((padded.shapes.len(), padded.notes.lines().len()), (2, 0));
    }
}

#[test]
fn limits_are_named() {
    let huge = floats([1e30, 0.0, 0.0, 1e30, 0.0, 0.0]);
    let far = refusal(&enhanced(&[(Emr::SetWorldTransform, &huge), (Emr::Ellipse, &[0, 0, 9, 9])]));
    assert!(far.starts_with("Ellipse record at byte 0x78") && far.contains("limit of 1e15"), "{far}");
    assert!(refusal(&enhanced(&vec![(Emr::SaveDc, &[][..]); 100_001])).contains("100000 saved states"));
    let nested = (0..102).fold(enhanced(&[]), |inner, _| plus::holding(&inner));
    assert!(refusal(&nested).contains("100 levels of nesting"));
}

/// Mostly numbers that make sense as counts, coordinates, modes or floats.
fn any_fields(random: &mut fastrand::Rng) -> Vec<i32> {
    let count = random.usize(..40);
    let field = |_| match random.u8(..10) {
        0 => random.i32(..),
        1 => floats([random.f32() * 400.0 - 100.0])[0],
        2 | 3 => random.i32(-100..1100),
        _ => random.i32(0..5),
    };
    (0..count).map(field).collect()
}

#[test]
fn random_records_never_panic_or_give_numbers_out_of_range() {
    let mut random = fastrand::Rng::with_seed(5);
    let metas: Vec<_> = (1..0x1000).filter_map(Meta::of).collect();
    let emrs: Vec<_> = (2..123).filter_map(Emr::of).filter(|&kind| kind != Emr::Eof).collect();
    let pluses: Vec<_> = (0x4003..0x403b).filter_map(Plus::of).chain([Plus::Object; 20]).collect();
    let mut drawn = 0;
    for round in 0..1500 {
        let fields: Vec<_> = (0..30).map(|_| any_fields(&mut random)).collect();
        let fields = fields.iter().map(Vec::as_slice);
        let file = match round % 3 {
            0 => placeable(&fields.map(|fields| (*random.choice(&metas).unwrap(), fields)).collect::<Vec<_>>()),
            1 => enhanced(&fields.map(|fields| (*random.choice(&emrs).unwrap(), fields)).collect::<Vec<_>>()),
            _ => {
                let record = |fields| (*random.choice(&pluses).unwrap(), random.i32(..) & 0xc701, fields);
                enhanced(&[(Emr::Comment, &plus::comment(false, &fields.map(record).collect::<Vec<_>>()))])
            }
        };
        for shape in read(&file).map_or(Vec::new(), |picture| picture.shapes) {
            assert!(shape.paths.iter().all(|path| path.check().is_ok()), "round {round}");
            assert!(shape.ink.is_none_or(|ink| ink.pen.check().is_ok()), "round {round}");
            drawn += 1;
        }
    }
    assert!(drawn > 500, "only {drawn} shapes");
}
