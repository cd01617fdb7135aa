//! Owns the X11 clipboard, as section 2 of the ICCCM describes, until another program takes it.

use std::error::Error;

use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ConnectionExt, CreateWindowAux, EventMask, PropMode, SELECTION_NOTIFY_EVENT, SelectionNotifyEvent,
    SelectionRequestEvent, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{COPY_DEPTH_FROM_PARENT, COPY_FROM_PARENT, CURRENT_TIME, NONE};

use super::Offer;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The bytes of a request that sets a property, without its data.
const REQUEST_HEADER: usize = 28;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        CLIPBOARD,
        TARGETS,
        UTF8_STRING,
        PLAIN: b"text/plain;charset=utf-8",
        SVG: super::SVG.as_bytes(),
        PNG: b"image/png",
    }
}

struct Owner {
    connection: RustConnection,
    atoms: Atoms,
    offer: Offer,
}

/// Takes the clipboard, and answers for it on a thread of its own.
pub fn own(offer: Offer) -> Result<()> {
    let (connection, screen) = RustConnection::connect(None)?;
    let (atoms, window) = (Atoms::new(&connection)?.reply()?, connection.generate_id()?);
    let (root, class, none) = (connection.setup().roots[screen].root, WindowClass::INPUT_ONLY, CreateWindowAux::new());
    connection.create_window(COPY_DEPTH_FROM_PARENT, window, root, 0, 0, 1, 1, 0, class, COPY_FROM_PARENT, &none)?;
    connection.set_selection_owner(window, atoms.CLIPBOARD, CURRENT_TIME)?;
    if connection.get_selection_owner(atoms.CLIPBOARD)?.reply()?.owner != window {
        return Err("another program kept the clipboard".into());
    }
    let owner = Owner { connection, atoms, offer };
    // An error there means that the display has gone.
    std::thread::Builder::new().spawn(move || owner.serve().is_ok())?;
    Ok(())
}

impl Owner {
    fn serve(&self) -> Result<()> {
        loop {
            match self.connection.wait_for_event()? {
                Event::SelectionRequest(request) => self.answer(&request)?,
                Event::SelectionClear(_) => return Ok(()),
                _ => {}
            }
        }
    }

    /// The formats that fit in one request, which is 16 MiB on most servers.
    fn formats(&self) -> Vec<(u32, &[u8])> {
        let (Atoms { SVG, PNG, UTF8_STRING, PLAIN, .. }, svg) = (self.atoms, self.offer.svg.as_bytes());
        let mut formats = vec![(SVG, svg), (PNG, &self.offer.png), (UTF8_STRING, svg), (PLAIN, svg)];
        formats.retain(|(_, bytes)| bytes.len() + REQUEST_HEADER <= self.connection.maximum_request_bytes());
        formats
    }

    fn answer(&self, request: &SelectionRequestEvent) -> Result<()> {
        let &SelectionRequestEvent { time, requestor, selection, target, .. } = request;
        // Old programs name no property, and mean the target.
        let mut property = if request.property == NONE { target } else { request.property };
        let formats = self.formats();
        if target == self.atoms.TARGETS {
            let targets: Vec<u32> = formats.iter().map(|&(format, _)| format).chain([target]).collect();
            self.connection.change_property32(PropMode::REPLACE, requestor, property, AtomEnum::ATOM, &targets)?;
        } else if let Some((_, bytes)) = formats.iter().find(|(format, _)| *format == target) {
            self.connection.change_property8(PropMode::REPLACE, requestor, property, target, bytes)?;
        } else {
            property = NONE;
        }
        let response_type = SELECTION_NOTIFY_EVENT;
        let notice = SelectionNotifyEvent { response_type, sequence: 0, time, requestor, selection, target, property };
        self.connection.send_event(false, requestor, EventMask::NO_EVENT, notice)?;
        Ok(self.connection.flush()?)
    }
}
