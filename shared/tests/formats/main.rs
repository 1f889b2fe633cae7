//! The readers, through their front door. The files are made here, by writers of the tests' own.

mod answers;
mod offers;
mod records;
mod refusals;
mod roles;
mod round_trips;
mod shapes;
mod tables;
mod times;
mod trade;
mod variants;
mod workbooks;
mod writers;

use shared::formats::{self, Dataset, Notes, Recipe, Remark};

/// Options are given as their JSON. Whatever is read must be read alike by the recipe that it records.
fn read(bytes: impl AsRef<[u8]>, name: &str, options: &str) -> Result<Dataset, String> {
    let (bytes, recipe) = (bytes.as_ref(), recipe(options));
    let dataset = formats::open_packed(bytes, name, &recipe).0.map_err(|refusal| refusal.to_string())?;
    let recorded = formats::open(bytes, name, &recipe).0.unwrap().recipe.unwrap_or_default();
    let again = formats::open_packed(bytes, name, &recorded).0;
    assert_eq!(again.as_ref(), Ok(&dataset), "{}", recorded.flags());
    Ok(dataset)
}

fn recipe(options: &str) -> Recipe {
    serde_json::from_str(&format!("{{{options}}}")).unwrap()
}

/// Such as `1=label 2-4=flag`, as options.
fn roles(assignments: &str) -> String {
    let roles: Vec<formats::Assignment> = assignments.split(' ').map(|role| role.parse().unwrap()).collect();
    format!(r#""roles": {}"#, serde_json::to_string(&roles).unwrap())
}

/// The cells as [`spelled`], and each mode's labels after a slash.
fn described(dataset: &Dataset) -> String {
    (0..dataset.modes.len())
        .fold(spelled(dataset), |text, mode| format!("{text} / {}", labels(dataset, mode)))
}

/// Each case is a text, its options, and what it is [`described`] as.
fn check(cases: &[(&str, &str, &str)]) {
    let fault = |&(text, options, wanted): &(&str, &str, &str)| {
        let found =
            read(text, "x.csv", options).map_or_else(|refusal| refusal, |dataset| described(&dataset));
        (found.trim_end_matches([' ', '/']) != wanted.trim_end_matches([' ', '/']))
            .then(|| format!("{text:?} {options}\n  is {found}\n not {wanted}"))
    };
    let faults: Vec<String> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// The refusal, if there is one, and the notices.
fn remarks(bytes: impl AsRef<[u8]>, options: &str) -> Vec<Remark> {
    let (data, Notes { notices, .. }) = formats::open(bytes.as_ref(), "x", &recipe(options));
    data.err().into_iter().chain(notices).collect()
}

fn says(bytes: impl AsRef<[u8]>, options: &str, words: &str) {
    let said = Vec::from_iter(remarks(bytes, options).iter().map(Remark::to_string));
    assert!(said.iter().any(|line| line.contains(words)), "no {words:?} in {said:#?}");
}

/// A header, and a line for each of so many rows.
fn table(header: &str, rows: usize, line: impl Fn(usize) -> String) -> String {
    format!("{header}\n{}", String::from_iter((0..rows).map(|row| line(row) + "\n")))
}

fn refuses(bytes: impl AsRef<[u8]>, name: &str, options: &str, words: &[&str]) {
    let shown = String::from_utf8_lossy(bytes.as_ref()).chars().take(80).collect::<String>();
    let refusal = read(bytes, name, options).err().unwrap_or_else(|| panic!("{shown:?} was read"));
    assert!(words.iter().all(|word| refusal.contains(word)), "{shown:?}: {refusal}");
}

/// The shape, and the cells with `?` for missing: `2x2 10?1`.
fn spelled(dataset: &Dataset) -> String {
    let shape: Vec<String> = dataset.cells.shape().iter().map(usize::to_string).collect();
    let cells: String = (0..dataset.cells.ones().len())
        .map(|at| dataset.cells.get(at).map_or('?', |one| if one { '1' } else { '0' }))
        .collect();
    format!("{} {cells}", shape.join("x"))
}

fn labels(dataset: &Dataset, mode: usize) -> String {
    dataset.modes[mode].labels.clone().unwrap_or_default().join("|")
}
