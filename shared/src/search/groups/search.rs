//! The stages of a search for groups, and what it has to show after each.

use async_trait::async_trait;

use super::background::Background;
use super::broad::{self, Split};
use super::listed::Listed;
use super::observations::Observations;
use super::questions::Questions;
use super::resample::Findings;
use super::shuffle::shuffled;
use super::terms::{Ground, Heir};
use super::tight::{self, Block, BlockSearch, Fitter};
use super::{communities, list, members};
use crate::columns::solve::{Context, Crew, Halt, Meter};
use crate::data::blocks::Sides;
use crate::data::limits::MAX_AUTOMATIC_RANK;
use crate::data::network::Network;
use crate::data::random::Random;
use crate::data::sparse::Tensor;
use crate::result::Progress;
use crate::search::driver::{Pace, Search, Status, Terms};
use crate::settings::Settings;

/// Chance varies more in small data, so that is shuffled until the copies have this many ones, up to 8 times.
const SHUFFLED_ONES: usize = 40_000;
const MAX_COPIES: usize = 8;
/// The resamples of small data, and of data with more ones than `SMALL`.
const RESAMPLES: [usize; 2] = [10, 5];
const SMALL: usize = 50_000;
/// The further splits that the first is combined with, up to a million ones and above, where each takes seconds.
const RIVALS: [usize; 2] = [6, 2];
const LARGE: usize = 1 << 20;
/// The resolution for a second try.
const COARSE: f64 = 0.6;
/// Unless a higher rank is given.
const MAX_BLOCKS: usize = 40;
/// Blocks that explain a split replace it, unless they are over this many for each community, and so a finer level.
const AS_FEW: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Shuffling,
    Splitting,
    Seeding,
    Blocks,
    Reviewing,
    Resampling,
    Done,
}

pub(super) struct GroupSearch<'a> {
    tensor: &'a Tensor<'a>,
    terms: Option<&'a Terms>,
    seen: &'a Observations,
    ground: Ground<'a>,
    rank: Option<usize>,
    effort: f64,
    /// Each job gets a stream from this, so that it does not matter which lane runs it.
    random: Random,
    stage: Stage,
    copies: Vec<Observations>,
    /// Only if it beats chance.
    split: Option<Split>,
    /// The modularity of a split, and the gain of a block, that beat chance.
    bars: [f64; 2],
    /// The best modularity in a copy.
    by_chance: f64,
    /// The strongest first.
    communities: Vec<Sides>,
    /// Whether the blocks stand in for most of the communities, and are no finer than the rest.
    is_one_level: bool,
    tight: Option<BlockSearch<'a>>,
    /// The strongest first, once `tight` has ended.
    blocks: Vec<Block>,
    heirs: Vec<Heir>,
    listed: Listed,
}

impl<'a> GroupSearch<'a> {
    pub fn new(
        tensor: &'a Tensor<'a>,
        terms: Option<&'a Terms>,
        ground: Ground<'a>,
        rank: Option<usize>,
        settings: &Settings,
    ) -> Self {
        let seen = ground.seen;
        Self {
            tensor,
            terms,
            seen,
            ground,
            rank,
            effort: settings.effort,
            random: Random::new(settings.seed),
            stage: if seen.ones == 0 { Stage::Done } else { Stage::Shuffling },
            copies: Vec::new(),
            split: None,
            bars: [0.0; 2],
            by_chance: 0.0,
            communities: Vec::new(),
            is_one_level: false,
            tight: None,
            blocks: Vec::new(),
            heirs: Vec::new(),
            listed: Listed::empty(tensor),
        }
    }

    /// Splits the data and shuffled copies of it.
    async fn shuffle(&mut self, crew: &mut Crew<'_>) -> Result<Stage, Halt> {
        let (seen, questions) = (self.seen, Questions::find(self.seen, &mut crew.first().meter)?);
        let copies = (SHUFFLED_ONES / seen.ones).clamp(1, MAX_COPIES);
        let mut splits = crew
            .spread(&mut self.random, 1 + copies, |nth, Context { meter, .. }| {
                let copy = (nth > 0).then(|| shuffled(seen, &questions, meter)).transpose()?;
                let split = Split::new(&Background::new(copy.as_ref().unwrap_or(seen)), 1.0, meter)?;
                Ok((split.modularity(), copy.is_none().then_some(split), copy))
            })
            .await?;
        let (modularity, split, _) = splits.remove(0);
        let chance = Vec::from_iter(splits.iter().map(|&(modularity, ..)| modularity));
        (self.bars[0], self.by_chance) = (broad::bar(&chance), chance.into_iter().fold(0.0, f64::max));
        self.copies = splits.into_iter().filter_map(|(.., copy)| copy).collect();
        self.split = split.filter(|_| modularity > self.bars[0]);
        Ok(Stage::Splitting)
    }

