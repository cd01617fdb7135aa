//! The commands of the Polygon panel.

use clap::ValueEnum;
use serde_json::json;

use super::{Action, Session, Words};
use crate::base::{Error, Result, typed};
use crate::document::{Command, Operand, result_color};
use crate::kernel::FaceId;
use crate::picture::Join;
use crate::region::check::{DesignRules, problems_as_json};
use crate::region::{Operation, Operator, Region, directed_rings, wrap_number};

pub(super) fn op(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let document = &session.document;
    let operator = operator(words)?;
    let mut operands = vec![operand(session, words)?];
    let mut operation =
        Operation { operator, distance: 0.0, join: Join::Round, tolerance: document.settings().tolerance };
    if operator.takes_two() {
        operands.push(operand(session, words)?);
    } else if operator.takes_distance() {
        let distance = words.after("by", Words::number)?;
        operation.distance = distance.ok_or_else(|| Error::new("expected `by` and a distance after the operand"))?;
        operation.join = words.after("join", |words| words.parsed("a join"))?.unwrap_or(operation.join);
    }
    let (a, b) = (operands[0].coats(document), operands.get(1).map(|b| b.coats(document)).unwrap_or_default());
    if operator.takes_distance() && words.keyword("raw") {
        return Ok(Action::Apply(Command::add_raw_result(operator, operation.raw(&a)?)));
    }
    let color = words.after("paint", |words| words.parsed("a colour"))?.unwrap_or(result_color(&a, &b));
    let replace = words.keyword("replace");
    words.end()?;
    let result = operation.apply(&a, &b)?;
    let warnings = Vec::from_iter(result.is_empty().then(|| "the result is empty".to_owned()));
    let command = if replace {
        Command::replace_operands(document, &operands, result, color)
    } else {
        Command::add_result(operator, result, color)?
    };
    Ok(Action::ApplyAndWarn(command, warnings))
}

pub(super) fn measure(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let coats = operand(session, words)?.coats(&session.document);
    let region = Region::painted(&coats)?;
    let mut answer = json!({"area": region.area(), "perimeter": region.perimeter(), "parts": region.parts().len()});
    if let Some(at) = words.after("at", Words::point)? {
        answer["wrap"] = wrap_number(&directed_rings(&coats)?, at).into();
    }
    Ok(Action::Print(answer.to_string()))
}

pub(super) fn check(session: &Session, words: &mut Words<'_>) -> Result<Action> {
    let coats = operand(session, words)?.coats(&session.document);
    let mut rules = DesignRules::default();
    loop {
        if let Some(gap) = words.after("min-gap", Words::length)? {
            rules.min_gap = gap;
        } else if let Some(width) = words.after("min-width", Words::length)? {
            rules.min_width = width;
        } else {
            return Ok(Action::Print(problems_as_json(&rules.check(&coats)?).to_string()));
        }
    }
}

fn operator(words: &mut Words<'_>) -> Result<Operator> {
    let word = words.word("an operation")?;
    Operator::from_str(word, true).map_err(|_| {
        let names: Vec<_> = Operator::value_variants().iter().map(|operator| operator.name()).collect();
        Error::new(format!("{} is not an operation: use {}", typed::quoted(word), names.join(", ")))
    })
}

