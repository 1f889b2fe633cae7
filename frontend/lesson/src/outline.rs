//! Which topics there are, and in which order.

/// A link with `step=N` counts in this list, whatever the outline says.
const NUMBERED: [&str; 13] = [
    "tensor",
    "product",
    "unfolding",
    "column",
    "hubo",
    "qubo",
    "anneal",
    "chains",
    "packing",
    "alternation",
    "train",
    "adder",
    "limits",
];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outline(pub Vec<Entry>);

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub topic: String,
    pub name: String,
    /// The title of the chapter that begins here.
    pub chapter: Option<String>,
}

impl Outline {
    /// Takes the lines `## Chapter` and `- [Name](topic.md)`, and passes over the rest. The page runs
    /// this, and a Markdown parser would add much to its first load.
    pub fn parse(markdown: &str) -> Result<Self, String> {
        let (mut entries, mut chapter) = (Vec::new(), None);
        for line in markdown.lines().map(str::trim) {
            if let Some(title) = line.strip_prefix("## ") {
                chapter = Some(title.to_owned());
            } else if let Some(item) = line.strip_prefix(['-', '*']).filter(|item| item.starts_with(' ')) {
                let (name, topic) = link(item.trim()).ok_or_else(|| {
                    format!("outline.md has the line “{line}”, where “- [A name](a-file.md)” is needed")
                })?;
                entries.push(Entry { topic: topic.into(), name: name.into(), chapter: chapter.take() });
            }
        }
        if entries.is_empty() { Err("outline.md lists no topic".into()) } else { Ok(Self(entries)) }
    }

    pub fn position(&self, topic: &str) -> Option<usize> {
        self.0.iter().position(|entry| entry.topic == topic)
    }
}

fn link(item: &str) -> Option<(&str, &str)> {
    let is_plain = |char: char| char.is_alphanumeric() || matches!(char, '-' | '_');
    let link = item.strip_prefix('[')?.strip_suffix(".md)")?.rsplit_once("](");
    link.filter(|(_, topic)| !topic.is_empty() && topic.chars().all(is_plain))
}

/// The topic that a link with `step=N` opens.
pub fn topic_of_step(step: usize) -> &'static str {
    NUMBERED[step.clamp(1, NUMBERED.len()) - 1]
}
