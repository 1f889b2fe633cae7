//! A file, cut at its headings.

use pulldown_cmark::{Event, HeadingLevel, Parser, Tag};

pub struct Sections<'a> {
    /// The `#` heading.
    pub title: Option<&'a str>,
    /// All before the first `##` heading.
    pub opening: &'a str,
    /// Each `##` heading, with what stands under it.
    pub named: Vec<(&'a str, &'a str)>,
}

impl<'a> Sections<'a> {
    pub fn parse(markdown: &'a str) -> Self {
        let markdown = markdown.trim_start_matches('\u{feff}');
        let headings = Parser::new(markdown).into_offset_iter().filter_map(|(event, range)| match event {
            Event::Start(Tag::Heading { level, .. }) if level <= HeadingLevel::H2 => Some((level, range)),
            _ => None,
        });
        let (mut title, mut named, mut end) = (None, Vec::new(), markdown.len());
        let mut start = 0;
        for (level, range) in Vec::from_iter(headings).into_iter().rev() {
            let heading = markdown[range.clone()].lines().next().unwrap_or_default().trim_matches(['#', ' ']);
            if level == HeadingLevel::H1 && markdown[..range.start].trim().is_empty() {
                (title, start) = (Some(heading), range.end);
            } else {
                named.insert(0, (heading, &markdown[range.end..end]));
                end = range.start;
            }
        }
        Self { title, opening: &markdown[start..end], named }
    }

    pub fn get(&self, name: &str) -> Option<&'a str> {
        self.named.iter().find(|(heading, _)| heading.eq_ignore_ascii_case(name)).map(|&(_, body)| body)
    }
}
