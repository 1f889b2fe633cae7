//! One section of Markdown as HTML.

use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd, TextMergeStream, html};
use shared::text::escaped;

use super::{Glossary, Story, formula};

pub struct Typesetter<'a> {
    pub glossary: &'a Glossary<'a>,
    pub story: &'a Story<'a>,
    /// What `{{name}}` stands for, besides the story's labels.
    pub values: &'a [(&'static str, String)],
}

/// Where in a section the typesetter is.
#[derive(Default)]
struct Position {
    is_bold: bool,
    is_in_code: bool,
    /// Inside a link: whether it is one that lights up cells.
    link_lights: Option<bool>,
    explained: Vec<usize>,
}

impl Typesetter<'_> {
    pub fn html(&self, markdown: &str) -> String {
        let (mut position, mut html) = (Position::default(), String::new());
        let events =
            TextMergeStream::new(Parser::new_ext(markdown, Options::ENABLE_MATH | Options::ENABLE_TABLES));
        html::push_html(&mut html, events.map(|event| self.set(event, &mut position)));
        html
    }

    fn set<'e>(&self, event: Event<'e>, position: &mut Position) -> Event<'e> {
        let markup = match &event {
            // Markup in a file stays text, so a lesson that is passed around can run nothing.
            Event::Html(text) | Event::InlineHtml(text) => return Event::Text(text.clone()),
            Event::Text(_) if position.is_in_code => return event,
            Event::Text(text) => self.filled(text).map(|text| self.with_terms(&text, position)),
            Event::InlineMath(latex) => self.filled(latex).and_then(|latex| formula::mathml(&latex)),
            Event::DisplayMath(latex) => self.filled(latex).and_then(|latex| formula::flowing(&latex)),
            Event::Start(Tag::Link { dest_url, .. }) => {
                let keys = dest_url.strip_prefix('#');
                position.link_lights = Some(keys.is_some() || !is_web_address(dest_url));
                let keys = escaped(&keys.unwrap_or_default().replace(',', " "));
                match position.link_lights {
                    Some(true) => Ok(format!(r#"<span data-lights="{keys}" tabindex="0">"#)),
                    _ => return event,
                }
            }
            Event::End(TagEnd::Link) if position.link_lights.take() == Some(true) => Ok("</span>".into()),
            other => {
                match other {
                    Event::Start(Tag::Strong) | Event::End(TagEnd::Strong) => position.is_bold ^= true,
                    Event::Start(Tag::CodeBlock(_)) | Event::End(TagEnd::CodeBlock) => {
                        position.is_in_code ^= true
                    }
                    _ => {}
                }
                return event;
            }
        };
        let shown = |fault: String| format!(r#"<span class="notice fault">{}</span>"#, escaped(&fault));
        Event::InlineHtml(CowStr::from(markup.unwrap_or_else(shown)))
    }

    fn filled(&self, text: &str) -> Result<String, String> {
        let is_name = |name: &str| {
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|char| char.is_alphanumeric() || char == '-')
        };
        let (mut filled, mut rest) = (String::new(), text);
        while let Some(at) = rest.find("{{") {
            match rest[at + 2..].split_once("}}").filter(|(name, _)| is_name(name)) {
                Some((name, after)) => {
                    filled += &rest[..at];
                    filled += self.value(name).ok_or_else(|| self.unknown(name))?;
                    rest = after;
                }
                None => {
                    filled += &rest[..=at];
                    rest = &rest[at + 1..];
                }
            }
        }
        Ok(filled + rest)
    }

    fn value(&self, name: &str) -> Option<&str> {
        let own = self.values.iter().find(|(own, _)| *own == name);
        own.map(|(_, value)| value.as_str()).or_else(|| self.story.get(name))
    }

    fn unknown(&self, name: &str) -> String {
        let names = Vec::from_iter(self.values.iter().map(|&(name, _)| name)).join(", ");
        format!("{{{{{name}}}}} is neither in story.md nor among this topic’s values ({names})")
    }

    /// A term gets its meaning once in a section, and wherever it is bold.
    fn with_terms(&self, text: &str, position: &mut Position) -> String {
        let set = |(piece, term): (&str, Option<usize>)| {
            let is_due = |term: &usize| {
                position.link_lights.is_none() && (position.is_bold || !position.explained.contains(term))
            };
            let Some(term) = term.filter(is_due) else { return escaped(piece) };
            position.explained.push(term);
            let (meaning, piece) = (escaped(self.glossary.meaning(term)), escaped(piece));
            format!(r#"<button type="button" class="term" data-tip="{meaning}">{piece}</button>"#)
        };
        self.glossary.split(text).into_iter().map(set).collect()
    }
}

/// On the web, or within the site.
fn is_web_address(address: &str) -> bool {
    let scheme = address.split(['/', '?']).next().and_then(|start| start.split_once(':'));
    scheme.is_none_or(|(scheme, _)| matches!(scheme, "http" | "https" | "mailto"))
}
