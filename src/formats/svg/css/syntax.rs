//! Cutting CSS into pieces, with respect for strings, escapes and brackets.

use std::borrow::Cow;

use crate::base::typed::quoted;
use crate::picture::Notes;

#[derive(Clone, Debug)]
pub struct Declaration {
    /// In lower case, unless it is a variable's.
    pub name: String,
    pub value: String,
    pub is_important: bool,
}

/// The characters outside strings and brackets, with their offsets. The outermost brackets are included.
pub fn top_level(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut depth, mut quote, mut is_escaped) = (0_usize, None, false);
    text.char_indices().filter(move |&(_, character)| {
        if std::mem::take(&mut is_escaped) {
            return false;
        }
        match (quote, character) {
            (_, '\\') => is_escaped = true,
            (Some(opening), _) => quote = Some(opening).filter(|_| character != opening && character != '\n'),
            (None, '"' | '\'') => quote = Some(character),
            (None, '(' | '[' | '{') => {
                depth += 1;
                return depth == 1;
            }
            (None, ')' | ']' | '}') => {
                depth = depth.saturating_sub(1);
                return depth == 0;
            }
            (None, _) => return depth == 0,
        }
        false
    })
}

/// What the bracket at the start of `text` holds, and what follows it. The end of the text closes it.
pub fn bracketed(text: &str) -> (&str, &str) {
    match top_level(text).nth(1) {
        Some((end, _)) => (&text[1..end], &text[end + 1..]),
        None => (&text[1..], ""),
    }
}

/// The pieces between separators, trimmed. Empty ones are dropped.
pub fn split(text: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for (offset, separator) in top_level(text).filter(|&(_, character)| is_separator(character)) {
        pieces.push(text[start..offset].trim());
        start = offset + separator.len_utf8();
    }
    pieces.push(text[start..].trim());
    pieces.retain(|piece| !piece.is_empty());
    pieces
}

pub fn words(text: &str) -> Vec<&str> {
    split(text, char::is_whitespace)
}

pub fn list(text: &str) -> Vec<&str> {
    split(text, |character| character == ',')
}

/// The name in lower case and the arguments of the function that `text` starts with, and the rest.
pub fn call(text: &str) -> Option<(String, &str, &str)> {
    let (name, _) = text.split_once('(')?;
    let (arguments, rest) = bracketed(&text[name.len()..]);
    Some((name.trim().to_ascii_lowercase(), arguments.trim(), rest.trim_start()))
}

pub fn unquoted(text: &str) -> &str {
    text.trim().trim_matches(['"', '\''])
}

pub fn without_comments(text: &str) -> Cow<'_, str> {
    if !text.contains("/*") {
        return text.into();
    }
    let (mut kept, mut rest, mut quote) = (String::new(), text, None);
    while let Some(character) = rest.chars().next() {
        if quote.is_none() && rest.starts_with("/*") {
            rest = rest[2..].split_once("*/").map_or("", |(_, after)| after);
            continue;
        }
        quote = match quote {
            None => Some(character).filter(|character| matches!(character, '"' | '\'')),
            Some(opening) => Some(opening).filter(|_| character != opening && character != '\n'),
        };
        kept.push(character);
        rest = &rest[character.len_utf8()..];
    }
    kept.into()
}

/// Those of a rule or of a `style` attribute. One with no value is passed over.
pub fn declarations(block: &str, notes: &mut Notes) -> Vec<Declaration> {
    let mut declarations = Vec::new();
    for piece in split(&without_comments(block), |character| character == ';') {
        let is_nested_rule = top_level(piece).any(|(_, character)| character == '{');
        let Some((name, value)) = piece.split_once(':').filter(|_| !is_nested_rule) else {
            notes.add(not_understood(piece));
            continue;
        };
        let (name, value) = (name.trim(), value.trim());
        let urgent = value.rsplit_once('!').filter(|(_, word)| word.trim().eq_ignore_ascii_case("important"));
        let value = urgent.map_or(value, |(value, _)| value.trim());
        if !value.is_empty() {
            let name = if name.starts_with("--") { name.to_owned() } else { name.to_ascii_lowercase() };
            declarations.push(Declaration { name, value: value.to_owned(), is_important: urgent.is_some() });
        }
    }
    declarations
}

pub fn not_understood(what: &str) -> String {
    format!("style {} not understood, and ignored", quoted(what))
}

/// The name that `text` starts with, with its escapes undone, and the rest.
pub fn identifier(mut text: &str) -> Option<(String, &str)> {
    let mut name = String::new();
    while let Some(character) = text.chars().next() {
        if let Some(escaped) = text.strip_prefix('\\') {
            let digits = escaped.bytes().take(6).take_while(u8::is_ascii_hexdigit).count();
            if let Ok(code) = u32::from_str_radix(&escaped[..digits], 16) {
                name.push(char::from_u32(code)?);
                text = escaped[digits..].strip_prefix(' ').unwrap_or(&escaped[digits..]);
            } else {
                let plain = escaped.chars().next()?;
                name.push(plain);
                text = &escaped[plain.len_utf8()..];
            }
        } else if character.is_ascii_alphanumeric() || matches!(character, '-' | '_' | '\u{80}'..) {
            name.push(character);
            text = &text[character.len_utf8()..];
        } else {
            break;
        }
    }
    (!name.is_empty()).then_some((name, text))
}
