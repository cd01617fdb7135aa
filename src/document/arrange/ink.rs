//! Scaling ink along with the curves that it is on.

use std::sync::Arc;

use crate::base::Result;
use crate::document::PlanarMap;
use crate::geometry::Affine;
use crate::kernel::LinkId;
use crate::picture::Ink;

/// How much wider a transform makes ink. A turn's determinant misses 1 by rounding, which is no scaling.
pub(super) fn scale_of(transform: Affine) -> f64 {
    const ROUNDING: f64 = 1e-12;
    Some(transform.determinant().abs().sqrt()).filter(|scale| (scale - 1.0).abs() > ROUNDING).unwrap_or(1.0)
}

pub(super) fn scaled(ink: &Ink, scale: f64) -> Ink {
    Ink { pen: ink.pen.scaled(scale), ..ink.clone() }
}

pub(super) fn change_inks(map: &mut PlanarMap, links: Vec<LinkId>, change: impl Fn(&Ink) -> Ink) -> Result<()> {
    let mut known: Vec<(Arc<Ink>, Arc<Ink>)> = Vec::new();
    for link in links {
        let Some(old) = map.ink(link).cloned() else { continue };
        let new = match known.iter().rev().find(|(ink, _)| *ink == old) {
            Some((_, new)) => new.clone(),
            None => {
                let new = Arc::new(change(&old));
                new.pen.check()?;
                known.push((old, new.clone()));
                new
            }
        };
        map.set_inks(&[link], &Some(new));
    }
    Ok(())
}
