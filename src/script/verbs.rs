//! The table of commands.

use super::layers::on_current;
use super::{
    Action, Command, Session, Words, arrange, colors, draw, edit, files, layers, nodes, polygon, query, shapes,
    strands, text,
};
use crate::base::{Error, Result, typed};

/// Reads a command's arguments, and says what it asks for.
type Reader = fn(&Session, &mut Words<'_>) -> Result<Action>;

/// Each command's usage, whose first word is its name, and its reader.
const VERBS: &[(&str, Reader)] = &[
    ("page W H | none", edit::page),
    ("units mm|cm|m|in|ft|px|none [SCALE]", files::units),
    ("ink COLOR|none [WIDTH [JOIN [CAP [MITER_LIMIT]]]]", draw::ink),
    ("dash LENGTH ... [offset D] | none", draw::dash),
    ("line X Y X Y ...", draw::line),
    ("polygon X Y X Y X Y ...", draw::polygon),
    ("rect X Y W H [RADIUS]", draw::rect),
    ("circle CX CY R", draw::circle),
    ("arc X Y X Y X Y", draw::arc),
    ("bezier X Y X Y ...", draw::bezier),
    ("path D", draw::path),
    ("star CX CY N OUTER [INNER]", shapes::star),
    ("round X Y RADIUS", shapes::round),
    ("chamfer X Y LENGTH", shapes::chamfer),
    ("offset X Y D [JOIN]", shapes::offset),
    ("repeat X Y N DX DY", shapes::repeat),
    ("repeat-grid X Y COLUMNS ROWS DX DY", shapes::repeat_grid),
    ("repeat-around X Y N CX CY [ANGLE]", shapes::repeat_around),
    ("simplify TOLERANCE", shapes::simplify),
    ("smooth TOLERANCE [ANGLE]", shapes::smooth),
    ("node X Y to X Y | smooth | corner | add | remove", nodes::node),
    ("gradient linear|radial X Y X Y COLOR [OFFSET] COLOR [OFFSET] ... at X Y ...", colors::gradient),
    ("shift-tints COLOR COLOR [DEGREES]", colors::shift_tints),
    ("swatches COLOR ...", colors::swatches),
    ("opacity A", colors::opacity),
    ("paint-text X Y COLOR | linear|radial X Y X Y COLOR [OFFSET] ...", colors::paint_text),
    ("font NAME", text::font),
    ("text-style [bold] [italic] [left|center|right] [tracking EMS] [spacing EMS]", text::text_style),
    ("text X Y SIZE WORDS", text::text),
    ("text-along X Y SIZE WORDS", text::text_along),
    ("retext X Y WORDS", text::retext),
    ("restyle X Y [SIZE]", text::restyle),
    ("lift-text X Y HEIGHT [flip]", text::lift_text),
    ("move-text X Y DX DY", text::move_text),
    ("erase-text X Y", text::erase_text),
    ("text-to-faces X Y", text::text_to_faces),
    ("erase X Y", edit::erase),
    ("fill X Y COLOR|none [GAP]", edit::fill),
    ("clean [X Y]", edit::clean),
    ("trim LENGTH", edit::trim),
    ("recolor COLOR COLOR|none", edit::recolor),
    ("move X Y DX DY", edit::move_curve),
    ("merge X Y X Y ...", edit::merge),
    ("close-and-fill", edit::close_and_fill),
    ("weave GAP", strands::weave),
    ("unweave", strands::unweave),
    ("flip X Y", strands::flip),
    ("join X Y [X Y ...]", strands::join),
    ("break X Y", strands::break_at),
    ("sides [X Y]", strands::sides),
    ("transform A B C D E F", edit::transform),
    ("cookie-cut X Y X Y X Y ...", edit::cookie_cut),
    ("op OPERATION OPERAND [OPERAND | by D [join JOIN] [raw]] [paint COLOR] [replace]", polygon::op),
    ("reshape X Y D", arrange::reshape),
    ("place A B C D E F [scale-ink] SELECTION", arrange::place),
    ("align left|center|right|bottom|middle|top SELECTION", arrange::align),
    ("distribute x|y SELECTION", arrange::distribute),
    ("duplicate DX DY SELECTION", arrange::duplicate),
    ("delete SELECTION", arrange::delete),
    ("detach SELECTION", arrange::detach),
    ("paint COLOR|none SELECTION", arrange::paint),
    ("reink SELECTION", arrange::reink),
    ("outline-stroke SELECTION", arrange::outline_stroke),
    ("guide x|y AT | none", layers::guide),
    ("backdrop X Y W H FILE | none", layers::backdrop),
    ("rename-layer NAME", layers::rename),
    ("reorder-layer PLACE", layers::reorder),
    ("duplicate-layer", |session, _| on_current(session, Command::DuplicateLayer)),
    ("delete-layer", |session, _| on_current(session, Command::RemoveLayer)),
    ("hide-layer", |session, _| on_current(session, |index| Command::ShowLayer { index, visible: false })),
    ("show-layer", |session, _| on_current(session, |index| Command::ShowLayer { index, visible: true })),
    ("lock-layer", |session, _| on_current(session, |index| Command::LockLayer { index, locked: true })),
    ("unlock-layer", |session, _| on_current(session, |index| Command::LockLayer { index, locked: false })),
    ("compose FILE", layers::compose),
    ("convert-to-map", |session, _| on_current(session, Command::ConvertToMap)),
    ("layer NAME", edit::layer),
    ("merge-down", |session, _| on_current(session, Command::MergeDown)),
    ("import FILE [auto|outline|centerline|drop] [layers]", files::import),
    ("save FILE", files::save),
    ("undo", |_, _| Ok(Action::Undo)),
    ("redo", |_, _| Ok(Action::Redo)),
    ("locate X Y", query::locate),
    ("info", query::info),
    ("measure OPERAND [at X Y]", polygon::measure),
    ("check OPERAND [min-gap D] [min-width D]", polygon::check),
];

/// How each command is written.
pub fn usages() -> impl Iterator<Item = &'static str> {
    VERBS.iter().map(|&(usage, _)| usage)
}

fn name_in(usage: &str) -> &str {
    usage.split_once(' ').map_or(usage, |(name, _)| name)
}

fn find(name: &str) -> Option<(&'static str, Reader)> {
    VERBS.iter().copied().find(|(usage, _)| name_in(usage).eq_ignore_ascii_case(name))
}

/// Whether the first word of a text, after any comments, is a command.
pub fn recognises(text: &str) -> bool {
    typed::lines(text).find_map(|line| Words::new(line).next()).and_then(find).is_some()
}

/// What a line asks for: nothing, if it is blank or a comment.
pub(super) fn interpret(session: &Session, mut words: Words<'_>) -> Result<Option<Action>> {
    let Some(name) = words.next() else { return Ok(None) };
    let Some((usage, read)) = find(name) else {
        let names: Vec<_> = usages().map(name_in).collect();
        return Err(Error::new(format!("{} is not a command: use {}", typed::quoted(name), names.join(", "))));
    };
    let action = read(session, &mut words).and_then(|action| words.end().map(|()| action));
    action.map(Some).map_err(|error| error.at(if words.were_misused() { usage } else { name_in(usage) }))
}