fn operand(session: &Session, words: &mut Words<'_>) -> Result<Operand> {
    let kind = words.word("an operand")?;
    match kind.to_ascii_lowercase().as_str() {
        "color" | "colour" => words.parsed("a colour").map(Operand::Color),
        "curves" => Ok(Operand::Curves),
        "layer" => {
            let name = words.name()?;
            session
                .layer_named(name)
                .map(Operand::Layer)
                .ok_or_else(|| Error::new(format!("there is no layer {}", typed::quoted(name))))
        }
        "faces" => {
            let mut faces = Vec::new();
            while faces.is_empty() || words.peek().is_some_and(|word| !word.starts_with(char::is_alphabetic)) {
                let at = words.point()?;
                match session.map().face_at(at) {
                    FaceId::OUTSIDE => return Err(Error::new(format!("({}, {}) is outside every face", at.x, at.y))),
                    face => faces.push(face),
                }
            }
            faces.sort();
            faces.dedup();
            Ok(Operand::Faces(faces))
        }
        _ => Err(Error::new(format!(
            "{} is not an operand: use `faces X Y ...`, `color COLOR`, `layer NAME` or `curves`",
            typed::quoted(kind)
        ))),
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use serde_json::Value;

    use super::*;

    const DISC_ON_SQUARE: &str = "rect 0 0 20 20\nfill 5 5 red\nlayer my disc\ncircle 20 10 5\nfill 20 10 blue\n";

    /// What the last line of a script prints.
    fn answer(script: &str) -> Result<Value> {
        let mut session = Session::default();
        let replies = script.lines().map(|line| session.line(line)).collect::<Result<Vec<_>>>()?;
        Ok(serde_json::from_str(replies.last().unwrap().output.as_ref().unwrap()).unwrap())
    }

    #[test]
    fn every_kind_of_operand_gives_a_result_on_a_new_layer() {
        for (line, area) in [
            ("op difference color red layer \"my disc\" paint lime", 400.0 - 12.5 * PI),
            ("op intersection faces 20 10 21 10 layer \"Layer 1\" paint lime", 12.5 * PI),
            ("op inflate color red by 1 join miter paint lime", 484.0),
            ("op deflate curves by 1 paint lime", 16.0 * PI),
            ("circle 20 10 2\nop overlap curves paint lime", 4.0 * PI),
        ] {
            let info = answer(&format!("{DISC_ON_SQUARE}{line}\ninfo")).unwrap();
            assert!((info["area_by_color"]["#00ff00"].as_f64().unwrap() - area).abs() < 1e-4, "{line}: {info}");
            assert_eq!(info["layers"], 3);
        }
    }

    #[test]
    fn replacing_is_one_undo_step() {
        let drawn = "rect 0 0 10 10\nrect 5 5 10 10\nfill 1 1 red\nfill 7 7 red\nfill 14 14 blue\n";
        let united = format!("{drawn}op union color red color blue replace\n");
        let info = answer(&format!("{united}info")).unwrap();
        assert_eq!((&info["faces"], &info["area_by_color"]), (&json!(1), &json!({"#ff0000": 175.0})));
        assert_eq!(answer(&format!("{united}undo\ninfo")), answer(&format!("{drawn}info")));
    }

    #[test]
    fn replacing_takes_operands_off_every_layer() {
        let info = answer(&format!("{DISC_ON_SQUARE}op difference color red color blue replace\ninfo")).unwrap();
        assert_eq!((&info["layers"], &info["faces"], &info["edges"]), (&json!(2), &json!(1), &json!(1)));
        assert!((info["area"].as_f64().unwrap() - (400.0 - 12.5 * PI)).abs() < 1e-4, "{info}");
    }

    #[test]
    fn a_raw_outline_can_be_measured_and_checked() {
        let raw = "rect 0 0 10 10\nrect 11 0 10 10\nfill 5 5 red\nfill 15 5 red\nop inflate color red by 1 raw\n";
        assert_eq!(answer(&format!("{raw}measure curves at 10.5 5")).unwrap()["wrap"], 2);
        assert_eq!(answer(&format!("{raw}check curves")).unwrap()["problems"][0]["kind"], "self-intersection");
        let gaps = answer(&format!("{raw}check color red min-width 1 min-gap 2")).unwrap();
        assert_eq!(gaps["problems"][0]["at"], json!([10.5, 5.0]));
    }

    #[test]
    fn a_refusal_names_its_cause() {
        for (line, cause) in [
            ("op melt curves", "not an operation"),
            ("op union curves", "expected an operand"),
            ("op union curves red", "not an operand"),
            ("op inflate curves 2", "`by`"),
            ("op xor curves layer nope", "no layer `nope`"),
            ("measure faces 99 99", "outside every face"),
        ] {
            let error = answer(&format!("{DISC_ON_SQUARE}{line}")).unwrap_err().to_string();
            assert!(error.contains(cause), "{line}: {error}");
        }
    }
}
