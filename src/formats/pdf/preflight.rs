//! Goes through the content of a page and of its forms, to find damage and to hold them to the limits.

use std::io::Read;

use flate2::read::ZlibDecoder;
use hayro_interpret::hayro_syntax::Filter;
use hayro_interpret::hayro_syntax::content::TypedIter;
use hayro_interpret::hayro_syntax::content::ops::TypedInstruction;
use hayro_interpret::hayro_syntax::object::{Array, Dict, Name, Object, ObjectIdentifier, Stream};
use hayro_interpret::hayro_syntax::page::{Page, Resources};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Result, limits, progress, typed};

/// An instruction that we put after the content. If it is not reached, the interpreter gave up.
const END: &str = "MapsketchEnd";
/// How many faults are named.
const MOST_FAULTS: usize = 5;
/// Unpacking and scanning this many bytes takes about as long as one instruction.
const BYTES_PER_INSTRUCTION: usize = 256;

/// What drawing some content takes, with all the forms in it.
#[derive(Clone, Copy, Default)]
struct Load {
    instructions: usize,
    depth: usize,
}

/// What is wrong with a page.
#[derive(Default)]
pub struct Findings {
    pub faults: IndexSet<String>,
    /// The names of the fonts that it uses and that the file does not hold.
    pub absent_fonts: IndexSet<String>,
}

#[derive(Default)]
struct Preflight {
    found: Findings,
    forms: FxHashMap<ObjectIdentifier, Load>,
    unpacked: usize,
}

/// Fails if the page is over a limit.
pub fn check(page: &Page<'_>) -> Result<Findings> {
    let mut preflight = Preflight::default();
    let (streams, listed) = match page.raw().get::<Object<'_>>("Contents") {
        Some(Object::Stream(stream)) => (vec![stream], 1),
        Some(Object::Array(list)) => (list.iter::<Stream<'_>>().collect(), list.raw_iter().count()),
        _ => (Vec::new(), usize::from(page.raw().contains_key("Contents"))),
    };
    if streams.len() < listed {
        preflight.report("its content is missing");
    }
    for stream in &streams {
        preflight.unpack(stream)?;
    }
    preflight.content(page.page_stream().unwrap_or_default(), page.resources(), 0)?;
    Ok(preflight.found)
}

impl Preflight {
    fn report(&mut self, fault: impl Into<String>) {
        if self.found.faults.len() < MOST_FAULTS {
            self.found.faults.insert(fault.into());
        }
    }

    /// Refuses a stream that is too large before the interpreter unpacks all of it.
    fn unpack(&mut self, stream: &Stream<'_>) -> Result<()> {
        let room = limits::UNPACKED_SIZE.most.saturating_sub(self.unpacked);
        let mut data = stream.raw_data().into_owned();
        for _ in stream.filters().iter().take_while(|filter| matches!(filter, Filter::FlateDecode)) {
            let mut unpacked = Vec::new();
            if ZlibDecoder::new(&data[..]).take(room as u64 + 1).read_to_end(&mut unpacked).is_err() {
                self.report("some of its content cannot be unpacked");
            }
            data = unpacked;
            limits::UNPACKED_SIZE.check(self.unpacked + data.len())?;
        }
        drop(data);
        match stream.decoded_data() {
            Ok(data) => self.unpacked += data.len(),
            Err(_) => self.report("some of its content cannot be unpacked"),
        }
        limits::UNPACKED_SIZE.check(self.unpacked)
    }

