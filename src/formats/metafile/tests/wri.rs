//! Documents of Windows Write.

use super::*;

/// A paragraph's bytes, and whether it is a picture.
type Paragraph = (Vec<u8>, bool);

fn document(paragraphs: &[Paragraph]) -> Vec<u8> {
    const PICTURE_FORMAT: i32 = 100;
    let (mut file, mut table) = (words(&[0xbe31, 0, 0xab00]), longs(&[128]));
    file.resize(128, 0);
    for (bytes, is_picture) in paragraphs {
        file.extend(bytes);
        table.extend(longs(&[file.len() as i32]));
        table.extend(words(&[if *is_picture { PICTURE_FORMAT } else { 0xffff }]));
    }
    table.resize(128, 0);
    let format = 4 + PICTURE_FORMAT as usize;
    (table[format], table[format + 17], table[127]) = (17, 0x10, paragraphs.len() as u8);
    let (text_end, page) = (file.len(), file.len().div_ceil(128));
    file.splice(14..20, [longs(&[text_end as i32]), words(&[page as i32])].concat());
    file.resize(page * 128, 0);
    [file, table].concat()
}

/// A picture of two inches by one, scaled by so many thousandths.
fn picture(kind: i32, scale: i32, data: &[u8]) -> Paragraph {
    let header = [kind, 5080, 2540, 0, 0, 2880, 1440, 0, 0, 0, 0, 0, 0, 0, 0, 40, data.len() as i32, 0, scale, scale];
    ([&words(&header), data].concat(), true)
}

/// A metafile that is all one colour.
fn filled_with(color: i32) -> Vec<u8> {
    standard(&[
        (Meta::SetWindowExt, &[100, 100]),
        (Meta::CreateBrushIndirect, &[0, color, color >> 16, 0]),
        (Meta::SelectObject, &[0]),
        (Meta::CreatePenIndirect, &[5, 0, 0, 0, 0]),
        (Meta::SelectObject, &[1]),
        (Meta::Polygon, &[4, 0, 0, 100, 0, 100, 100, 0, 100]),
    ])
}

fn counted(bytes: &[u8]) -> Vec<u8> {
    [&longs(&[bytes.len() as i32]), bytes].concat()
}

#[test]
fn metafiles_and_objects_are_read_at_their_sizes_in_the_order_of_the_text() {
    let object = [longs(&[0x501, 2]), counted(b"MSDraw\0"), counted(b""), counted(b""), counted(b"its own data")];
    let shown = [longs(&[0x501, 5]), counted(b"METAFILEPICT\0"), vec![0; 20], filled_with(BLUE)];
    let file = document(&[
        (b"Dear Sir,\r\n".to_vec(), false),
        picture(0x88, 1000, &filled_with(RED)),
        picture(0xe3, 1000, &[0; 16]),
        picture(0xe4, 500, &[object.concat(), shown.concat()].concat()),
    ]);
    let picture = read(&file).unwrap();
    assert_area(&picture, "red", 50.8 * 25.4);
    assert_area(&picture, "blue", 25.4 * 12.7);
    assert_box(picture.page.unwrap(), [0.0, 0.0, 50.8, 12.7 + 5.0 + 25.4]);
    assert_box(bounds(&picture.shapes[0]), [0.0, 0.0, 25.4, 12.7]);
    assert_noted(&picture, "bitmap");
    assert_noted(&picture, "2 pictures");
    for length in 6..file.len() {
        assert!(refusal(&file[..length]).contains("table of paragraphs"), "{length}");
    }
}

#[test]
fn a_document_with_no_metafile_is_refused() {
    assert!(refusal(&document(&[(b"Only words".to_vec(), false)])).contains("holds no metafile"));
    assert!(refusal(&document(&[picture(0x88, 1000, &[7; 30])])).contains("the picture at byte 0x80"));
}
