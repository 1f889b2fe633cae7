//! Where the settings come from: files, and the variables over them.

use std::path::PathBuf;

use regex_lite::{Captures, Regex};

use super::ini::{Ini, Section};

/// Gives a variable's value, unless it is unset or empty.
pub(super) type Variables<'a> = dyn Fn(&str) -> Option<String> + 'a;

const OVERRIDES: [(&str, &str); 8] = [
    ("token", "DWAVE_API_TOKEN"),
    ("endpoint", "DWAVE_API_ENDPOINT"),
    ("region", "DWAVE_API_REGION"),
    ("solver", "DWAVE_API_SOLVER"),
    ("proxy", "DWAVE_API_PROXY"),
    ("headers", "DWAVE_API_HEADERS"),
    ("leap_api_endpoint", "DWAVE_LEAP_API_ENDPOINT"),
    ("metadata_api_endpoint", "DWAVE_METADATA_API_ENDPOINT"),
];

/// The keys that have a value.
pub(super) fn settings(variable: &Variables) -> Result<Section, String> {
    let mut ini = Ini::default();
    for file in files(variable) {
        let text = std::fs::read_to_string(&file).map_err(|error| error.kind().to_string());
        text.and_then(|text| ini.read(&text)).map_err(|cause| format!("{}: {cause}", file.display()))?;
    }
    let mut settings = ini.profile(variable("DWAVE_PROFILE"))?;
    let given: Section =
        OVERRIDES.iter().filter_map(|&(key, name)| Some((key.to_owned(), variable(name)?))).collect();
    if given.contains_key("endpoint") || given.contains_key("region") {
        settings.retain(|key, _| key != "endpoint" && key != "region");
    }
    settings.extend(given);
    settings.retain(|_, value| !value.is_empty());
    Ok(settings)
}

/// The weakest first.
fn files(variable: &Variables) -> Vec<PathBuf> {
    if let Some(file) = variable("DWAVE_CONFIG_FILE") {
        return vec![expanded(&file, variable).into()];
    }
    let home = |folder: &str| variable("HOME").map(|home| format!("{home}/{folder}"));
    let system = variable("XDG_CONFIG_DIRS").unwrap_or("/etc/xdg".into());
    let user = [home("Library/Application Support"), variable("XDG_CONFIG_HOME").or_else(|| home(".config"))];
    let folders = system.rsplit(':').map(str::to_owned).chain(user.into_iter().flatten());
    folders
        .map(|folder| format!("{folder}/dwave"))
        .chain([".".into()])
        .map(|folder| PathBuf::from(folder).join("dwave.conf"))
        .filter(|file| file.is_file())
        .collect()
}

/// With `~/`, `$NAME` and `${NAME}` filled in, where they are known.
fn expanded(path: &str, variable: &Variables) -> String {
    let reference = Regex::new(r"^~(/)|\$(\w+)|\$\{([^}]*)\}").expect("a valid pattern");
    let value = |found: &Captures| {
        let value = match found.get(2).or(found.get(3)) {
            Some(name) => variable(name.as_str()),
            None => variable("HOME").map(|home| home + "/"),
        };
        value.unwrap_or_else(|| found[0].to_owned())
    };
    reference.replace_all(path, value).into_owned()
}