    async fn refine_split(&mut self, crew: &mut Crew<'_>) -> Result<Stage, Halt> {
        let [background, shuffled] = [self.seen, &self.copies[0]].map(Background::new);
        let most = self.rank.unwrap_or(0).max(MAX_AUTOMATIC_RANK);
        let mut settle = async |split: &mut Split, bar: f64, crew: &mut Crew<'_>| {
            let rivals = crew
                .spread(
                    &mut self.random,
                    RIVALS[usize::from(self.seen.ones > LARGE)],
                    |_, Context { meter, .. }| split.rival(meter),
                )
                .await?;
            split.combine(rivals, &mut crew.first().meter)?;
            communities::of(split, &background, bar, most, crew.first())
        };
        if let Some(split) = &mut self.split {
            let bar = communities::bar(&split.resolve(&shuffled, &mut crew.first().meter)?, &shuffled);
            self.communities = settle(split, bar, crew).await?;
        }
        if self.communities.len() < 2 {
            // Two or three faint groups come apart along their noise, unless the resolution is low. With so
            // few, it is telling enough to beat what chance does with any number.
            let mut coarse = Split::new(&background, COARSE, &mut crew.first().meter)?;
            if coarse.modularity() > self.by_chance {
                let chance = Split::new(&shuffled, COARSE, &mut crew.first().meter)?;
                if coarse.modularity() > broad::bar(&[chance.modularity()]) {
                    self.communities =
                        settle(&mut coarse, communities::bar(&chance, &shuffled), crew).await?;
                    self.split = Some(coarse);
                }
            }
        }
        self.show_so_far();
        Ok(Stage::Seeding)
    }

    /// Scores seeds in the data, and finds the best blocks of the shuffled copies.
    async fn seed(&mut self, crew: &mut Crew<'_>) -> Result<Stage, Halt> {
        let (seen, copies) = (self.seen, std::mem::take(&mut self.copies));
        let mut searches = crew
            .spread(&mut self.random, 1 + copies.len(), |nth, Context { meter, .. }| match nth {
                0 => Ok((0.0, BlockSearch::new(Background::new(seen), meter)?.seeds)),
                _ => Ok((
                    BlockSearch::new(Background::new(&copies[nth - 1]), meter)?.best_gain(meter)?,
                    Vec::new(),
                )),
            })
            .await?;
        self.bars[1] = tight::bar(&Vec::from_iter(searches.iter().map(|&(gain, _)| gain)));
        self.tight = Some(BlockSearch::seeded(Fitter::new(Background::new(seen)), searches.swap_remove(0).1));
        Ok(Stage::Blocks)
    }

    fn try_seed(&mut self, meter: &mut Meter) -> Result<Stage, Halt> {
        let most = self.rank.unwrap_or(0).max(MAX_BLOCKS);
        let Some(search) = &mut self.tight else { return Ok(Stage::Reviewing) };
        if search.is_exhausted(self.effort) || search.spent(self.effort) >= 1.0 || search.blocks.len() >= most
        {
            return Ok(Stage::Reviewing);
        }
        search.try_seed(self.bars[1], meter).map(|()| Stage::Blocks)
    }

    fn review(&mut self, context: &mut Context) -> Result<Stage, Halt> {
        let Some(search) = &mut self.tight else { return Ok(Stage::Resampling) };
        if search.is_exhausted(self.effort) {
            search.review(self.bars[1], &mut context.meter)?;
            let are_few = search.blocks.len() <= AS_FEW * (self.communities.len() + 1);
            if let Some(split) = self.split.as_ref().filter(|_| are_few && !search.blocks.is_empty()) {
                // Groups that overlap make a split too, but only blocks can show them as they are.
                let left = split.modularity_under(&search.fitter.background, &mut context.meter)?;
                if left < self.bars[0] {
                    let blocks = Vec::from_iter(search.blocks.iter().map(|(block, _)| &block.sides));
                    communities::drop_explained(&Background::new(self.seen), &mut self.communities, &blocks);
                    self.is_one_level = true;
                }
            }
        }
        members::of_blocks(search, context)?;
        for community in self.communities.iter().filter(|_| !self.is_one_level) {
            search.drop_cores(&community[0], self.bars[1], &mut context.meter)?;
        }
        self.end_blocks();
        Ok(Stage::Resampling)
    }

    fn end_blocks(&mut self) {
        let Some(search) = self.tight.take() else { return };
        self.blocks = search.blocks.into_iter().map(|(block, _)| block).collect();
        self.blocks.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        self.show_so_far();
    }

    async fn resample(&mut self, crew: &mut Crew<'_>) -> Result<Stage, Halt> {
        if let Some(terms) = self.terms {
            self.heirs = self.ground.heirs(terms, self.findings().proposed().cloned().collect());
            self.publish(&[], crew.first())?;
        }
        let count = if self.listed.groups.found.is_empty() {
            0
        } else {
            RESAMPLES[usize::from(self.seen.ones > SMALL)]
        };
        let (mut random, findings) = (self.random.fork(), self.findings());
        let returns = crew
            .spread(&mut random, count, |_, Context { meter, .. }| findings.returns(self.seen, meter))
            .await?;
        self.publish(&returns, crew.first())?;
        Ok(Stage::Done)
    }

    /// Under a start or limits, nothing is fit to show before the last stage.
    fn show_so_far(&mut self) {
        if self.terms.is_none() {
            let entries = self.ground.entries(&self.findings(), &[], self.rank);
            self.listed = Listed::new(entries, 0, &self.ground, self.tensor);
        }
    }

    fn publish(&mut self, resamples: &[Vec<bool>], context: &mut Context) -> Result<(), Halt> {
        let mut entries = self.ground.entries(&self.findings(), resamples, self.rank);
        if let Some(terms) = self.terms.filter(|terms| terms.has_limits()) {
            entries =
                list::arranged(self.seen, self.ground.limit(terms, entries, context)?.into_iter(), self.rank);
        }
        self.listed = Listed::new(entries, resamples.len(), &self.ground, self.tensor);
        Ok(())
    }

    fn findings(&self) -> Findings<'_> {
        let Self { communities, blocks, heirs, is_one_level, .. } = self;
        let resolution = self.split.as_ref().map(|split| split.resolution);
        Findings { communities, blocks, heirs, resolution, is_one_level: *is_one_level, bar: self.bars[1] }
    }
}

