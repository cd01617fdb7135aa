//! Offers one copy to other programs in several formats. egui itself offers only text.

#[cfg(target_os = "linux")]
mod x11;

const SVG: &str = "image/svg+xml";

/// One picture, twice.
pub struct Offer {
    /// It is offered as plain text too.
    pub svg: String,
    pub png: Vec<u8>,
}

/// Returns whether the system took the offer.
#[cfg(target_os = "linux")]
pub fn put(offer: Offer) -> bool {
    use wl_clipboard_rs::copy::{MimeSource, MimeType, Options, Source};

    let source = |mime_type, bytes: &[u8]| MimeSource { source: Source::Bytes(bytes.into()), mime_type };
    let on_wayland = || {
        Options::new().copy_multi(vec![
            source(MimeType::Text, offer.svg.as_bytes()),
            source(MimeType::Specific(SVG.into()), offer.svg.as_bytes()),
            source(MimeType::Specific("image/png".into()), &offer.png),
        ])
    };
    // A compositor that does not let programs do this still passes on the clipboard of X11.
    (std::env::var_os("WAYLAND_DISPLAY").is_some() && on_wayland().is_ok()) || x11::own(offer).is_ok()
}

/// Returns whether the system took the offer.
#[cfg(windows)]
pub fn put(offer: Offer) -> bool {
    use clipboard_win::{Clipboard, raw};

    /// Another program may have the clipboard open for a moment.
    const ATTEMPTS: usize = 10;
    let Ok(_open) = Clipboard::new_attempts(ATTEMPTS) else { return false };
    let add =
        |name, bytes| raw::register_format(name).is_some_and(|id| raw::set_without_clear(id.get(), bytes).is_ok());
    raw::set_string(&offer.svg).is_ok() && add(SVG, offer.svg.as_bytes()) && add("PNG", &offer.png)
}

/// Returns whether the system took the offer.
#[cfg(not(any(target_os = "linux", windows)))]
pub fn put(Offer { svg, png }: Offer) -> bool {
    drop((SVG, svg, png));
    false
}
