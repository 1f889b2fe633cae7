//! The names in the story, and the labels in the pictures.

use shared::lesson::SIZE;

/// The keys of the tensor's modes, in order.
const MODES: [&str; 3] = ["person", "day", "place"];

pub struct Story<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Story<'a> {
    /// Takes the lines `- key: text`.
    pub fn parse(markdown: &'a str) -> Self {
        let entry = |line: &'a str| line.trim().strip_prefix(['-', '*'])?.split_once(':');
        Self(markdown.lines().filter_map(entry).map(|(key, text)| (key.trim(), text.trim())).collect())
    }

    pub fn get(&self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|(own, _)| *own == key).map(|&(_, text)| text)
    }

    /// Plain text.
    pub fn label(&self, key: &str) -> String {
        self.get(key).map_or_else(|| format!("(story.md lacks “{key}”)"), str::to_owned)
    }

    pub fn mode(&self, mode: usize) -> String {
        self.label(MODES[mode])
    }

    pub fn name(&self, mode: usize, index: usize) -> String {
        self.label(&format!("{}-{}", MODES[mode], index + 1))
    }

    pub fn names(&self, mode: usize) -> Vec<String> {
        (0..SIZE).map(|index| self.name(mode, index)).collect()
    }

    pub fn cell(&self, indices: [usize; 3]) -> [String; 3] {
        [0, 1, 2].map(|mode| self.name(mode, indices[mode]))
    }

    /// Such as "group 1", "group 2".
    pub fn numbered(&self, key: &str, count: usize) -> Vec<String> {
        (1..=count).map(|number| format!("{} {number}", self.label(key))).collect()
    }
}
