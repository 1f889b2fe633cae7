//! Answers to one question exclude each other. A shuffle that ignored this would make a pattern of each question.
//!
//! Questions are told from the ones, since many files have lost the labels that would name them.

use super::observations::Observations;
use super::work;
use crate::columns::solve::{Halt, Meter};

/// Neighbouring columns are one question if they never meet, where chance would have them meet this often.
const MEETINGS: f64 = 5.0;
/// Columns from anywhere are one if they never meet, and this share of the rows has one of them or lacks it.
const ANSWERED: f64 = 0.9;
/// Among more columns than this, only neighbours are tried.
const SCANNED: usize = 1024;

pub(super) struct Questions {
    /// The mode of a matrix whose indices are the answers.
    pub mode: usize,
    pub answers: Vec<Vec<u32>>,
}

impl Questions {
    pub fn find(seen: &Observations, meter: &mut Meter) -> Result<Self, Halt> {
        let (mode, mut answers) = (1 - seen.longest_mode().min(1), Vec::new());
        if seen.order() > 2 || seen.is_paired() {
            return Ok(Self { mode, answers });
        }
        let (columns, rows) = (seen.shape[mode] as u32, seen.shape[1 - mode]);
        let mut is_free = vec![true; columns as usize];
        let mut question = Question {
            seen,
            mode,
            number: 0,
            asked: vec![[0; 2]; rows],
            answers: Vec::new(),
            covered: [0; 2],
        };
        for first in 0..columns {
            if !is_free[first as usize] {
                continue;
            }
            question.begin();
            let mut free = (first..columns).filter(|&column| is_free[column as usize]);
            let meetings: f64 = free.by_ref().map_while(|column| question.admit(column)).sum();
            let neighbours = question.answers.len();
            if columns as usize <= SCANNED && !question.is_answered() {
                free.for_each(|column| _ = question.admit(column));
            }
            meter.spend(work::CELL * (question.covered[0] + question.answers.len() + SCANNED))?;
            let count = match question.is_answered() {
                true => question.answers.len(),
                false if meetings >= MEETINGS => neighbours,
                false => 0,
            };
            if count > 1 {
                question.answers[..count].iter().for_each(|&column| is_free[column as usize] = false);
                answers.push(question.answers[..count].to_vec());
            }
        }
        Ok(Self { mode, answers })
    }
}

/// One that is being put together.
struct Question<'a> {
    seen: &'a Observations,
    mode: usize,
    number: u32,
    /// For each row, the number of the last question in which it had a one, and a one or a missing cell.
    asked: Vec<[u32; 2]>,
    answers: Vec<u32>,
    /// The rows of each of those kinds.
    covered: [usize; 2],
}

impl Question<'_> {
    fn begin(&mut self) {
        (self.number, self.covered) = (self.number + 1, [0; 2]);
        self.answers.clear();
    }

    /// Adds a column unless it meets an earlier answer. Returns how often chance would have had it meet them.
    fn admit(&mut self, column: u32) -> Option<f64> {
        let (seen, before) = (self.seen, self.covered[0]);
        let cells = seen.slice(self.mode, column).iter();
        let rows = cells.map(|&cell| (seen.get(cell)[1 - self.mode] as usize, seen.is_one(cell)));
        if rows.clone().any(|(row, is_one)| is_one && self.asked[row][0] == self.number) {
            return None;
        }
        for (row, is_one) in rows {
            for kind in usize::from(!is_one)..2 {
                self.covered[kind] += usize::from(self.asked[row][kind] != self.number);
                self.asked[row][kind] = self.number;
            }
        }
        self.answers.push(column);
        Some(before as f64 * (self.covered[0] - before) as f64 / self.asked.len() as f64)
    }

    fn is_answered(&self) -> bool {
        self.covered[1] as f64 >= ANSWERED * self.asked.len() as f64
    }
}
