//! What `image` elements name. Other SVG pictures are read, from within the file or its folder;
//! bitmaps are left out; and nothing is ever fetched from anywhere else.

use std::path::{Component, Path as FilePath};
use std::sync::{Mutex, PoisonError};

use usvg::{ImageHrefResolver, ImageKind, Resolvers};

use super::{read, survey};
use crate::base::Result;
use crate::formats::{Notes, file};

const BITMAP: &str = "bitmap left out";
const UNREACHABLE: &str = "image that is not in the file's folder left out";

pub struct Images<'a> {
    folder: Option<&'a FilePath>,
    /// Whether this is for an image within an image, whose own are not followed.
    is_inner: bool,
    notes: Mutex<Notes>,
}

impl<'a> Images<'a> {
    pub fn new(folder: Option<&'a FilePath>) -> Self {
        Self { folder, is_inner: false, notes: Mutex::default() }
    }

    pub fn into_notes(self) -> Notes {
        self.notes.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn resolver(&self) -> ImageHrefResolver<'_> {
        ImageHrefResolver {
            resolve_data: Box::new(|_, bytes, _, resolvers| self.picture(&bytes, resolvers)),
            resolve_string: Box::new(|name, _, resolvers| match self.beside_the_file(name) {
                Some(bytes) => self.picture(&bytes, resolvers),
                None => self.leave_out(UNREACHABLE),
            }),
        }
    }

    fn with_notes(&self, change: impl FnOnce(&mut Notes)) {
        change(&mut self.notes.lock().unwrap_or_else(PoisonError::into_inner));
    }

    fn leave_out(&self, why: &str) -> Option<ImageKind> {
        self.with_notes(|notes| notes.add(why));
        None
    }

    /// The bytes of a plain file in the folder or below it, wherever symbolic links lead.
    fn beside_the_file(&self, name: &str) -> Option<Vec<u8>> {
        let name = name.replace("%20", " ");
        // Merely looking up an absolute path can reach a network share.
        if !FilePath::new(&name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
            return None;
        }
        let folder = FilePath::new(".").join(self.folder?).canonicalize().ok()?;
        let target = folder.join(name).canonicalize().ok()?;
        (target.starts_with(&folder) && target.is_file()).then(|| file::read_bytes(&target).ok())?
    }

    fn picture(&self, bytes: &[u8], outer: &Resolvers<'_>) -> Option<ImageKind> {
        if self.is_inner {
            return self.leave_out("image within an image left out");
        }
        let inner = Images { is_inner: true, ..Images::new(None) };
        let attempt = || -> Result<_> {
            let unpacked = file::unpack(bytes)?;
            let text = read::decode(unpacked.as_deref().unwrap_or(bytes));
            if !text.trim_start().starts_with('<') {
                return Ok(self.leave_out(BITMAP));
            }
            let (xml, mut notes) = (read::parse_xml(&text)?, Notes::default());
            survey::check(&xml, &mut notes)?;
            self.with_notes(|all| all.merge(notes));
            let tree = read::resolve(&xml, &Resolvers { image_href: inner.resolver(), font: outer.font })?;
            Ok(Some(ImageKind::SVG(tree)))
        };
        let picture = attempt().unwrap_or_else(|error| self.leave_out(&format!("image left out: {error}")));
        self.with_notes(|all| all.merge(inner.into_notes()));
        picture
    }
}
