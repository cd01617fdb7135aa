//! The folders of the editor use each other in one direction only.

use std::path::Path;

/// Each uses only those before it.
const FOLDERS: [&str; 11] =
    ["widgets", "work", "editor", "files", "dialogs", "comparison", "tools", "panels", "actions", "canvas", "shell"];

/// The folders that a file names, outside its tests.
fn folders_named_in(file: &Path) -> Vec<String> {
    let text = std::fs::read_to_string(file).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    let mut names = Vec::new();
    for path in code.split("crate::app::").skip(1) {
        let list = path.strip_prefix('{').and_then(|list| list.split('}').next());
        for item in list.map_or(vec![path], |list| list.split(',').collect()) {
            names.push(item.trim().chars().take_while(char::is_ascii_lowercase).collect());
        }
    }
    names
}

fn check(folder: &Path, later: &[&str]) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            check(&path, later);
        } else if !path.to_string_lossy().ends_with("tests.rs") {
            for name in folders_named_in(&path) {
                assert!(!later.contains(&name.as_str()), "{} uses app::{name}", path.display());
            }
        }
    }
}

#[test]
fn no_folder_uses_a_later_one() {
    for (index, name) in FOLDERS.iter().enumerate() {
        check(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/app").join(name), &FOLDERS[index + 1..]);
    }
}
