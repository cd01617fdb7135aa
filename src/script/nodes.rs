//! The commands that edit a curve's nodes.

use super::{Action, Session, Words};
use crate::base::{Error, Result, typed};
use crate::document::{Nodes, Skeleton};

/// Acts on the nearest node of the nearest curve, or for `add` on its nearest point.
pub(super) fn node(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let (at, what) = (words.point()?, words.word("to, smooth, corner, add or remove")?.to_ascii_lowercase());
    let to = if what == "to" { words.point()? } else { at };
    let (map, tolerance) = (session.map(), session.document.settings().tolerance);
    let Some((link, on)) = map.nearest_link(at, f64::INFINITY) else {
        return Ok(Action::skip("the layer has no edges, so nothing changed"));
    };
    let mut skeleton = Skeleton::of(map, map.curve_of(link), tolerance);
    let nearest = skeleton.points().into_iter().min_by(|a, b| a.distance(at).total_cmp(&b.distance(at))).unwrap_or(on);
    let nodes = Nodes::at(map, &[nearest], tolerance);
    Ok(Action::Apply(match what.as_str() {
        "to" => nodes.moved(to - nearest),
        "smooth" => nodes.smoothed(),
        "corner" => nodes.cornered(),
        "remove" => nodes.removed(map).ok_or_else(|| Error::new("the curve cannot spare this node"))?,
        "add" => {
            if let Some((segment, t, _)) = map.curve(skeleton.curve).nearest(on) {
                skeleton.cut((segment as u32, t));
            }
            Skeleton::command([skeleton])
        }
        other => return Err(Error::new(format!("{} is not to, smooth, corner, add or remove", typed::quoted(other)))),
    }))
}

#[cfg(test)]
mod tests {
    use crate::document::Info;
    use crate::script::run;

    #[test]
    fn nodes_are_added_moved_smoothed_and_made_corners_again() {
        let house = "rect 0 0 10 10\nfill 5 5 red\nnode 5 11 add\nnode 5 11 to 5 14";
        let info = |more: &str| Info::of(&run(&format!("{house}\n{more}")).unwrap()).unwrap();
        assert!((info("").area - 120.0).abs() < 1e-3 && (info("node 5 14 remove").area - 100.0).abs() < 1e-3);
        assert!(info("node 5 14 smooth").area > 121.0 && info("node 5 14 smooth").segments.beziers == 2);
        assert!((info("node 5 14 smooth\nnode 5 14 corner").area - 120.0).abs() < 1e-3);
    }
}
