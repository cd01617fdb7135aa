//! Bytes from and to the disk: reading within limits, and writing that never damages a file.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::base::{Error, Result, limits};

/// As many symbolic links in a row as Linux follows.
const MOST_LINKS: usize = 40;

/// The name that stands for it.
pub const STANDARD_INPUT: &str = "-";

/// A file's bytes, within the limit for size. An error names the file.
pub fn read_bytes(file: &Path) -> Result<Vec<u8>> {
    if file == STANDARD_INPUT {
        // It can be read only once, but may be asked for again, as in `op xor - -`.
        static INPUT: OnceLock<Result<Vec<u8>>> = OnceLock::new();
        return INPUT.get_or_init(|| read_to_end(io::stdin(), 0)).clone().map_err(|error| error.at("standard input"));
    }
    let read = || {
        let source = File::open(file).map_err(in_plain_words)?;
        let size = usize::try_from(source.metadata().map_err(in_plain_words)?.len()).unwrap_or(usize::MAX);
        limits::FILE_SIZE.check(size)?;
        read_to_end(source, size)
    };
    read().map_err(|error: Error| error.at(file.display()))
}

/// A pipe or a device has no size, and may never end.
fn read_to_end(source: impl Read, likely_size: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(likely_size);
    source.take(limits::FILE_SIZE.most as u64 + 1).read_to_end(&mut bytes).map_err(in_plain_words)?;
    limits::FILE_SIZE.check(bytes.len()).map(|()| bytes)
}

/// Replaces a file whole or not at all, even if the power fails. It keeps its permissions, and a
/// symbolic link keeps pointing at it. An error names the file.
pub fn write_atomically(file: &Path, bytes: &[u8]) -> Result<()> {
    replace(file, |out| out.write_all(bytes).and_then(|()| if is_regular(out) { out.sync_all() } else { Ok(()) }))
}

/// As [`write_atomically`], without waiting for the disk: for exports, which can be made again.
pub fn write_export(file: &Path, bytes: &[u8]) -> Result<()> {
    replace(file, |out| out.write_all(bytes))
}

fn is_regular(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

fn replace(file: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
    let attempt = || {
        let existing = fs::metadata(file).ok();
        match &existing {
            // A pipe or a device must not be swapped for a file.
            Some(old) if !old.is_file() => return fill(&mut File::options().write(true).open(file)?),
            Some(old) if old.permissions().readonly() => return Err(io::Error::other("the file is read-only")),
            _ => {}
        }
        let target = link_target(file)?;
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let create = |draft: &Path| File::options().write(true).create_new(true).open(draft);
        let mut draft = tempfile::Builder::new().prefix(".mapsketch-").make_in(folder, create)?;
        if let Some(old) = existing {
            // Some file systems have no permissions to set.
            draft.as_file().set_permissions(old.permissions()).ok();
        }
        fill(draft.as_file_mut())?;
        draft.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    attempt().map_err(|cause| in_plain_words(cause).at("cannot write").at(file.display()))
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fn link_target(file: &Path) -> io::Result<PathBuf> {
    let mut target = file.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&target) {
            Ok(next) => target = target.parent().unwrap_or(Path::new("")).join(next),
            Err(_) => return Ok(target),
        }
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

fn in_plain_words(cause: io::Error) -> Error {
    match cause.kind() {
        ErrorKind::NotFound => Error::new("no such file or folder"),
        ErrorKind::PermissionDenied => Error::new("permission denied"),
        ErrorKind::IsADirectory => Error::new("it is a folder, not a file"),
        ErrorKind::StorageFull => Error::new("the disk is full"),
        ErrorKind::ReadOnlyFilesystem => Error::new("the disk is read-only"),
        _ => Error::new(cause),
    }
}

#[cfg(test)]
mod tests {
    use flate2::{Compression, write::GzEncoder};

    use super::*;
    use crate::formats::encoding::unpack;

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    #[test]
    fn a_full_disk_leaves_the_old_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("dessin été.svg");
        write_atomically(&file, b"old").unwrap();
        let error = replace(&file, |out| out.write_all(b"ne").and(Err(ErrorKind::StorageFull.into()))).unwrap_err();
        assert!(error.to_string().ends_with("dessin été.svg: cannot write: the disk is full"), "{error}");
        assert_eq!(read_bytes(&file).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_read_only_file_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("kept");
        fs::write(&file, "old").unwrap();
        let mut permissions = fs::metadata(&file).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&file, permissions).unwrap();
        assert!(write_atomically(&file, b"new").unwrap_err().to_string().contains("read-only"));
        assert_eq!(fs::read(&file).unwrap(), b"old");
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_survive() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (link, real) = (folder.path().join("link"), folder.path().join("real"));
        symlink("real", &link).unwrap();
        write_atomically(&link, b"first").unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
        write_atomically(&link, b"second").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"second");
        assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[test]
    fn gzip_may_be_padded_but_not_cut() {
        let packed = gzip(b"some text that is packed");
        assert_eq!(unpack(&[&packed[..], &[0; 30]].concat()).unwrap().unwrap(), b"some text that is packed");
        for length in 2..packed.len() {
            assert!(unpack(&packed[..length]).is_err(), "{length}");
        }
        assert_eq!(unpack(b"plain"), Ok(None));
    }

    #[test]
    fn sizes_past_the_limits_are_refused() {
        let bomb = gzip(&vec![0; 1 << 20]).repeat((limits::UNPACKED_SIZE.most >> 20) + 1);
        assert_eq!(unpack(&bomb), Err(limits::UNPACKED_SIZE.exceeded()));
        let huge = tempfile::NamedTempFile::new().unwrap();
        huge.as_file().set_len(limits::FILE_SIZE.most as u64 + 1).unwrap();
        assert_eq!(read_bytes(huge.path()), Err(limits::FILE_SIZE.exceeded().at(huge.path().display())));
    }
}
