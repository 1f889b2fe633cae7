//! One column of one group of rows, from its pages to its cells.

use parquet::basic::Encoding;
use parquet::column::page::Page;
use parquet::schema::types::ColumnDescriptor;

use super::encodings::Input;
use super::pages::{Pages, damaged};
use super::pandas::Period;
use super::text;
use crate::readers::Remark;
use crate::readers::table::cells::{Allowance, ITEM_SEPARATOR, Table};

/// What a value takes while its page is decoded, beside its text.
const DECODED_BYTES: usize = 32;

pub(super) struct Chunk<'a> {
    column: &'a ColumnDescriptor,
    period: Option<Period>,
    table: &'a mut Table,
    allowance: &'a mut Allowance,
    dictionary: Vec<String>,
    /// Each finished row's spelling, unless it is null, and the text of the last, which a list may still add to.
    cells: Vec<Option<u32>>,
    open: Option<String>,
    refusal: Option<Remark>,
}

/// For each entry of a page: 0 if it starts a row, and how much of its path is not null. Empty where the column has no need.
struct Levels {
    repeats: Vec<u32>,
    depths: Vec<u32>,
}

impl<'a> Chunk<'a> {
    pub fn new(
        column: &'a ColumnDescriptor,
        period: Option<Period>,
        table: &'a mut Table,
        allowance: &'a mut Allowance,
    ) -> Self {
        let (dictionary, cells, open, refusal) = Default::default();
        Self { column, period, table, allowance, dictionary, cells, open, refusal }
    }

    pub fn read(mut self, mut pages: Pages, height: usize) -> Result<Vec<Option<u32>>, Remark> {
        while let Some(page) = pages.next_page()? {
            self.allowance.check(page.num_values().into(), DECODED_BYTES)?;
            self.decode(&page)
                .ok_or_else(|| self.refusal.take().unwrap_or_else(|| damaged("a page cannot be decoded")))?;
        }
        self.close_row();
        Some(self.cells)
            .filter(|cells| cells.len() == height)
            .ok_or_else(|| damaged("a column has another number of rows than it announces"))
    }

    fn decode(&mut self, page: &Page) -> Option<()> {
        let (mut input, count, column) = (Input(page.buffer()), page.num_values() as usize, self.column);
        let maxima = [column.max_rep_level(), column.max_def_level()];
        let parts = match *page {
            Page::DictionaryPage { .. } => {
                self.dictionary = self.texts(input, Encoding::PLAIN, count)?;
                return Some(());
            }
            Page::DataPage { .. } => {
                maxima.map(|most| if most > 0 { input.prefixed() } else { Some(&[][..]) })
            }
            Page::DataPageV2 { rep_levels_byte_len, def_levels_byte_len, .. } => {
                [rep_levels_byte_len, def_levels_byte_len].map(|length| input.take(length as usize))
            }
        };
        let levels = |at: usize| match maxima[at] {
            0 => Some(Vec::new()),
            most => Input(parts[at]?).hybrid((i16::BITS - most.leading_zeros()) as u8, count),
        };
        let levels = Levels { repeats: levels(0)?, depths: levels(1)? };
        let is_present =
            |entry: usize| levels.depths.get(entry).is_none_or(|&depth| depth == maxima[1] as u32);
        let present = (0..count).filter(|&entry| is_present(entry)).count();
        let texts = if present == 0 { Vec::new() } else { self.texts(input, page.encoding(), present)? };
        let mut texts = texts.into_iter();
        for entry in 0..count {
            self.spend(0)?;
            if levels.repeats.get(entry).is_none_or(|&repeat| repeat == 0) {
                self.close_row();
                self.open = Some(String::new());
            }
            if is_present(entry) {
                let cell = self.open.as_mut()?;
                cell.push_str(&texts.next()?);
                cell.extend((maxima[0] > 0).then_some(ITEM_SEPARATOR));
            }
        }
        Some(())
    }

    fn texts(&mut self, mut input: Input, encoding: Encoding, count: usize) -> Option<Vec<String>> {
        let (mut texts, column) = (Vec::new(), self.column);
        if matches!(encoding, Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY) {
            let width = input.take(1)?[0];
            let entries = input.hybrid(width, count)?;
            // An entry may be repeated any number of times.
            entries.iter().try_for_each(|&entry| self.spend(self.dictionary.get(entry as usize)?.len()))?;
            return Some(entries.into_iter().map(|entry| self.dictionary[entry as usize].clone()).collect());
        }
        input.values(encoding, column, count, |bytes| {
            let text = text::value(bytes, column)?;
            texts.push(self.period.zip(text.parse().ok()).map_or(text, |(spell, count)| spell(count)));
            self.spend(texts[texts.len() - 1].len())
        })?;
        Some(texts)
    }

    fn spend(&mut self, bytes: usize) -> Option<()> {
        self.allowance.spend(1, bytes).map_err(|refusal| self.refusal = Some(refusal)).ok()
    }

    fn close_row(&mut self) {
        self.cells.extend(self.open.take().map(|text| self.table.spelling(&text)));
    }
}