    /// `depth` is how many forms it lies in.
    fn content(&mut self, content: &[u8], resources: &Resources<'_>, depth: usize) -> Result<Load> {
        progress::stage("reading")?;
        let ended = [content, b"\n/", END.as_bytes(), b" MP\n"].concat();
        let mut load = Load { instructions: content.len() / BYTES_PER_INSTRUCTION, depth: 0 };
        let (mut instructions, mut is_whole, mut may_be_unknown) = (TypedIter::new(&ended), false, false);
        let mut fonts_seen = FxHashSet::default();
        while let Some(instruction) = instructions.next() {
            load.instructions += 1;
            match instruction {
                TypedInstruction::MarkedContentPoint(point) => is_whole = point.0.as_str() == END,
                TypedInstruction::XObject(object) => match resources.get_x_object(object.0) {
                    Some(stream) => {
                        let inner = self.form(&stream, resources, depth + 1)?;
                        load.instructions += inner.instructions;
                        load.depth = load.depth.max(inner.depth);
                    }
                    None => self.report_missing("object", object.0),
                },
                TypedInstruction::Shading(shading) if resources.get_shading(shading.0).is_none() => {
                    self.report_missing("shading", shading.0);
                }
                TypedInstruction::TextFont(name) if fonts_seen.insert(name.0.to_vec()) => {
                    match resources.get_font(name.0) {
                        Some(font) => self.found.absent_fonts.extend(name_if_absent(&font)),
                        None => self.report_missing("font", name.0),
                    }
                }
                TypedInstruction::SetGraphicsState(state) if resources.get_ext_g_state(state.0).is_none() => {
                    self.report_missing("graphics state", state.0);
                }
                TypedInstruction::BeginCompatibility(_) => may_be_unknown = true,
                TypedInstruction::EndCompatibility(_) => may_be_unknown = false,
                TypedInstruction::Fallback(operator) if !may_be_unknown => {
                    let word = typed::quoted(&String::from_utf8_lossy(operator));
                    self.report(format!("the instruction {word} cannot be carried out"));
                }
                _ => {}
            }
            limits::PDF_INSTRUCTIONS.check(load.instructions)?;
        }
        if !is_whole {
            self.report("its content breaks off");
        }
        Ok(load)
    }

    fn report_missing(&mut self, kind: &str, name: &Name<'_>) {
        self.report(format!("the {kind} {} is missing", typed::quoted(name.as_str())));
    }

    /// An object that is no form takes nothing. A form that holds itself passes the limit for nesting.
    fn form(&mut self, stream: &Stream<'_>, outer: &Resources<'_>, depth: usize) -> Result<Load> {
        if stream.dict().get::<Name<'_>>("Subtype").is_none_or(|kind| kind.as_str() != "Form") {
            return Ok(Load::default());
        }
        limits::PDF_NESTING.check(depth)?;
        let load = match self.forms.get(&stream.obj_id()) {
            Some(&known) => known,
            None => {
                self.unpack(stream)?;
                if stream.dict().get::<[f32; 4]>("BBox").is_none() {
                    self.report("a form has no bounding box");
                }
                let own = stream.dict().get::<Dict<'_>>("Resources").map(Resources::new);
                let content = stream.decoded_data().unwrap_or_default();
                let inner = self.content(&content, own.as_ref().unwrap_or(outer), depth)?;
                *self.forms.entry(stream.obj_id()).or_insert(Load { depth: inner.depth + 1, ..inner })
            }
        };
        limits::PDF_NESTING.check(depth - 1 + load.depth).map(|()| load)
    }
}

/// A font's name if the file does not hold its glyphs. A Type 3 font has no name, and always holds them.
fn name_if_absent(font: &Dict<'_>) -> Option<String> {
    let name = font.get::<Name<'_>>("BaseFont").filter(|_| !font.contains_key("CharProcs"))?;
    let descendant = font.get::<Array<'_>>("DescendantFonts").and_then(|list| list.iter::<Dict<'_>>().next());
    let descriptor: Dict<'_> = descendant.as_ref().unwrap_or(font).get("FontDescriptor").unwrap_or_default();
    let is_held = ["FontFile", "FontFile2", "FontFile3"].iter().any(|key| descriptor.contains_key(key));
    (!is_held).then(|| String::from_utf8_lossy(&name).into_owned())
}
