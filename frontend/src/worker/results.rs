//! What can be asked about a result.

use std::cell::RefCell;

use frontend::{Change, Question, Reply, Saved, Showcase};
use shared::figures::{self, Mosaic, View};
use shared::formats::export::TableFormat;
use shared::formats::{Data, Recipe};
use shared::matching::Alignment;
use shared::review::Review;
use shared::samples::Sample;
use shared::story::{Card, Story, Voice};
use shared::{Edit, Estimator, Fitted};

/// The cards beside the landing page's figure.
const SHOWCASED: usize = 3;
/// In a network's nodes. Finding its patterns takes up to 32 bytes for each.
const MAX_ONES: u64 = 1 << 25;
const NO_DATA: &str = "that needs the data";

/// A result, with what has been worked out about it.
pub struct OpenResult {
    pub fitted: Fitted,
    ones: u64,
    cards: RefCell<Option<Vec<Card>>>,
}

impl OpenResult {
    pub fn new(fitted: Fitted) -> Self {
        let ones = fitted.network().nodes.iter().map(|node| node.bits.count_ones()).sum();
        Self { fitted, ones, cards: RefCell::default() }
    }

    /// For whatever needs its reconstruction or its patterns.
    pub fn explorable(&self) -> Result<&Fitted, String> {
        if self.ones > MAX_ONES {
            return Err("the network has too many ones to explore in a browser; download it, and use boolweave export".into());
        }
        Ok(&self.fitted)
    }

    pub fn align(&self, data: Option<&Data>) -> Result<Alignment, String> {
        data.map_or(Ok(Alignment::default()), |data| self.fitted.report().document.align(data))
    }

    pub fn story<'a>(&'a self, data: Option<&'a Data>) -> Result<Story<'a>, String> {
        Ok(self.explorable()?.story(data)?)
    }

    pub fn answer(&self, question: Question, data: Option<&Data>) -> Result<(Reply, Vec<u8>), String> {
        let reply = match question {
            Question::Overview(voice) => {
                let overview = self.story(data)?.overview(voice);
                self.cards.replace(Some(overview.cards.clone()));
                Reply::Overview(Box::new(overview))
            }
            Question::Mosaic(view) => Reply::Drawing(Box::new(Mosaic::of(&self.story(data)?, &view).draw())),
            Question::Summary(width) => {
                return Ok((Reply::Bytes, figures::summary(&self.story(data)?, width).into()));
            }
            Question::Breakdown(column) => Reply::Breakdown(self.story(data)?.breakdown(column)),
            Question::Rows(text) => {
                let (rows, count) = self.story(data)?.find_rows(&text);
                Reply::Rows(rows, count)
            }
            Question::Renamable => Reply::Renamable(self.story(data)?.renamable()),
            Question::Members(pattern) => Reply::Members(self.story(data)?.members(pattern)),
            Question::Search(text) => {
                let (story, mut cards) = (self.story(data)?, self.cards.borrow_mut());
                Reply::Found(
                    story
                        .search_cards(&text, cards.get_or_insert_with(|| story.overview(Voice::Guest).cards)),
                )
            }
            Question::LooseNames => Reply::LooseNames(self.story(None)?.loose_names()),
            Question::Homes(names) => Reply::Homes(self.story(None)?.homes(&names)),
            Question::Save(saved) => return Ok((Reply::Bytes, self.file(saved, data)?)),
            Question::Edit(pattern, change) => return self.edit(pattern, change, data.ok_or(NO_DATA)?),
            Question::Exceptions => return self.exceptions(data.ok_or(NO_DATA)?),
            Question::ForSharing { title, note, with_data } => {
                self.align(data)?;
                let mut report = self.fitted.report().clone().with_data(data.filter(|_| with_data));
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

    fn edit(&self, pattern: usize, change: Change, data: &Data) -> Result<(Reply, Vec<u8>), String> {
        let edit = match change {
            Change::Drop => Edit::Drop(pattern),
            Change::Merge(other) => Edit::Merge(
                pattern,
                other.parse().map_err(|_| "type the number on the other pattern’s card")?,
            ),
            Change::Member { label, .. } if label.is_empty() => return Err("type the member’s label".into()),
            Change::Member { mode, label, is_added } => {
                let index = self.story(None)?.find_member(mode, &label)?;
                if is_added {
                    Edit::Add { pattern, mode, index }
                } else {
                    Edit::Remove { pattern, mode, index }
                }
            }
        };
        let edited = self.explorable()?.edit(edit, data)?;
        Ok((
            Reply::Overview(Box::new(edited.story(Some(data))?.overview(Voice::Owner))),
            edited.to_json().into(),
        ))
    }

    pub fn exceptions(&self, data: &Data) -> Result<(Reply, Vec<u8>), String> {
        Ok(reviewed(self.explorable()?.exceptions(data)?, data.recipe.clone()))
    }

    /// The worker keeps no table, so the file is read again.
    pub fn table(
        &self,
        file: &[u8],
        name: &str,
        recipe: &Recipe,
        format: TableFormat,
    ) -> Result<Vec<u8>, String> {
        let (data, _, table) =
            self.fitted.report().open_table(file, name, Some(recipe)).map_err(|refusal| refusal.text)?;
        Ok(self.story(Some(&data))?.table(table.as_ref(), format)?)
    }

    fn file(&self, saved: Saved, data: Option<&Data>) -> Result<Vec<u8>, String> {
        match saved {
            Saved::Slide(title) => Ok(figures::slide(&self.story(data)?, Some(&title)).into()),
            Saved::Table(format) => Ok(self.story(data)?.table(None, format)?),
            Saved::Profiles => Ok(self.story(data)?.profiles_csv()?.0),
            Saved::Result => Ok(self.fitted.to_json().into()),
            Saved::Report => Ok(figures::report(&self.story(data)?).into()),
            Saved::Patterns => Ok(self.story(data)?.patterns_csv()),
            Saved::Qubos => Ok(self.fitted.qubos(data)?),
            Saved::Export(kind) => Ok(self.fitted.export(kind, data)?),
        }
    }
}

pub fn reviewed(mut review: Review, recipe: Option<Recipe>) -> (Reply, Vec<u8>) {
    let csv = std::mem::take(&mut review.csv);
    (Reply::Review(review, recipe.map(Box::new)), csv)
}

/// Runs the first sample.
pub fn showcase(view: &View) -> Result<Showcase, String> {
    let sample = Sample::all().next().ok_or("there is no sample")?;
    let data = sample.data();
    let fitted = Estimator::from(sample.suggested()).fit(&data)?;
    let story = fitted.story(Some(&data))?;
    let mut overview = story.overview(Voice::Guest);
    overview.cards.truncate(SHOWCASED);
    Ok(Showcase { overview, drawing: Mosaic::of(&story, view).draw() })
}
