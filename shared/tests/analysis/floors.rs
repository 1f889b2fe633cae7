//! The engine's folders import only from those below them.

use std::path::{Path, PathBuf};

/// From the bottom up, as in `docs/architecture.md`.
const FLOORS: [&str; 13] = [
    "data",
    "columns",
    "settings",
    "result",
    "search",
    "forecast",
    "select",
    "estimator",
    "readers",
    "explain",
    "teaching",
    "api",
    "deprecated",
];

fn sources(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// The readers stand beside the runs: neither imports the other.
fn may_import(from: &str, to: &str) -> bool {
    let floor = |name| FLOORS.iter().position(|floor| *floor == name);
    let (Some(upper), Some(lower)) = (floor(from), floor(to)) else { return false };
    lower <= upper && (from != "readers" || ["data", "readers"].contains(&to))
}

#[test]
fn no_folder_imports_one_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut imports = 0;
    for file in sources(&root).into_iter().filter(|file| file.extension() == Some("rs".as_ref())) {
        let top = file.strip_prefix(&root).unwrap().iter().next().unwrap().to_str().unwrap();
        let from = top.trim_end_matches(".rs");
        if ["lib", "paths"].contains(&from) || file.ends_with("tests.rs") {
            continue;
        }
        let text = std::fs::read_to_string(&file).unwrap();
        let code = text.lines().take_while(|line| *line != "mod tests {");
        for path in
            code.filter(|line| !line.trim().starts_with("//")).flat_map(|line| line.split("crate::").skip(1))
        {
            let to = path.split(|char: char| !char.is_alphanumeric()).next().unwrap();
            assert!(may_import(from, to), "{} imports crate::{path}", file.display());
            imports += 1;
        }
    }
    assert!(imports > 500, "only {imports} imports were seen");
}
