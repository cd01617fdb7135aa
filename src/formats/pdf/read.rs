//! From the bytes of a PDF to the picture of one of its pages.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use hayro_interpret::hayro_syntax::content::TypedIter;
use hayro_interpret::hayro_syntax::page::{Page, Rotation};
use hayro_interpret::hayro_syntax::{DecryptionError, LoadPdfError, Pdf};
use hayro_interpret::{Context, InterpreterCache, InterpreterSettings, InterpreterWarning, RectExt, RenderContent};

use super::device::Collector;
use super::layers::{self, Layers};
use super::{POINT, preflight};
use crate::base::{Error, Result, typed};
use crate::formats::{OffPage, ReadOptions};
use crate::geometry::{Affine, Path, Rect};
use crate::picture::{Color, Notes, Picture};

/// How far from the start of a file its header may be, and its last line from the end.
const MARGIN: usize = 1024;
/// What Illustrator prints on the page of a file that it saved in its own form alone, without its spaces.
const NO_CONTENT: &str = "savedwithoutpdfcontent";

/// Mail programs and printers put a few lines before the header.
pub fn recognises(bytes: &[u8]) -> bool {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    let is_other_format = bytes.starts_with(b"<") || bytes.starts_with(b"{") || bytes.starts_with(b"%!");
    let has_header = holds(&bytes[..bytes.len().min(MARGIN)], b"\n%PDF-") && holds(bytes, b"endobj");
    bytes.starts_with(b"%PDF") || (has_header && !is_other_format)
}

pub(super) fn holds(bytes: &[u8], word: &[u8]) -> bool {
    bytes.windows(word.len()).any(|window| window == word)
}

pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Picture> {
    let content = bytes.trim_ascii_end();
    let is_cut_short = !holds(&content[content.len().saturating_sub(MARGIN)..], b"%%EOF");
    let damage = if is_cut_short { "the PDF is cut short" } else { "the PDF is damaged" };
    // The collector unwinds with an error, since that is the only way to stop the interpreter.
    let outcome = catch_unwind(AssertUnwindSafe(|| read_page(&open(bytes, damage)?, options, is_cut_short)));
    outcome.unwrap_or_else(|payload| match payload.downcast::<Error>() {
        Ok(error) => Err(*error),
        Err(_) => Err(Error::new(format!("{damage}: its page cannot be interpreted"))),
    })
}

fn open(bytes: &[u8], damage: &str) -> Result<Pdf> {
    let pdf = Pdf::new(bytes.to_vec()).map_err(|cause| match cause {
        LoadPdfError::Decryption(DecryptionError::PasswordProtected) => {
            Error::new("the PDF needs a password: open it in a viewer, and save a copy that has none")
        }
        LoadPdfError::Decryption(_) => {
            Error::new("the PDF is encrypted in a way that cannot be read: save a copy with no password or certificate")
        }
        LoadPdfError::Invalid => Error::new(format!("{damage}: its pages cannot be found")),
    })?;
    if pdf.pages().is_empty() { Err(Error::new(format!("{damage}: it has no pages"))) } else { Ok(pdf) }
}

fn read_page(pdf: &Pdf, options: &ReadOptions, is_cut_short: bool) -> Result<Picture> {
    let (count, number) = (pdf.pages().len(), options.page.map_or(1, usize::from));
    let Some(page) = pdf.pages().get(number - 1) else {
        return Err(Error::new(format!("there is no page {number}: the file has {count}")));
    };
    let on_page = |error: Error| error.at(format!("page {number}"));
    let found = preflight::check(page).map_err(on_page)?;
    let mut picture = draw(pdf, page, options).map_err(on_page)?;
    if picture.shapes.is_empty() {
        if is_cut_short {
            return Err(Error::new("the PDF is cut short, before anything that can be drawn"));
        }
        if let Some(first) = found.faults.first() {
            return Err(on_page(Error::new(format!("the PDF is damaged: {first}"))));
        }
    }
    for font in &found.absent_fonts {
        picture.notes.add(format!("font {} is not in the file, and was replaced by another", typed::quoted(font)));
    }
    for fault in found.faults {
        picture.notes.add(format!("page {number} is damaged: {fault}; the rest was read"));
    }
    if is_cut_short {
        picture.notes.add("the file is cut short: what comes before the cut was read");
    }
    if count > 1 && options.page.is_none() {
        picture.notes.add(format!("only the first of {count} pages was read: `--page` chooses another"));
    }
    if options.off_page == OffPage::Cut {
        picture.cut_to_page()?;
    }
    Ok(Picture { page_count: (count > 1).then_some(count), ..picture })
}

