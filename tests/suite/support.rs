//! Running the program in a folder of its own, and reading the cases.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;

/// How far a length or an area may be off, as a share of it, unless a case says otherwise.
pub const WITHIN: f64 = 1e-3;

/// A temporary working folder for the program.
pub struct Folder(tempfile::TempDir);

/// How a run of the program ended.
#[derive(Debug)]
pub struct Run {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// A text file.
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The program, ready to start in this folder with all three streams piped.
    pub fn command(&self, args: &[&str]) -> Command {
        self.prepared(Command::new(env!("CARGO_BIN_EXE_mapsketch")), args)
    }

    /// The same, started by a Unix shell once that has carried out `setup`.
    pub fn command_after(&self, setup: &str, args: &[&str]) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{setup}; exec \"$0\" \"$@\""), env!("CARGO_BIN_EXE_mapsketch")]);
        self.prepared(shell, args)
    }

    fn prepared(&self, mut command: Command, args: &[&str]) -> Command {
        command.args(args).current_dir(&self.0).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        self.command(args).output().unwrap().into()
    }

    /// Runs the program with `input` as its standard input.
    pub fn run_with_input(&self, args: &[&str], input: impl AsRef<[u8]>) -> Run {
        let mut child = self.command(args).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        std::thread::scope(|scope| {
            // A program that stops at an error does not read the rest.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap().into()
        })
    }

    /// Runs a script that must succeed, and writes its drawing to `output`.
    #[track_caller]
    pub fn script(&self, script: &str, output: &str) -> Run {
        self.run_with_input(&["run", "-", "-o", output], script).ok()
    }

    /// What `info --json` says of a file.
    #[track_caller]
    pub fn info(&self, file: &str) -> Value {
        self.run(&["info", file, "--json"]).ok().json()
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { status: output.status.code(), stdout, stderr }
    }
}

impl Run {
    /// Asserts exit status 0.
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self
    }

    /// Asserts exit status 2, with a message that has all these words.
    #[track_caller]
    pub fn refused(self, words: &[&str]) {
        assert_eq!(self.status, Some(2), "{}", self.stderr);
        assert!(words.iter().all(|word| self.stderr.contains(word)), "expected {words:?} in: {}", self.stderr);
    }

    /// Standard output, as one JSON value.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in {self:?}"))
    }
}

/// A file of the project.
pub fn project_file(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// A file or folder of the corpus, as an argument for the program.
pub fn corpus(relative: &str) -> String {
    let root = std::env::var_os("MAPSKETCH_CORPUS").expect("MAPSKETCH_CORPUS names the corpus");
    let file = std::path::absolute(Path::new(&root).join(relative)).unwrap();
    assert!(file.exists(), "{} is missing", file.display());
    file.to_str().unwrap().to_owned()
}

/// Runs `test` on each case of `tests/cases/KIND.jsonl` in a fresh folder, and names all that fail.
pub fn each_case(kind: &str, test: impl Fn(&Folder, &Value)) {
    each_case_in(&[project_file(&format!("tests/cases/{kind}.jsonl"))], test);
}

/// The same for the cases of any files.
pub fn each_case_in(files: &[PathBuf], test: impl Fn(&Folder, &Value)) {
    let texts: Vec<String> = files.iter().map(|file| std::fs::read_to_string(file).unwrap()).collect();
    let cases: Vec<Value> =
        texts.iter().flat_map(|text| text.lines()).map(|line| serde_json::from_str(line).unwrap()).collect();
    let fails = |case: &&Value| {
        let failed = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| test(&Folder::new(), case))).is_err();
        if failed {
            eprintln!("that was the case {}", case["name"]);
        }
        failed
    };
    let failed: Vec<_> = cases.iter().filter(fails).map(|case| case["name"].to_string()).collect();
    assert!(
        !cases.is_empty() && failed.is_empty(),
        "{} of {} failed: {}",
        failed.len(),
        cases.len(),
        failed.join(", ")
    );
}

/// A case's list of strings.
pub fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

/// Asserts that a number is off by no more than the share `within` of what is expected.
#[track_caller]
pub fn assert_close(found: &Value, expected: f64, within: f64) {
    let is_close = found.as_f64().is_some_and(|found| (found - expected).abs() <= within * expected.abs());
    assert!(is_close, "expected {expected}, but found {found}");
}

/// Asserts that `info` has just the colours of `expected`, each with its area.
#[track_caller]
pub fn assert_areas(info: &Value, expected: &Value, within: f64) {
    let (found, areas) = (&info["area_by_color"], expected.as_object().unwrap());
    assert_eq!(found.as_object().unwrap().len(), areas.len(), "expected {expected}, but found {found}");
    for (color, area) in areas {
        assert_close(&found[color], area.as_f64().unwrap(), within);
    }
}