#[async_trait(?Send)]
impl Search for GroupSearch<'_> {
    async fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        self.stage = match self.stage {
            Stage::Shuffling => self.shuffle(crew).await?,
            Stage::Splitting => self.refine_split(crew).await?,
            Stage::Seeding => self.seed(crew).await?,
            Stage::Blocks => self.try_seed(&mut crew.first().meter)?,
            Stage::Reviewing => self.review(crew.first())?,
            Stage::Resampling | Stage::Done => self.resample(crew).await?,
        };
        Ok(())
    }

    /// It has a course of its own, and no cost to lower.
    fn cost(&self) -> f64 {
        0.0
    }

    fn network(&self) -> Network {
        self.listed.blocks.network()
    }

    fn pace(&self) -> Pace {
        Pace::Fixed(match self.stage {
            Stage::Shuffling => 0.0,
            Stage::Splitting => 0.15,
            Stage::Seeding => 0.3,
            Stage::Blocks => {
                0.4 + 0.3 * self.tight.as_ref().map_or(0.0, |search| search.spent(self.effort).min(1.0))
            }
            Stage::Reviewing => 0.7,
            Stage::Resampling => 0.75,
            Stage::Done => 1.0,
        })
    }

    /// After a halt, the blocks so far have cleared the bar, and are worth showing.
    fn tidy(&mut self, _: &mut Context) -> Result<(), Halt> {
        self.end_blocks();
        Ok(())
    }

    fn status(&self) -> Status {
        let stage = match self.stage {
            Stage::Shuffling => 0,
            Stage::Splitting => 1,
            Stage::Seeding | Stage::Blocks | Stage::Reviewing => 2,
            Stage::Resampling | Stage::Done => 3,
        };
        Status {
            stage: Some(Progress::GROUPING[stage].into()),
            fit: Some(self.listed.fit),
            groups: Some(self.listed.groups.clone()),
            is_done: Some(self.stage == Stage::Done),
            ..Status::default()
        }
    }
}
