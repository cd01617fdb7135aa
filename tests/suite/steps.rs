//! The cases in `tests/steps`: some files, the command lines to run on them, and what must come of it.
//!
//! | Key | Meaning |
//! | --- | --- |
//! | `files` | Names with their text, or `{"base64": ...}` |
//! | `steps` | Command lines. All but the last must succeed, and that must end with `exit` (0 by default) |
//! | `expect` | Values in the JSON that the last step prints, by dotted keys: whole, or `{"min", "max"}` |
//! | `says`, `never` | A pattern that standard error must, or must not, hold |
//! | `holds`, `lacks` | The same for files that were written |

use base64::Engine;
use regex_lite::Regex;
use serde_json::{Value, json};

use crate::support::{Folder, each_case_in, project_file, strings};

#[test]
fn every_case_holds() {
    let files = std::fs::read_dir(project_file("tests/steps")).unwrap().map(|entry| entry.unwrap().path());
    each_case_in(&files.collect::<Vec<_>>(), try_case);
}

fn try_case(folder: &Folder, case: &Value) {
    for (name, content) in entries(&case["files"]) {
        match content.as_str() {
            Some(text) => folder.write(name, text),
            None => folder
                .write(name, base64::prelude::BASE64_STANDARD.decode(content["base64"].as_str().unwrap()).unwrap()),
        }
    }
    let mut runs: Vec<_> = strings(&case["steps"]).into_iter().map(|step| folder.run(&words(step))).collect();
    let said: String = runs.iter().map(|run| run.stderr.as_str()).collect();
    let last = runs.pop().unwrap();
    for run in runs {
        run.ok();
    }
    let statuses = case["exit"].as_array().cloned().unwrap_or_else(|| vec![json!(case["exit"].as_i64().unwrap_or(0))]);
    assert!(statuses.contains(&json!(last.status)), "{last:?}");

    let finds = |flags: &str, pattern: &Value, text: &str| {
        Regex::new(&format!("(?{flags}){}", pattern.as_str().unwrap())).unwrap().is_match(text)
    };
    for (key, wanted) in [("says", true), ("never", false)] {
        assert!(case[key].is_null() || finds("i", &case[key], &said) == wanted, "{key} {}: {said}", case[key]);
    }
    for (key, wanted) in [("holds", true), ("lacks", false)] {
        for (name, pattern) in entries(&case[key]) {
            let bytes = std::fs::read(folder.path(name)).unwrap();
            assert!(
                finds("s", pattern, &String::from_utf8_lossy(&bytes).replace("\r\n", "\n")) == wanted,
                "{name} {key} {pattern}"
            );
        }
    }
    for (key, wanted) in entries(&case["expect"]) {
        let mut answer: Value = serde_json::from_str(last.stdout.lines().last().unwrap()).unwrap();
        if let Ok([x0, y0, x1, y1]) = serde_json::from_value::<[f64; 4]>(answer["bounds"].clone()) {
            answer.as_object_mut().unwrap().entry("size").or_insert(json!([x1 - x0, y1 - y0]));
        }
        let found = answer.pointer(&format!("/{}", key.replace('.', "/"))).unwrap_or(&Value::Null);
        assert!(matches(found, wanted, case["within"].as_f64().unwrap_or(1e-3)), "{key} is {found}, not {wanted}");
    }
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

/// Splits at spaces, but not within quotation marks.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split(['\'', '"']).enumerate();
    parts
        .flat_map(|(index, part)| if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .collect()
}

fn matches(found: &Value, wanted: &Value, within: f64) -> bool {
    match (found, wanted) {
        (_, Value::Object(range)) if !range.is_empty() && range.keys().all(|key| key == "min" || key == "max") => {
            let count = found.as_array().map(Vec::len).or(found.as_object().map(|object| object.len()));
            let bounds = wanted["min"].as_f64().unwrap_or(f64::MIN)..=wanted["max"].as_f64().unwrap_or(f64::MAX);
            count.map(|count| count as f64).or(found.as_f64()).is_some_and(|size| bounds.contains(&size))
        }
        (Value::Object(found), Value::Object(wanted)) => {
            found.len() == wanted.len()
                && wanted.iter().all(|(key, value)| found.get(key).is_some_and(|own| matches(own, value, within)))
        }
        (Value::Array(found), Value::Array(wanted)) => {
            found.len() == wanted.len() && found.iter().zip(wanted).all(|(own, value)| matches(own, value, within))
        }
        (Value::Number(found), Value::Number(wanted)) if found.is_f64() || wanted.is_f64() => {
            let [found, wanted] = [found, wanted].map(|number| number.as_f64().unwrap());
            (found - wanted).abs() <= (within * found.abs().max(wanted.abs())).max(1e-4)
        }
        _ => found == wanted,
    }
}
