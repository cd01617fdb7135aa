//! EPS, PostScript and Illustrator files up to version 8. They are programs, which Ghostscript runs.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use super::read::holds;
use crate::base::{Error, Result, limits, progress, typed};
use crate::formats::ReadOptions;
use crate::picture::Picture;

/// Starts an EPS file that carries a preview. The offset and the length of its PostScript follow.
const PREVIEW_HEADER: &[u8] = b"\xc5\xd0\xd3\xc6";
/// The operators of Illustrator's own format, which many programs use without defining them.
const ILLUSTRATOR_PROLOG: &str = include_str!("illustrator.ps");
/// How the operators that it lacks are written, and what becomes of what they draw.
const BEYOND_OUR_PROLOG: [(&[u8], &str); 4] = [
    (b" To", "text left out: convert it to outlines in the program that made the file"),
    (b" Bg", "gradient drawn in a flat colour"),
    (b"] p", "pattern drawn in a flat colour"),
    (b"%AI5_BeginRaster", "bitmap left out"),
];
const TIME_LIMIT: Duration = Duration::from_secs(25);
/// How often we look whether Ghostscript has finished.
const POLL: Duration = Duration::from_millis(10);
/// How many bytes are searched for a file's opening comments, and of Ghostscript's messages for its error.
const HEAD: usize = 1 << 14;

pub fn recognises(bytes: &[u8]) -> bool {
    // Some printer drivers start with the character that ends a job.
    let text = bytes.strip_prefix(b"\x04").unwrap_or(bytes).trim_ascii_start();
    text.starts_with(b"%!") || bytes.starts_with(PREVIEW_HEADER)
}

pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Picture> {
    let program = without_preview(bytes)?;
    let pdf = distil(program, &programs(), TIME_LIMIT)?;
    let mut picture = super::read(&pdf, options)?;
    // PostScript that is cut between two instructions runs without an error.
    let end = &program[program.len().saturating_sub(HEAD)..];
    if program.starts_with(b"%!PS-Adobe") && ![&b"%%EOF"[..], b"%%Trailer"].iter().any(|mark| holds(end, mark)) {
        if picture.shapes.is_empty() {
            return Err(Error::new("the PostScript is cut short, before anything that can be drawn"));
        }
        picture.notes.add("the file has no last line, so it may be cut short");
    }
    if lacks_its_prolog(program) {
        for (_, note) in BEYOND_OUR_PROLOG.into_iter().filter(|(operator, _)| holds(program, operator)) {
            picture.notes.add(note);
        }
    }
    Ok(picture)
}

fn without_preview(bytes: &[u8]) -> Result<&[u8]> {
    let Some(header) = bytes.strip_prefix(PREVIEW_HEADER) else { return Ok(bytes) };
    let number = |at: usize| Some(u32::from_le_bytes(*header.get(at..)?.first_chunk()?) as usize);
    let program = number(0).zip(number(4)).and_then(|(start, length)| bytes.get(start..)?.get(..length));
    program.ok_or_else(|| Error::new("the EPS file is cut short"))
}

/// Whether it is in Illustrator's format, and only names the definitions that it needs.
fn lacks_its_prolog(program: &[u8]) -> bool {
    let head = &program[..program.len().min(HEAD)];
    let is_illustrator = [&b"Adobe Illustrator"[..], b"Adobe_Illustrator", b"%AI"].iter().any(|word| holds(head, word));
    is_illustrator && !holds(program, b" def")
}

/// The names under which Ghostscript may be found. An editor that was started from the desktop
/// does not have the places where installers put it on its search path.
fn programs() -> Vec<PathBuf> {
    if !cfg!(windows) {
        return ["gs", "/opt/homebrew/bin/gs", "/usr/local/bin/gs"].map(PathBuf::from).into();
    }
    let mut programs = vec![PathBuf::from("gswin64c"), PathBuf::from("gswin32c")];
    if let Some(versions) =
        std::env::var_os("ProgramFiles").and_then(|all| fs::read_dir(Path::new(&all).join("gs")).ok())
    {
        programs.extend(versions.flatten().map(|version| version.path().join("bin").join("gswin64c.exe")));
    }
    programs
}