fn draw(pdf: &Pdf, page: &Page<'_>, options: &ReadOptions) -> Result<Picture> {
    let (frame, drawing_from_page) = placing(page);
    Path::rectangle(frame).check()?;
    let content = layers::with_forms_marked(page);
    let is_ours = pdf.metadata().producer.as_deref() == Some(b"mapsketch");
    // The interpreter draws no hidden layer, so those take a second pass, in which it sees the
    // catalog of another file.
    let blank = blank_pdf()?;
    let (cache, remarks) = (InterpreterCache::new(), Remarks::default());
    let mut collector = Collector::new(frame, Layers::of(page), is_ours);
    collector.tracing = options.bitmaps;
    for (catalog, takes_hidden) in [(pdf.xref(), false), (blank.xref(), true)] {
        if takes_hidden && !collector.layers.has_hidden() {
            break;
        }
        collector.layers.start_pass(takes_hidden);
        let mut context = Context::new(drawing_from_page, collector.canvas(), &cache, catalog, remarks.settings());
        hayro_interpret::interpret(TypedIter::new(&content), page.resources(), &mut context, &mut collector);
        hayro_interpret::interpret_page(page, &mut context, &mut collector);
    }
    if collector.first_letters.to_lowercase().contains(NO_CONTENT) {
        return Err(Error::new(
            "Illustrator saved this file with no PDF in it: save it again with \"Create PDF Compatible File\" ticked",
        ));
    }
    let has_bitmaps = collector.bitmaps > 0;
    let mut picture = collector.into_picture();
    if has_bitmaps && picture.shapes.iter().flat_map(|shape| shape.colors()).all(|color| color == Color::WHITE) {
        return Err(Error::new(
            "it is a scan or a bitmap, with no vectors: trace it with `--bitmaps colors` or `--bitmaps lines`",
        ));
    }
    remarks.add_to(&mut picture.notes);
    Ok(picture)
}

/// The page in millimetres, upright and with its corner at the origin, and the way there from its own units.
fn placing(page: &Page<'_>) -> (Rect, Affine) {
    let unit = page.raw().get::<f64>("UserUnit").filter(|&unit| unit > 0.0).unwrap_or(1.0);
    let [c, s] = match page.rotation() {
        Rotation::None => [1.0, 0.0],
        Rotation::Horizontal => [0.0, 1.0],
        Rotation::Flipped => [-1.0, 0.0],
        Rotation::FlippedHorizontal => [0.0, -1.0],
    };
    let turned = Affine::scale(POINT * unit) * Affine::new([c, -s, s, c, 0.0, 0.0]);
    let crop = Some(page.intersected_crop_box().to_kurbo()).filter(|crop| crop.width() > 0.0 && crop.height() > 0.0);
    let frame = turned.transform_rect_bbox(crop.unwrap_or(page.media_box().to_kurbo()));
    (frame.size().to_rect(), turned.then_translate(-frame.origin().to_vec2()))
}

fn blank_pdf() -> Result<Pdf> {
    use pdf_writer::Ref;
    let (mut pdf, [catalog, pages, page]) = (pdf_writer::Pdf::new(), [1, 2, 3].map(Ref::new));
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    pdf.page(page).parent(pages);
    open(&pdf.finish(), "a blank PDF cannot be made")
}

/// What the interpreter says about fonts and annotations, each thing once.
#[derive(Clone, Default)]
struct Remarks(Arc<Mutex<BTreeSet<String>>>);

impl Remarks {
    fn add(&self, what: impl Into<String>) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(what.into());
    }

    fn add_to(self, notes: &mut Notes) {
        for remark in self.0.lock().unwrap_or_else(PoisonError::into_inner).iter() {
            notes.add(remark);
        }
    }

    fn settings(&self) -> InterpreterSettings {
        let remarks = self.clone();
        let warning_sink = move |warning| match warning {
            InterpreterWarning::UnsupportedFont => remarks.add("font that cannot be read replaced by another"),
            InterpreterWarning::ImageDecodeFailure => {}
            _ => remarks.add("annotation that cannot be read left out"),
        };
        InterpreterSettings {
            warning_sink: Arc::new(warning_sink),
            // The page's own content is given to the interpreter apart, with its forms marked.
            render_content: RenderContent::ANNOTATIONS,
            ..InterpreterSettings::default()
        }
    }
}
