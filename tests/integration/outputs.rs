//! Where `--out` leads, and what it must not harm.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, symlink};
use std::process::{Command, Stdio};

use crate::harness::*;

const DECOMPOSE: &str = "decompose data.npy --network tt --rank 3 --effort 0.1";
/// Each command that writes one file.
const WRITERS: [&str; 6] = [
    DECOMPOSE,
    "generate --network tt --shape 4,5,6 --rank 2",
    "convert data.npy",
    "predict table.csv",
    "export result.json --as report",
    "apply table.json table.csv",
];

fn folder() -> Folder {
    let folder = Folder::with_tensor(1);
    fs::write(folder.path("table.csv"), "name,a,b,c\nx,1,1,0\ny,1,,0\nz,0,0,1\n").unwrap();
    folder.run(&format!("{DECOMPOSE} --out result.json"));
    folder.run("decompose table.csv --rank 2 --out table.json");
    folder
}

/// A command whose files cannot grow past so many blocks of 512 bytes, as on a disk that is full.
fn cramped(folder: &Folder, blocks: u32, arguments: &str) -> Command {
    let mut command = isolated("sh");
    command
        .args(["-c", &format!("ulimit -f {blocks}; exec {BINARY} {arguments}")])
        .current_dir(folder.path(""));
    command
}

#[test]
fn standard_output_is_written_in_place_by_any_name() {
    let folder = folder();
    symlink("/proc/self/fd/1", folder.path("link.csv")).unwrap();
    for (writer, out) in WRITERS.iter().flat_map(|writer| [(writer, "link.csv"), (writer, "-")]) {
        fs::write(folder.path("log"), "earlier\n").unwrap();
        let (log, line) =
            (File::options().append(true).open(folder.path("log")).unwrap(), format!("{writer} --out {out}"));
        let inode = log.metadata().unwrap().ino();
        succeeded(folder.command(&line).stdout(log).output().unwrap());
        let written = folder.read("log");
        assert!(written.starts_with(b"earlier\n") && written.len() > 20, "{line}");
        assert_eq!(fs::metadata(folder.path("log")).unwrap().ino(), inode, "{line}");
        assert!(folder.path("link.csv").is_symlink() && !folder.path("-").exists(), "{line}");
    }
    assert!(shared::run::Report::parse(folder.run(&format!("{DECOMPOSE} --out -")).as_bytes()).is_ok());
    let input = File::options().append(true).open(folder.path("data.npy")).unwrap();
    assert!(ending(folder.command("convert data.npy --out -").stdout(input)).1.contains("this is the input"));
}

#[test]
fn a_pipe_stays_a_pipe() {
    let folder = Folder::with_tensor(1);
    succeeded(Command::new("mkfifo").arg(folder.path("pipe")).output().unwrap());
    let mut run = folder.command(&format!("{DECOMPOSE} --out pipe")).stderr(Stdio::null()).spawn().unwrap();
    assert!(folder.json("pipe")["network"].is_object() && run.wait().unwrap().success());
    assert!(fs::metadata(folder.path("pipe")).unwrap().file_type().is_fifo());
}

#[test]
fn a_replaced_file_keeps_its_permissions_and_its_links_and_a_read_only_one_is_refused() {
    let folder = folder();
    symlink("file.csv", folder.path("link.csv")).unwrap();
    // The link leads nowhere yet.
    folder.run("convert data.npy --out link.csv");
    for writer in WRITERS {
        let (file, line) = (folder.path("file.csv"), format!("{writer} --out link.csv"));
        fs::set_permissions(&file, Permissions::from_mode(0o640)).unwrap();
        fs::write(&file, "earlier").unwrap();
        folder.run(&line);
        let written = folder.read("file.csv");
        assert!(written != b"earlier" && folder.path("link.csv").is_symlink(), "{line}");
        assert_eq!(fs::metadata(&file).unwrap().mode() & 0o777, 0o640, "{line}");

        fs::set_permissions(&file, Permissions::from_mode(0o440)).unwrap();
        let (status, said) = ending(&mut folder.command(&line));
        assert!(
            status == 2 && said.contains("read-only") && folder.read("file.csv") == written,
            "{line}: {said}"
        );
    }
}

#[test]
fn a_full_disk_is_found_before_the_search() {
    let folder = Folder::with_tensor(1);
    // A search that began would outlast the test.
    let (status, said) =
        ending(&mut cramped(&folder, 0, "decompose data.npy --rank 2 --time-limit 1e6 --out result.json"));
    assert!(status == 1 && said.contains("result.json: cannot be written"), "{said}");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_result_that_cannot_be_written_after_the_search_is_saved_elsewhere() {
    let folder = Folder::with_tensor(1);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command(&format!("{DECOMPOSE} --out -"));
    let (status, said) = ending(command.env("TMPDIR", folder.path("")).stdout(writer));
    let (_, place) = said.trim_end().rsplit_once("It was saved as ").expect(&said);
    assert!(status == 1 && folder.json(place)["network"].is_object(), "{said}");
}
