//! Embeds the page, compressed. A binary is never built without it.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    println!("cargo::rerun-if-env-changed=BOOLWEAVE_SITE");
    let site = match env::var_os("BOOLWEAVE_SITE") {
        Some(site) => {
            println!("cargo::rerun-if-changed={}", site.display());
            PathBuf::from(site)
        }
        None => build_site(&out.join("site")),
    };
    if !site.join("index.html").is_file() {
        fail(&format!("there is no page in {}; build one with: make site", site.display()));
    }
    let is_optimised = env::var("OPT_LEVEL").is_ok_and(|level| !["0", "1"].contains(&&*level));
    let mut table = String::from("&[");
    for (index, file) in files(&site)?.iter().enumerate() {
        let (bytes, gzip, brotli) =
            (fs::read(file)?, out.join(format!("{index}.gz")), out.join(format!("{index}.br")));
        // The best quality saves a tenth and takes long, so it is kept for what the first load waits on.
        let is_awaited = !file.to_string_lossy().ends_with("worker_bg.wasm");
        let (level, quality) = match (is_optimised, is_awaited) {
            (true, true) => (9, 11),
            (true, false) => (9, 9),
            (false, _) => (3, 2),
        };
        flate2::write::GzEncoder::new(fs::File::create(&gzip)?, flate2::Compression::new(level))
            .write_all(&bytes)?;
        brotli::CompressorWriter::new(fs::File::create(&brotli)?, 1 << 16, quality, 22).write_all(&bytes)?;
        let path = file.strip_prefix(&site).expect("a file of the site").to_string_lossy().replace('\\', "/");
        table += &format!(
            "Asset {{ path: {path:?}, gzip: include_bytes!({gzip:?}), brotli: include_bytes!({brotli:?}), plain: include_bytes!({file:?}) }},"
        );
    }
    fs::write(out.join("assets.rs"), table + "]")
}

/// For a plain `cargo build` or `cargo install`.
fn build_site(site: &Path) -> PathBuf {
    for source in ["../frontend", "../shared/src", "../static", "../scripts/site.sh"] {
        println!("cargo::rerun-if-changed={source}");
    }
    // What Cargo sets for this build would misdirect the one for WASM.
    let foreign = |name: &str| {
        name.starts_with("CARGO") && name != "CARGO_HOME"
            || name.starts_with("RUSTC")
            || name.starts_with("CLIPPY")
    };
    let environment = env::vars_os().filter(|(name, _)| !foreign(&name.to_string_lossy()));
    match Command::new("bash").arg("../scripts/site.sh").arg(site).env_clear().envs(environment).output() {
        Ok(output) if output.status.success() => site.to_owned(),
        Ok(output) => fail(&String::from_utf8_lossy(&output.stderr)),
        Err(error) => fail(&format!("building the page needs bash: {error}")),
    }
}

fn files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        found.extend(if path.is_dir() { files(&path)? } else { vec![path] });
    }
    found.sort();
    Ok(found)
}

fn fail(message: &str) -> ! {
    eprintln!("{}", message.trim());
    std::process::exit(1)
}
