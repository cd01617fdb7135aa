//! What the bytes of a text mean in each of Windows' character sets.

use encoding_rs::Encoding;

use crate::formats::metafile::lettering::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    CodePage(&'static Encoding),
    /// Code page 437.
    Oem,
    Symbol,
    Wingdings,
    /// The equation editor's extra signs.
    MtExtra,
    /// Some other font of pictures.
    Pictures,
}

/// From code 0x80 up.
const OEM: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                   └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
/// From code 0x20 up.
const SYMBOL_LOW: &str = " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_\
                          ‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼";
/// From code 0xa0 up.
const SYMBOL_HIGH: &str = "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓\
                           ◊⟨®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪ ⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭";
/// The bullets, arrows and ticks that drawings use.
#[rustfmt::skip]
const WINGDINGS: &[(u8, char)] = &[
    (0x22, '✂'), (0x28, '☎'), (0x2a, '✉'), (0x46, '☞'), (0x4a, '☺'), (0x4c, '☹'), (0x6c, '●'), (0x6d, '❍'),
    (0x6e, '■'), (0x6f, '□'), (0x70, '□'), (0x71, '❑'), (0x72, '❒'), (0x73, '⬧'), (0x74, '⧫'), (0x75, '◆'),
    (0x76, '❖'), (0x77, '⬥'), (0x9e, '·'), (0x9f, '•'), (0xa1, '○'), (0xa7, '▪'), (0xa8, '◻'), (0xab, '★'),
    (0xd8, '➢'), (0xdf, '←'), (0xe0, '→'), (0xe1, '↑'), (0xe2, '↓'), (0xe8, '➔'), (0xef, '⇦'), (0xf0, '⇨'),
    (0xf1, '⇧'), (0xf2, '⇩'), (0xfb, '✗'), (0xfc, '✓'), (0xfd, '☒'), (0xfe, '☑'),
];
#[rustfmt::skip]
const MT_EXTRA: &[(u8, char)] = &[
    (b'I', '∩'), (b'K', '…'), (b'L', '⋯'), (b'M', '⋮'), (b'N', '⋰'), (b'O', '⋱'), (b'Q', '∵'), (b'U', '∪'),
    (b'a', '↦'), (b'h', 'ℏ'), (b'l', 'ℓ'), (b'm', '∓'), (b'o', '∘'),
];

fn code_page(charset: u8) -> &'static Encoding {
    match charset {
        77 => encoding_rs::MACINTOSH,
        128 => encoding_rs::SHIFT_JIS,
        129 => encoding_rs::EUC_KR,
        134 => encoding_rs::GBK,
        136 => encoding_rs::BIG5,
        161 => encoding_rs::WINDOWS_1253,
        162 => encoding_rs::WINDOWS_1254,
        163 => encoding_rs::WINDOWS_1258,
        177 => encoding_rs::WINDOWS_1255,
        178 => encoding_rs::WINDOWS_1256,
        186 => encoding_rs::WINDOWS_1257,
        204 => encoding_rs::WINDOWS_1251,
        222 => encoding_rs::WINDOWS_874,
        238 => encoding_rs::WINDOWS_1250,
        _ => encoding_rs::WINDOWS_1252,
    }
}

impl Charset {
    /// The well-known picture fonts have their own codes, whichever set a file names.
    pub fn of(charset: u8, family: &str) -> Self {
        let family = family.to_lowercase();
        match (family.as_str(), charset) {
            ("symbol" | "symbol mt" | "symbolmt" | "euclid symbol", _) | ("", 2) => Self::Symbol,
            ("wingdings", _) => Self::Wingdings,
            ("mt extra", _) => Self::MtExtra,
            _ if family.contains("dings") || family.contains("dingbats") => Self::Pictures,
            (_, 255) => Self::Oem,
            _ => Self::CodePage(code_page(charset)),
        }
    }

    pub fn decode_name(charset: u8, bytes: &[u8]) -> String {
        code_page(charset).decode_without_bom_handling(bytes).0.into_owned()
    }

    pub fn is_pictorial(self) -> bool {
        !matches!(self, Self::CodePage(_) | Self::Oem)
    }

    /// The symbols of a text, each with the count of bytes that it takes.
    pub fn decode(self, mut bytes: &[u8]) -> Vec<(Symbol, usize)> {
        let mut symbols = Vec::new();
        while let Some(&first) = bytes.first() {
            let pair = match self {
                Self::CodePage(page) if page == encoding_rs::SHIFT_JIS => matches!(first, 0x81..=0x9f | 0xe0..=0xfc),
                Self::CodePage(page) => !page.is_single_byte() && first > 0x80,
                _ => false,
            };
            let (code, rest) = bytes.split_at(bytes.len().min(1 + usize::from(pair)));
            symbols.push((self.character(code).map_or(Symbol::Unknown, Symbol::Character), code.len()));
            bytes = rest;
        }
        symbols
    }

    /// What a symbol of UTF-16 text stands for. Picture fonts keep their codes there, as they are or
    /// moved into the private use area.
    pub fn translate(self, symbol: Symbol) -> Symbol {
        match symbol {
            Symbol::Character(c @ ('\0'..='\u{ff}' | '\u{f000}'..='\u{f0ff}')) if self.is_pictorial() => {
                self.character(&[c as u8]).map_or(Symbol::Unknown, Symbol::Character)
            }
            _ => symbol,
        }
    }

    fn character(self, code: &[u8]) -> Option<char> {
        let byte = code[0];
        let from = |table: &str, first: u8| table.chars().nth(byte.checked_sub(first)?.into());
        let among = |table: &[(u8, char)]| table.iter().find(|entry| entry.0 == byte).map(|entry| entry.1);
        match self {
            _ if byte <= b' ' => Some(byte.into()),
            Self::CodePage(page) => page.decode_without_bom_handling(code).0.chars().next(),
            Self::Oem => from(OEM, 0x80).or(Some(byte.into())),
            Self::Symbol => from(SYMBOL_HIGH, 0xa0).or_else(|| from(SYMBOL_LOW, 0x20)),
            Self::Wingdings => among(WINGDINGS),
            Self::MtExtra => among(MT_EXTRA),
            Self::Pictures => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(charset: u8, family: &str, bytes: &[u8]) -> String {
        let letter = |(symbol, _)| if let Symbol::Character(c) = symbol { c } else { '?' };
        Charset::of(charset, family).decode(bytes).into_iter().map(letter).collect()
    }

    #[test]
    fn bytes_are_read_in_the_fonts_code_page() {
        assert_eq!(text(0, "Arial", b"caf\xe9 \x80"), "café €");
        assert_eq!(text(204, "Arial", b"\xcc\xe8\xf0"), "Мир");
        assert_eq!(text(255, "Terminal", b"A\x80\xb3\xe1\xfe"), "AÇ│ß■");
        assert_eq!(text(128, "MS Gothic", b"\x93\xfaA\xb1\x96\x7b"), "日Aｱ本");
        assert_eq!(
            Charset::of(134, "SimSun").decode(b"\xd6\xd0A\xd6").iter().map(|s| s.1).collect::<Vec<_>>(),
            [2, 1, 1]
        );
    }

    #[test]
    fn picture_fonts_become_unicode() {
        assert_eq!(text(2, "Symbol", b"aW-~\xa5\xb4\xd6\xe5\xf2\xfe"), "αΩ−∼∞×√∑∫⎭");
        assert_eq!(text(0, "Wingdings", b"\xfc\x21"), "✓?");
        assert_eq!(Charset::Symbol.translate(Symbol::Character('\u{f070}')), Symbol::Character('π'));
    }
}