/// The PDF that the first of `programs` that is installed makes of some PostScript.
pub(super) fn distil(postscript: &[u8], programs: &[PathBuf], time_limit: Duration) -> Result<Vec<u8>> {
    let failure = |cause| Error::new(format!("Ghostscript cannot be run: {cause}"));
    let folder = tempfile::tempdir().map_err(failure)?;
    fs::write(folder.path().join("in.ps"), prepared(postscript)).map_err(failure)?;
    for program in programs {
        let mut child = match command(program, folder.path()).and_then(|mut command| command.spawn()) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => continue,
            started => started.map_err(failure)?,
        };
        let status = wait(&mut child, folder.path(), time_limit);
        if status.is_err() {
            // It may have ended just now.
            let _ = child.kill();
            let _ = child.wait();
        }
        if !status?.success() {
            return Err(Error::new(format!(
                "the PostScript is damaged: Ghostscript says {}",
                complaint(folder.path())
            )));
        }
        return fs::read(folder.path().join("out.pdf")).map_err(failure);
    }
    Err(Error::new(
        "reading EPS and old Illustrator files takes Ghostscript: install the package `ghostscript`, or the program \
         from ghostscript.com. Or save the drawing as PDF or SVG",
    ))
}

/// An Illustrator file is made to say that it is an EPS, so that its page is its bounding box.
fn prepared(postscript: &[u8]) -> Vec<u8> {
    let head = String::from_utf8_lossy(&postscript[..postscript.len().min(HEAD)]);
    let is_bare = lacks_its_prolog(postscript);
    let is_illustrator = is_bare || head.contains("%AI5_FileFormat") || head.contains("%%Creator: Adobe Illustrator");
    if !is_illustrator || (!is_bare && head.lines().next().is_some_and(|first| first.contains("EPSF"))) {
        return postscript.to_vec();
    }
    let is_box = |line: &&str| line.starts_with("%%BoundingBox:") || line.starts_with("%%HiResBoundingBox:");
    let boxes: String = head.split(['\r', '\n']).filter(is_box).take(2).flat_map(|line| [line, "\n"]).collect();
    let prolog = if is_bare { ILLUSTRATOR_PROLOG } else { "" };
    let header = format!("%!PS-Adobe-3.0 EPSF-3.0\n{boxes}%%EndComments\n{prolog}\n%%BeginDocument: drawing\n");
    [header.as_bytes(), postscript, b"\n%%EndDocument\n%%EOF\n"].concat()
}

/// Under `-dSAFER` the file can reach only the temporary folder, which is made an empty one of its own.
fn command(program: &Path, folder: &Path) -> std::io::Result<Command> {
    let (mut command, log) = (Command::new(program), File::create(folder.join("log"))?);
    command.args(["-q", "-P-", "-dSAFER", "-dBATCH", "-dNOPAUSE", "-dEPSCrop", "-dAutoRotatePages=/None"]);
    command.args(["-sDEVICE=pdfwrite", "-sOutputFile=out.pdf", "in.ps"]);
    command.current_dir(folder).env_remove("GS_OPTIONS");
    command.envs(["TMPDIR", "TEMP", "TMP"].map(|name| (name, OsString::from(folder))));
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
    #[cfg(windows)]
    {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
    }
    Ok(command)
}

/// Fails, with the child still running, if the work is cancelled or passes a limit.
fn wait(child: &mut Child, folder: &Path, time_limit: Duration) -> Result<ExitStatus> {
    let start = Instant::now();
    loop {
        progress::stage("running Ghostscript")?;
        let files = fs::read_dir(folder).map_err(Error::new)?.flatten();
        limits::FILE_SIZE.check(files.filter_map(|file| file.metadata().ok()).map(|file| file.len() as usize).sum())?;
        if let Some(status) = child.try_wait().map_err(Error::new)? {
            return Ok(status);
        }
        if start.elapsed() > time_limit {
            let seconds = time_limit.as_secs_f64();
            return Err(Error::new(format!(
                "over the limit of {seconds} seconds for Ghostscript to run the PostScript"
            )));
        }
        std::thread::sleep(POLL);
    }
}

/// The line of Ghostscript's messages that names the error.
fn complaint(folder: &Path) -> String {
    let mut log = Vec::new();
    if let Ok(file) = File::open(folder.join("log")) {
        // What could be read is all there is to show.
        let _ = file.take(HEAD as u64).read_to_end(&mut log);
    }
    let log = String::from_utf8_lossy(&log);
    let line = log.lines().find_map(|line| line.strip_prefix("Error: ")).or(log.lines().next());
    line.map_or_else(|| "nothing".into(), typed::quoted)
}
