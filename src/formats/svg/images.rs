//! What `image` elements name. Other SVG pictures are read, from within the file or its folder;
//! bitmaps are passed on if they are to be traced; and nothing is ever fetched from anywhere else.

use std::borrow::Cow;
use std::io::Cursor;
use std::path::{Component, Path as FilePath, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use image::{ImageFormat, ImageReader};
use usvg::{ImageHrefResolver, ImageKind, Resolvers};

use super::load::Load;
use super::{preflight, read, xml};
use crate::base::{Result, limits};
use crate::formats::encoding::{decode_file, unpack};
use crate::formats::{Bitmaps, read_bytes};
use crate::picture::Notes;

const BITMAP: &str = "bitmap left out";
const UNREACHABLE: &str = "image that is not in the file's folder left out";
/// The most bytes that one byte of gzip data can unpack to.
const DENSEST_PACKING: usize = 1032;

pub struct Images<'a> {
    folder: Option<&'a FilePath>,
    /// Whether this is for an image within an image, whose own are not followed.
    is_inner: bool,
    bitmaps: Bitmaps,
    tally: Mutex<Tally>,
}

/// An image is read anew each time that it is shown, so the limits hold for the sum. The bytes
/// include those of images that are then left out.
#[derive(Default)]
struct Tally {
    notes: Notes,
    load: Load,
    bytes: usize,
}

impl<'a> Images<'a> {
    /// `load` is that of the file itself.
    pub fn new(folder: Option<&'a FilePath>, load: Load, bitmaps: Bitmaps) -> Self {
        Self { folder, is_inner: false, bitmaps, tally: Mutex::new(Tally { load, ..Tally::default() }) }
    }

    pub fn into_notes(self) -> Notes {
        std::mem::take(&mut self.tally().notes)
    }

    pub fn resolver(&self) -> ImageHrefResolver<'_> {
        ImageHrefResolver {
            resolve_data: Box::new(|_, bytes, _, resolvers| self.picture(|| Ok(Cow::Borrowed(&bytes[..])), resolvers)),
            resolve_string: Box::new(|name, _, resolvers| match self.beside_the_file(name) {
                Some(target) => self.picture(|| read_bytes(&target).map(Cow::Owned), resolvers),
                None => self.leave_out(UNREACHABLE),
            }),
        }
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn count_bytes(&self, more: usize) {
        let mut tally = self.tally();
        tally.bytes = tally.bytes.saturating_add(more);
    }

    fn leave_out(&self, why: &str) -> Option<ImageKind> {
        self.tally().notes.add(why);
        None
    }

    /// A plain file in the folder or below it, wherever symbolic links lead.
    fn beside_the_file(&self, name: &str) -> Option<PathBuf> {
        let name = percent_decoded(name)?;
        // Merely looking up an absolute path can reach a network share.
        if !FilePath::new(&name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
            return None;
        }
        let folder = FilePath::new(".").join(self.folder?).canonicalize().ok()?;
        let target = folder.join(name).canonicalize().ok()?;
        (target.starts_with(&folder) && target.is_file()).then_some(target)
    }

    fn picture<'b>(&self, fetch: impl FnOnce() -> Result<Cow<'b, [u8]>>, outer: &Resolvers<'_>) -> Option<ImageKind> {
        if self.is_inner {
            return self.leave_out("image within an image left out");
        }
        let inner = Images { folder: None, is_inner: true, bitmaps: Bitmaps::Skip, tally: Mutex::default() };
        let attempt = || -> Result<_> {
            limits::UNPACKED_SIZE.check(self.tally().bytes)?;
            self.tally().load.check()?;
            let stored = fetch()?;
            let unpacked =
                unpack(&stored).inspect_err(|_| self.count_bytes(stored.len().saturating_mul(DENSEST_PACKING)))?;
            let bytes = unpacked.as_deref().unwrap_or(&stored);
            self.count_bytes(bytes.len().max(stored.len()));
            if self.bitmaps != Bitmaps::Skip
                && let Some(bitmap) = as_bitmap(bytes)
            {
                return Ok(Some(bitmap));
            }
            let text = decode_file(bytes, xml::declared_encoding(bytes))?;
            if !text.trim_start().starts_with('<') {
                return Ok(self.leave_out(BITMAP));
            }
            let plain = read::plain(&text, None, &mut self.tally().notes)?;
            let xml = xml::parse(&plain.restyled.text)?;
            let load = preflight::check(&xml, &mut self.tally().notes)?;
            plain.sheet.check(load.elements)?;
            self.tally().load.add(load, 1)?;
            let tree = read::resolve(&xml, plain.dpi, &Resolvers { image_href: inner.resolver(), font: outer.font })?;
            Ok(Some(ImageKind::SVG(tree)))
        };
        let picture = attempt().unwrap_or_else(|error| self.leave_out(&format!("image left out: {error}")));
        self.tally().notes.merge(inner.into_notes());
        picture
    }
}

/// A bitmap of one of the kinds that SVG viewers show.
fn as_bitmap(bytes: &[u8]) -> Option<ImageKind> {
    let kind = match image::guess_format(bytes).ok()? {
        ImageFormat::Png => ImageKind::PNG,
        ImageFormat::Jpeg => ImageKind::JPEG,
        ImageFormat::Gif => ImageKind::GIF,
        ImageFormat::WebP => ImageKind::WEBP,
        _ => return None,
    };
    // usvg drops one whose header it cannot read, without a word.
    ImageReader::new(Cursor::new(bytes)).with_guessed_format().ok()?.into_dimensions().ok()?;
    Some(kind(Arc::new(bytes.to_vec())))
}

/// A URL with each `%` and two hexadecimal digits as the byte they stand for, if that makes UTF-8.
fn percent_decoded(url: &str) -> Option<String> {
    let mut pieces = url.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        match piece.split_at_checked(2).filter(|(digits, _)| digits.bytes().all(|digit| digit.is_ascii_hexdigit())) {
            Some((digits, rest)) => {
                bytes.extend([u8::from_str_radix(digits, 16).ok()?].into_iter().chain(rest.bytes()))
            }
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8(bytes).ok()
}
