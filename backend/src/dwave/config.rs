//! `dwave.conf` and the `DWAVE_*` variables, read as Ocean reads them.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use secrecy::SecretString;

use super::Fault;

const DEFAULT_ENDPOINT: &str = "https://cloud.dwavesys.com/sapi/";

#[derive(Clone, Debug)]
pub struct Config {
    /// Ends in a slash.
    pub endpoint: String,
    pub token: Option<SecretString>,
    /// A name, `name;graph_id=…`, or a JSON object of filters.
    pub solver: Option<String>,
    pub proxy: Option<SecretString>,
    /// A `Name: value` per line.
    pub headers: Option<SecretString>,
    pub request_timeout: Duration,
    /// How long one problem may take from submission to answer.
    pub deadline: Duration,
}

type Layer = BTreeMap<String, String>;

impl Config {
    pub fn load() -> Result<Self, Fault> {
        Self::from_environment(&|name| std::env::var(name).ok())
    }

    fn from_environment(environment: &dyn Fn(&str) -> Option<String>) -> Result<Self, Fault> {
        let variable = |name: &str| environment(name).filter(|value| !value.is_empty());
        let keys = ["token", "endpoint", "region", "solver", "proxy", "headers"];
        let from_variables: Layer = keys
            .iter()
            .filter_map(|key| {
                Some((key.to_string(), variable(&format!("DWAVE_API_{}", key.to_uppercase()))?))
            })
            .collect();
        let mut settings = profile(&variable)?;
        if from_variables.contains_key("endpoint") || from_variables.contains_key("region") {
            settings.retain(|key, _| key != "endpoint" && key != "region");
        }
        settings.extend(from_variables);

        let get = |key: &str| settings.get(key).filter(|value| !value.is_empty()).cloned();
        let seconds = |key: &str, default: u64| match get(key) {
            None => Ok(Duration::from_secs(default)),
            Some(text) => text
                .parse()
                .ok()
                .filter(|seconds| (0.0..1e7).contains(seconds))
                .map(Duration::from_secs_f64)
                .ok_or_else(|| Fault::Configuration(format!("{key} must be a number of seconds"))),
        };
        let endpoint = match (get("endpoint"), get("region")) {
            (Some(endpoint), _) => format!("{}/", endpoint.trim_end_matches('/')),
            (None, Some(region))
                if region.chars().all(|char| char.is_ascii_alphanumeric() || char == '-') =>
            {
                format!("https://{region}.cloud.dwavesys.com/sapi/v2/")
            }
            (None, Some(_)) => {
                return Err(Fault::Configuration("the region must be a code such as na-west-1".into()));
            }
            (None, None) => DEFAULT_ENDPOINT.into(),
        };
        let [token, proxy, headers] =
            ["token", "proxy", "headers"].map(|key| get(key).map(SecretString::from));
        Ok(Self {
            endpoint,
            token,
            solver: get("solver"),
            proxy,
            headers,
            request_timeout: seconds("request_timeout", 60)?,
            deadline: seconds("polling_timeout", 600)?,
        })
    }
}

/// The chosen profile over the defaults, with later files overriding earlier ones.
fn profile(variable: &dyn Fn(&str) -> Option<String>) -> Result<Layer, Fault> {
    let files: Vec<PathBuf> = match variable("DWAVE_CONFIG_FILE") {
        Some(file) => vec![file.into()],
        None => {
            let home = |folder: &str| variable("HOME").map(|home| format!("{home}/{folder}"));
            let system = variable("XDG_CONFIG_DIRS").unwrap_or("/etc/xdg".into());
            let user = [
                home("Library/Application Support"),
                variable("XDG_CONFIG_HOME").or_else(|| home(".config")),
            ];
            let folders = system
                .rsplit(':')
                .map(str::to_owned)
                .chain(user.into_iter().flatten())
                .map(|folder| format!("{folder}/dwave"));
            folders
                .chain([".".into()])
                .map(|folder| PathBuf::from(folder).join("dwave.conf"))
                .filter(|file| file.is_file())
                .collect()
        }
    };
    let (mut names, mut sections) = (Vec::new(), BTreeMap::<String, Layer>::new());
    for file in files {
        let options = ini::ParseOption {
            enabled_quote: false,
            enabled_escape: false,
            enabled_indented_mutiline_value: true,
            ..Default::default()
        };
        // The parser's own message could quote a token.
        let unreadable =
            |_| Fault::Configuration(format!("{} is missing, or is not a readable INI file", file.display()));
        for (name, section) in ini::Ini::load_from_file_opt(&file, options).map_err(unreadable)?.iter() {
            names.extend(name.filter(|&name| name != "defaults").map(str::to_owned));
            sections
                .entry(name.unwrap_or_default().to_owned())
                .or_default()
                .extend(section.iter().map(|(key, value)| (key.to_lowercase(), value.to_owned())));
        }
    }
    let mut settings = sections.get("defaults").cloned().unwrap_or_default();
    if let Some(name) =
        variable("DWAVE_PROFILE").or_else(|| settings.get("profile").cloned()).or(names.first().cloned())
    {
        settings.extend(
            sections
                .remove(&name)
                .ok_or_else(|| Fault::Configuration(format!("there is no profile {name:?}")))?,
        );
    }
    Ok(settings)
}

#[cfg(test)]
mod tests {
    use secrecy::ExposeSecret;

    use super::*;

    fn load(variables: &[(&str, &str)]) -> Result<(String, String), Fault> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "[defaults]\ntoken = shared\n\n[first]\nendpoint = http://127.0.0.1:1/a\n\n[second]\ntoken = own\nendpoint = http://127.0.0.1:1/b/\n").unwrap();
        let environment = |name: &str| match variables.iter().find(|(other, _)| *other == name) {
            Some((_, value)) => Some(value.to_string()),
            None => (name == "DWAVE_CONFIG_FILE").then(|| file.path().display().to_string()),
        };
        Config::from_environment(&environment)
            .map(|config| (config.token.unwrap().expose_secret().to_owned(), config.endpoint))
    }

    #[test]
    fn variables_beat_profiles_and_profiles_beat_defaults() {
        assert_eq!(load(&[("DWAVE_API_TOKEN", "")]), Ok(("shared".into(), "http://127.0.0.1:1/a/".into())));
        assert_eq!(load(&[("DWAVE_PROFILE", "second")]), Ok(("own".into(), "http://127.0.0.1:1/b/".into())));
        assert_eq!(load(&[("DWAVE_PROFILE", "second"), ("DWAVE_API_TOKEN", "given")]).unwrap().0, "given");
        assert!(load(&[("DWAVE_API_REGION", "nowhere-1")]).unwrap().1.starts_with("https://nowhere-1."));
        assert!(load(&[("DWAVE_PROFILE", "third")]).unwrap_err().to_string().contains("third"));
    }
}
