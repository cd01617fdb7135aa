//! EMF's text records.

use super::play::BOUNDS;
use super::records::Kind;
use crate::formats::metafile::fields::{Fields, Number::Long, Played};
use crate::formats::metafile::gdi::{GraphicsMode, Player, TextRecord, text_option};
use crate::geometry::Rect;

/// The mode, and the two scales after it, which repeat what the transform says.
fn graphics_mode(fields: &mut Fields) -> Played<GraphicsMode> {
    let mode = if fields.u32()? == 2 { GraphicsMode::Advanced } else { GraphicsMode::Compatible };
    fields.skip(8)?;
    Ok(mode)
}

fn optional_rect(fields: &mut Fields, options: u32) -> Played<Option<Rect>> {
    (options & text_option::NO_RECT == 0).then(|| fields.rect(Long)).transpose()
}

/// ExtTextOut and PolyTextOut.
pub fn text_out(player: &mut Player, kind: Kind, fields: &mut Fields) -> Played {
    let mode = graphics_mode(fields.skip(BOUNDS)?)?;
    let strings = if matches!(kind, Kind::PolyTextOutA | Kind::PolyTextOutW) { fields.count()? } else { 1 };
    for _ in 0..strings {
        let (origin, count, mut string) = (fields.point(Long)?, fields.count()?, fields.at(fields.clone().count()?));
        let options = fields.skip(4)?.u32()?;
        let (rect, steps) = (optional_rect(fields, options)?, fields.count()?);
        // Many strings can name the same bytes.
        player.canvas.budget.spend(count.min(string.rest().len()))?;
        let symbols = if matches!(kind, Kind::ExtTextOutW | Kind::PolyTextOutW) {
            player.wide_text(&string.wide_text(count)?, options)
        } else {
            player.narrow_text(&mut string, count)?
        };
        let mut text = TextRecord { options, rect, mode, ..TextRecord::new(origin, symbols) };
        if steps != 0 {
            text.read_steps(fields.at(steps), Long);
        }
        player.text(&text)?;
    }
    Ok(())
}

pub fn small_text_out(player: &mut Player, fields: &mut Fields) -> Played {
    let (origin, count, options) = (fields.point(Long)?, fields.count()?, fields.u32()?);
    let (mode, rect) = (graphics_mode(fields)?, optional_rect(fields, options)?);
    let units = if options & text_option::SMALL_CHARS == 0 {
        fields.wide_text(count)?
    } else {
        fields.narrow_text(count)?.into_iter().map(u16::from).collect()
    };
    Ok(player.text(&TextRecord {
        options,
        rect,
        mode,
        ..TextRecord::new(origin, player.wide_text(&units, options))
    })?)
}
