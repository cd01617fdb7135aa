//! Files that are cut short, disks that fail and pipes that close: nothing is lost, and nothing panics.

use crate::support::{Folder, project_file};

const DRAWING: &str = "layer é\ncircle 0 0 10\nline -12 1 12 1\nfill 0 5 #ff0000\n";

#[test]
fn a_file_cut_short_is_refused_or_read_with_a_warning() {
    let folder = Folder::new();
    for file in ["whole.mapsketch", "whole.svg", "whole.dxf", "whole.geojson"] {
        folder.script(DRAWING, file);
        let bytes = folder.read(file).trim_end().as_bytes().to_vec();
        // The readers' own tests cut at every byte.
        for length in (0..bytes.len()).rev().step_by(bytes.len() / 20) {
            folder.write("cut", &bytes[..length]);
            let run = folder.run(&["info", "cut"]);
            let is_told = if run.status == Some(0) { run.stderr.contains("cut short") } else { run.status == Some(2) };
            assert!(is_told && run.stderr.contains("cut: "), "{file} at {length}: {run:?}");
        }
    }
}

#[test]
fn a_closed_pipe_is_no_failure_and_the_output_is_still_written() {
    let folder = Folder::new();
    folder.write("script.txt", format!("{DRAWING}info\nfill 99 99 red\ninfo"));
    folder.write("typed.txt", "list\n");
    std::fs::copy(project_file("assets/king.compose"), folder.path("king.compose")).unwrap();
    for (command, expected) in [
        ("run script.txt -o run.svg", 0),
        ("info run.svg --borders", 0),
        ("convert run.svg -o convert.svg", 0),
        ("flatten run.svg -o flatten.svg", 0),
        ("op inflate run.svg --by 1 -o op.svg", 0),
        ("check run.svg --min-width 99 -o check.svg", 1),
        ("outline run.svg -o outline.svg", 0),
        ("compare run.svg --reference definition -o compare.svg", 0),
        ("compose king.compose -o compose.svg", 0),
        ("completions bash", 0),
        ("--help", 0),
        ("--version", 0),
        ("info missing.svg", 2),
        ("info", 2),
    ] {
        let (args, (reader, writer)) = (command.split(' ').collect::<Vec<_>>(), std::io::pipe().unwrap());
        drop(reader);
        let mut child = folder.command(&args);
        child.stdin(std::fs::File::open(folder.path("typed.txt")).unwrap());
        let status = child.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(expected), "{command}");
        assert!(!args.contains(&"-o") || folder.read(args[args.len() - 1]).contains("<svg"), "{command}");
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_or_is_killed_halfway_leaves_the_old_file() {
    let folder = Folder::new();
    folder.write("script.txt", DRAWING.repeat(2) + "circle 3 3 9\ncircle 5 3 9");
    for file in ["old.dxf", "old.mapsketch"] {
        folder.write(file, "old");
        let count_files = || std::fs::read_dir(folder.path("")).unwrap().count();
        let (args, files_before) = (["run", "script.txt", "-o", file], count_files());
        // The system lets one block of the file through. Then it refuses the rest, as a full disk does, or kills.
        let after = |setup| crate::support::Run::from(folder.command_after(setup, &args).output().unwrap());
        after("trap '' XFSZ; ulimit -f 1").refused(&[file, "cannot write"]);
        assert_eq!((folder.read(file).as_str(), count_files()), ("old", files_before));
        assert_eq!(after("ulimit -c 0; ulimit -f 1").status, None);
        assert_eq!(folder.read(file), "old");
    }
}

#[cfg(unix)]
#[test]
fn a_read_only_folder_keeps_the_old_file() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    let folder = Folder::new();
    let allow = |name, mode| std::fs::set_permissions(folder.path(name), PermissionsExt::from_mode(mode)).unwrap();
    folder.write("script.txt", DRAWING);
    folder.write("old.mapsketch", "old");
    let mut program = Command::new(env!("CARGO_BIN_EXE_mapsketch"));
    if folder.path("").metadata().unwrap().uid() == 0 {
        // No folder is read-only to root. Another user needs a copy of the program that it can reach.
        assert!(Command::new("cp").arg(program.get_program()).arg(folder.path("copy")).status().unwrap().success());
        allow("copy", 0o755);
        program = Command::new(folder.path("copy"));
        program.uid(65534);
    }
    [("script.txt", 0o644), ("old.mapsketch", 0o666), ("", 0o555)]
        .into_iter()
        .for_each(|(name, mode)| allow(name, mode));
    let output = program.args(["run", "script.txt", "-o", "old.mapsketch"]).current_dir(folder.path("")).output();
    allow("", 0o755);
    crate::support::Run::from(output.unwrap()).refused(&["old.mapsketch", "permission denied"]);
    assert_eq!(folder.read("old.mapsketch"), "old");
}
