//! FIMI baskets: each line lists the items of one row.

use rustc_hash::FxHashMap;

use super::{Row, most_frequent};
use crate::formats::sparse::Sparse;
use crate::formats::values::Value;
use crate::formats::{Data, Header, Mode, Reader, Refusal};

/// Whether rows, none of them empty, are lists of item numbers.
pub(super) fn looks_like(rows: &[Row], basket_file: bool) -> bool {
    let rows = &rows[rows.iter().take_while(|row| row.whole_numbers().is_none()).count()..];
    let (mut ascending, mut repeats, mut above_one) = (true, false, false);
    for row in rows {
        let Some(mut items) = row.whole_numbers() else { return false };
        above_one |= items.iter().any(|&item| item > 1);
        ascending &= items.is_sorted_by(|a, b| a < b);
        items.sort_unstable();
        repeats |= items.windows(2).any(|pair| pair[0] == pair[1] && pair[0] < 2);
    }
    let usual = most_frequent(rows.iter().map(|row| row.filled()));
    let others = rows.iter().filter(|row| row.filled() != usual).count();
    let gaps =
        rows.iter().any(|row| row.cells().enumerate().any(|(position, (column, _))| position != column));
    // One short line among many even ones is more likely a broken table.
    let ragged = others > 0 && (basket_file || others * 5 > rows.len());
    above_one && !repeats && !gaps && (ragged || ascending && (basket_file || usual > 8))
}

impl Reader<'_> {
    pub(super) fn baskets(&mut self, rows: &[Row]) -> Result<Data<'static>, Refusal> {
        self.findings.format = "Baskets".into();
        let numbered =
            rows.iter().rfind(|row| row.filled() > 0).is_some_and(|row| row.whole_numbers().is_some());
        let titles = match self.options.header {
            Header::Auto if numbered => rows
                .iter()
                .rposition(|row| row.values().any(|value| value == Value::Text))
                .filter(|&last| last < 3)
                .map_or(0, |last| last + 1),
            header => usize::from(header == Header::Yes),
        };
        let gap = rows[titles..].iter().take_while(|row| titles > 0 && row.filled() == 0).count();
        if titles > 0 {
            self.notice(format!("The text down to line {} was read as a title.", rows[titles - 1].line()));
        }
        let rows = &rows[titles + gap..];
        let Items { labels, columns } = Items::new(rows);
        let (mut cells, mut columns) = (Sparse::new(&[rows.len(), labels.len()], self)?, columns.into_iter());
        cells.reserve(columns.len());
        for (index, row) in rows.iter().enumerate() {
            let entered = columns
                .by_ref()
                .take(row.filled())
                .try_for_each(|column| cells.set(&[index, column as usize], 1.0));
            entered.map_err(|fault| format!("line {} {fault}", row.line()))?;
        }
        self.notice("Each line was read as a basket of items, and an empty line as an empty basket; --layout changes that.");
        let modes = vec![
            Mode { name: "basket".into(), labels: None },
            Mode { name: "item".into(), labels: Some(labels) },
        ];
        Ok(Data { modes, ..cells.finish(self) })
    }
}

/// The distinct items of some baskets: words in alphabetical order, and then numbers in ascending order.
struct Items {
    labels: Vec<String>,
    /// For each filled cell in turn, its item's place.
    columns: Vec<u32>,
}

impl Items {
    fn new(rows: &[Row]) -> Self {
        // Numbers have a table of their own, which is a third of the size and so misses the cache less.
        let (mut words, mut numbers) = (FxHashMap::<&str, u32>::default(), FxHashMap::<u64, u32>::default());
        let mut columns = Vec::with_capacity(rows.iter().map(|row| row.filled()).sum());
        for (_, text) in rows.iter().flat_map(|row| row.cells()) {
            let next = (words.len() + numbers.len()) as u32;
            columns.push(match text.parse() {
                Ok(number) => *numbers.entry(number).or_insert(next),
                Err(_) => *words.entry(text).or_insert(next),
            });
        }
        let (mut places, mut labels) = (vec![0; words.len() + numbers.len()], Vec::new());
        for (label, arrival) in sorted_labels(words).chain(sorted_labels(numbers)) {
            places[arrival as usize] = labels.len() as u32;
            labels.push(label);
        }
        columns.iter_mut().for_each(|column| *column = places[*column as usize]);
        Self { labels, columns }
    }
}

fn sorted_labels<T: Ord + ToString>(items: FxHashMap<T, u32>) -> impl Iterator<Item = (String, u32)> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.into_iter().map(|(item, arrival)| (item.to_string(), arrival))
}
