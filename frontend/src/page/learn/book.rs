//! The lesson's Markdown. It is fetched and not built in, so that a teacher can edit it in place.

use leptos::prelude::*;
use lesson::{Files, Outline};
use wasm_bindgen_futures::JsFuture;
use web_sys::Response;

pub struct Book {
    pub outline: Outline,
    story: String,
    glossary: String,
    /// In the outline's order. One that could not be fetched says so in place of its words.
    topics: Vec<String>,
}

impl Book {
    pub async fn fetch() -> Result<Self, String> {
        let [outline, story, glossary] = ["outline", "story", "glossary"].map(file);
        let (outline, mut topics) = (Outline::parse(&outline.await?)?, Vec::new());
        for topic in Vec::from_iter(outline.0.iter().map(|entry| file(&entry.topic))) {
            topics.push(topic.await.unwrap_or_else(|reason| reason));
        }
        Ok(Self { outline, story: story.await?, glossary: glossary.await?, topics })
    }

    pub fn files(&self, position: usize) -> Files {
        let topic = self.topics[position].clone();
        Files { story: self.story.clone(), glossary: self.glossary.clone(), topic }
    }
}

/// The request goes out at once, so that many can be under way together.
fn file(name: &str) -> impl Future<Output = Result<String, String>> + use<> {
    let path = format!("lesson/{name}.md");
    let response = JsFuture::from(window().fetch_with_str(&path));
    let text = async {
        let response = Some(Response::from(response.await.ok()?)).filter(Response::ok)?;
        JsFuture::from(response.text().ok()?).await.ok()?.as_string()
    };
    async move { text.await.ok_or_else(|| format!("The file {path} cannot be fetched.")) }
}
