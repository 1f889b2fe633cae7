//! What can be asked about a result.

use std::cell::OnceCell;

use frontend::{Question, Reply, Saved, Showcase};
use shared::figures::{self, Mosaic, View};
use shared::formats::Data;
use shared::insight::Reconstruction;
use shared::matching::Alignment;
use shared::run::{self, Host, Report, Unobserved};
use shared::samples::Sample;
use shared::story::{Story, Voice};
use shared::tiling::Tiling;

/// The cards beside the landing page's figure.
const SHOWCASED: usize = 3;
/// In a network's nodes. Finding its patterns takes up to 32 bytes for each.
const MAX_ONES: u64 = 1 << 25;

/// A result, with what has been worked out about it.
pub struct Held {
    pub report: Report,
    reconstruction: OnceCell<Reconstruction<'static>>,
    tiling: OnceCell<Tiling>,
}

impl Held {
    pub fn new(report: Report) -> Self {
        Self { report, reconstruction: OnceCell::new(), tiling: OnceCell::new() }
    }

    pub fn reconstruction(&self) -> Result<&Reconstruction<'static>, String> {
        let network = &self.report.document.network;
        if self.reconstruction.get().is_none()
            && network.nodes.iter().map(|node| node.bits.count_ones()).sum::<u64>() > MAX_ONES
        {
            return Err("the network has too many ones to explore in a browser; download it, and use boolweave export".into());
        }
        Ok(self.reconstruction.get_or_init(|| Reconstruction::new(network)))
    }

    pub fn align(&self, data: Option<&Data>) -> Result<Alignment, String> {
        data.map_or(Ok(Alignment::default()), |data| self.report.document.align(data))
    }

    pub fn story<'a>(&'a self, data: Option<&'a Data>) -> Result<Story<'a>, String> {
        let reconstruction = self.reconstruction()?;
        let tiling = self.tiling.get_or_init(|| Tiling::new(&self.report.document.network, reconstruction));
        Story::new(&self.report, data, reconstruction, tiling)
    }

    pub fn answer(&self, question: Question, data: Option<&Data>) -> Result<(Reply, Vec<u8>), String> {
        let reply = match question {
            Question::Overview(voice) => Reply::Overview(Box::new(self.story(data)?.overview(voice))),
            Question::Mosaic(view) => Reply::Drawing(Box::new(Mosaic::of(&self.story(data)?, &view).draw())),
            Question::Members(pattern) => Reply::Members(self.story(data)?.members(pattern)),
            Question::Search(text) => Reply::Found(self.story(data)?.search(&text)),
            Question::Save(saved) => return Ok((Reply::Bytes, self.file(saved, data)?)),
            Question::ForSharing { title, note, with_data } => {
                self.align(data)?;
                let mut report = self.report.clone().with_data(data.filter(|_| with_data));
                report.document.title = Some(title).filter(|title| !title.is_empty());
                let mut annotations = report.annotations();
                annotations.note = note;
                report.annotate(annotations);
                if let Some((data, story)) = data.and_then(|data| Some((data, self.story(Some(data)).ok()?)))
                {
                    report.record_fills(story.tiling, data);
                }
                return Ok((Reply::Bytes, report.to_json().into()));
            }
        };
        Ok((reply, Vec::new()))
    }

    fn file(&self, saved: Saved, data: Option<&Data>) -> Result<Vec<u8>, String> {
        match saved {
            Saved::Result => Ok(self.report.to_json().into()),
            Saved::Report => Ok(figures::report(&self.story(data)?).into()),
            Saved::Patterns => Ok(self.story(data)?.patterns_csv()),
            Saved::Export(export) => {
                let alignment = self.align(data)?;
                export.write_with(&self.report.document, data.map(|data| &alignment.or(data).tensor))
            }
        }
    }
}

/// Runs the first sample.
pub fn showcase(view: &View) -> Result<Showcase, String> {
    let sample = Sample::all().next().ok_or("there is no sample")?;
    let data = sample.data();
    let held = Held::new(
        run::analyse(&data, &sample.request(), Host::new(&Unobserved)).map_err(|invalid| invalid.0)?,
    );
    let story = held.story(Some(&data))?;
    let mut overview = story.overview(Voice::Guest);
    overview.cards.truncate(SHOWCASED);
    Ok(Showcase { overview, drawing: Mosaic::of(&story, view).draw() })
}
