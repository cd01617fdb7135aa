//! The commands for ink at crossings and corners.

use std::collections::BTreeSet;

use super::{Action, Session, Words};
use crate::base::Result;
use crate::document::Command;
use crate::kernel::CurveId;

fn inked_curves(session: &Session) -> Vec<CurveId> {
    let spans = session.map().links().flat_map(|link| session.map().spans(link));
    spans.filter(|span| span.tag.is_some()).map(|span| span.curve).collect::<BTreeSet<_>>().into_iter().collect()
}

pub(super) fn weave(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Apply(Command::Weave { curves: inked_curves(session), gap: Some(words.length()?) }))
}

pub(super) fn unweave(session: &Session, _: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Apply(Command::Weave { curves: session.map().noted_curves().collect(), gap: None }))
}

pub(super) fn flip(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Apply(Command::Flip { at: words.point()? }))
}

pub(super) fn join(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let map = session.map();
    let links = words.points(1)?.into_iter().filter_map(|point| map.nearest_link(point, f64::INFINITY));
    let curves: BTreeSet<CurveId> = links.map(|(link, _)| map.curve_of(link)).collect();
    Ok(Action::Apply(Command::Join { curves: curves.into_iter().collect() }))
}

pub(super) fn break_at(_: &Session, words: &mut Words<'_>) -> Result<Action> {
    Ok(Action::Apply(Command::Break { at: words.point()? }))
}

pub(super) fn sides(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let map = session.map();
    Ok(match words.optional(Words::point)? {
        Some(at) => session.on_nearest(at, |link| Command::StrokeSides { links: map.curve_links(map.curve_of(link)) }),
        None => Action::Apply(Command::StrokeSides { links: map.links().collect() }),
    })
}
