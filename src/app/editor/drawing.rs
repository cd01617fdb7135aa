//! The editor's document, which code outside this folder can read but not change.

use std::ops::Deref;

use crate::base::{Error, Result};
use crate::document::Document;

#[derive(Default)]
pub struct Drawing {
    document: Document,
    /// A job has the document, and this is a snapshot of it.
    is_away: bool,
}

impl Deref for Drawing {
    type Target = Document;

    fn deref(&self) -> &Document {
        &self.document
    }
}

impl Drawing {
    pub(super) fn new(document: Document) -> Self {
        Self { document, is_away: false }
    }

    /// Whether a job has the document. What is read meanwhile is the drawing as it was before the job.
    pub fn is_away(&self) -> bool {
        self.is_away
    }

    /// For the renderer and the palette, which take the damage and change nothing else.
    pub fn for_painting(&mut self) -> &mut Document {
        &mut self.document
    }

    pub(super) fn for_editing(&mut self) -> Result<&mut Document> {
        if self.is_away {
            return Err(Error::new("work on the drawing is under way: wait for it or cancel it"));
        }
        Ok(&mut self.document)
    }

    pub(super) fn hand_out(&mut self) -> Result<Document> {
        let snapshot = self.snapshot();
        let document = std::mem::replace(self.for_editing()?, snapshot);
        self.is_away = true;
        Ok(document)
    }

    pub(super) fn take_back(&mut self, document: Document) {
        *self = Self::new(document);
    }
}
