//! XML as people save it, and text that stays text in it.

use std::borrow::Cow;

use encoding_rs::Encoding;
use usvg::roxmltree::{self, Document, ParsingOptions};

use super::load;
use crate::base::{Error, Result, limits, typed};
use crate::picture::Notes;

pub const SVG: &str = "http://www.w3.org/2000/svg";
pub const XLINK: &str = "http://www.w3.org/1999/xlink";
pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
pub const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

/// Each takes another reading of the file.
const MOST_REPAIRS: usize = 12;
/// The elements that a fragment of a picture may start with.
const FRAGMENTS: [&str; 9] = ["g", "path", "rect", "circle", "ellipse", "line", "polyline", "polygon", "text"];

/// The code page that an XML file declares.
pub fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label = head.split_once("<?xml")?.1.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8)
}

/// Hands an SVG file's XML to `read`. A prefix that the file does not declare is declared for it, and
/// a fragment is put in an `svg` element.
pub fn with_repaired<T>(
    text: &str,
    notes: &mut Notes,
    read: impl FnOnce(&Document<'_>, &mut Notes) -> Result<T>,
) -> Result<T> {
    // XML allows nothing before its declaration, but editors leave blank lines there.
    let mut text = Cow::Borrowed(Some(text.trim_start()).filter(|rest| rest.starts_with("<?xml")).unwrap_or(text));
    load::check_text(&text)?;
    if let Some((start, name)) = root_tag(&text)
        && FRAGMENTS.contains(&name)
    {
        text = format!("{}<svg>{}</svg>", &text[..start], &text[start..]).into();
        notes.add("this is a fragment of an SVG, with no page or size: its units are taken for pixels");
    }
    for _ in 0..MOST_REPAIRS {
        let prefix = match Document::parse_with_options(&text, options()) {
            Ok(xml) if xml.root_element().tag_name().name() == "svg" => return read(&xml, notes),
            Ok(xml) => {
                let root = typed::quoted(xml.root_element().tag_name().name());
                return Err(Error::new(format!("this is XML, but not SVG: it starts with {root}")));
            }
            Err(roxmltree::Error::UnknownNamespace(prefix, _)) => prefix,
            Err(cause) => return Err(refusal(&cause, &text)),
        };
        let Some((start, name)) = root_tag(&text) else { break };
        let end = start + "<".len() + name.len();
        let namespace = match prefix.as_str() {
            "svg" => SVG.to_owned(),
            "xlink" => XLINK.to_owned(),
            "inkscape" => INKSCAPE.to_owned(),
            other => format!("urn:undeclared:{other}"),
        };
        text.to_mut().insert_str(end, &format!(r#" xmlns:{prefix}="{namespace}""#));
    }
    read(&parse(&text)?, notes)
}

/// XML that needs no repair.
pub fn parse(text: &str) -> Result<Document<'_>> {
    load::check_text(text)?;
    Document::parse_with_options(text, options()).map_err(|cause| refusal(&cause, text))
}

fn options<'a>() -> ParsingOptions<'a> {
    // Each element may have white space after it, which is a node too.
    ParsingOptions { allow_dtd: true, nodes_limit: 2 * limits::SVG_ELEMENTS.most as u32, ..Default::default() }
}

fn refusal(cause: &roxmltree::Error, text: &str) -> Error {
    match cause {
        roxmltree::Error::NodesLimitReached => limits::SVG_ELEMENTS.exceeded(),
        roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
            Error::new("the SVG is cut short").at(format!("line {}", text.lines().count()))
        }
        _ => Error::new(format!("bad XML: {cause}")).at(format!("line {}", cause.pos().row)),
    }
}

/// Where the first element starts, and its name.
fn root_tag(text: &str) -> Option<(usize, &str)> {
    let mut rest = text;
    loop {
        rest = &rest[rest.find('<')?..];
        let has_subset = || rest.find(['[', '>']).is_some_and(|place| rest[place..].starts_with('['));
        let end = match rest.as_bytes().get(1)? {
            b'?' => "?>",
            b'!' if rest.starts_with("<!--") => "-->",
            b'!' if has_subset() => "]",
            b'!' => ">",
            _ => {
                let name = rest[1..].split(|next: char| next.is_whitespace() || matches!(next, '/' | '>')).next()?;
                return Some((text.len() - rest.len(), name));
            }
        };
        rest = rest.split_once(end)?.1;
    }
}

/// Appends text as the value of an attribute or the content of an element. Characters that XML cannot
/// hold are replaced.
pub fn push_escaped(out: &mut String, text: &str) {
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' | '\t' | '\n' | '\r' => *out += &format!("&#{};", u32::from(character)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.push(char::REPLACEMENT_CHARACTER),
            plain => out.push(plain),
        }
    }
}

pub fn escaped(text: &str) -> String {
    let mut out = String::new();
    push_escaped(&mut out, text);
    out
}
