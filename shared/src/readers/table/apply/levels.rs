//! From the spellings of a column to the indices and labels of a mode.

use rustc_hash::FxHashMap;

use crate::data::recipe::{DateOrder, Width};
use crate::data::text::{folded, quoted};
use crate::readers::table::column::Column;
use crate::readers::table::dates::{self, CLOCK, DATE, DAY, HOUR, MOMENT};
use crate::readers::values::{Value, number};
use crate::readers::{Reader, Remark, refuse};

/// The index of a spelling that stands for a missing cell.
pub(in crate::readers::table) const NONE: u32 = u32::MAX;

/// For each of the first modes, the index that each row of the table stands for, or [`NONE`].
pub(super) type Indices = Vec<Vec<u32>>;

pub(super) struct Levels {
    pub labels: Vec<String>,
    /// The index of each spelling.
    pub of: Vec<u32>,
}

/// The spellings of some columns, each once.
pub(super) struct Vocabulary<'t> {
    pub texts: Vec<&'t str>,
    /// For each column and each of its codes, the place among `texts`, or [`NONE`].
    places: Vec<Vec<u32>>,
}

impl<'t> Vocabulary<'t> {
    /// `arrivals` are the columns and codes, in the order that the labels are to have. They may repeat.
    pub fn new(
        columns: &[&Column<'t>],
        arrivals: impl Iterator<Item = (usize, usize)>,
        is_missing: impl Fn(&str, Value) -> bool,
    ) -> Self {
        let mut places: Vec<Vec<u32>> = columns.iter().map(|column| vec![NONE; column.distinct()]).collect();
        let (mut texts, mut by_id) = (Vec::new(), FxHashMap::default());
        for (place, code) in arrivals {
            let column = columns[place];
            if places[place][code] == NONE && !is_missing(column.text(code), column.values[code]) {
                let next = texts.len() as u32;
                // One column's spellings are distinct already.
                places[place][code] =
                    if columns.len() == 1 { next } else { *by_id.entry(column.ids[code]).or_insert(next) };
                texts.extend((places[place][code] == next).then(|| column.text(code)));
            }
        }
        Self { texts, places }
    }

    pub fn by_column(columns: &[&Column<'t>], is_missing: impl Fn(&str, Value) -> bool) -> Self {
        let codes =
            |(place, column): (usize, &&Column)| (0..column.distinct()).map(move |code| (place, code));
        Self::new(columns, columns.iter().enumerate().flat_map(codes), is_missing)
    }

    /// For each column and each of its codes, the index, or [`NONE`].
    pub fn indices(mut self, levels: &Levels) -> Vec<Vec<u32>> {
        self.places
            .iter_mut()
            .flatten()
            .filter(|place| **place != NONE)
            .for_each(|place| *place = levels.of[*place as usize]);
        self.places
    }
}

impl Levels {
    /// Text keeps its order of first appearance. Numbers and times are sorted, and grouped by `width`.
    /// `place` says where a text first stands.
    pub fn new(
        texts: &[&str],
        name: &str,
        width: Option<Width>,
        place: impl Fn(&str) -> String,
        reader: &mut Reader,
    ) -> Result<Self, Remark> {
        if let Some(numbers) = texts.iter().map(|text| number(text)).collect::<Option<Vec<f64>>>() {
            return match width {
                None => Ok(Self::of_numbers(texts, &numbers, name, reader)),
                Some(width) => Self::of_grouped_numbers(numbers, width, name),
            };
        }
        let ambiguous = |at: usize| {
            Remark::new(format!(
                "{}: the date {} could have its day or its month first",
                place(texts[at]),
                quoted(texts[at])
            ))
            .offer("The day comes first", |change| change.dates = DateOrder::DayFirst)
            .offer("The month comes first", |change| change.dates = DateOrder::MonthFirst)
        };
        match (dates::seconds(texts, reader.recipe.dates).map_err(ambiguous)?, width) {
            (Some(seconds), _) => Self::of_times(
                seconds,
                width,
                texts.iter().all(|text| dates::time_of_day(text).is_some()),
                name,
            ),
            (None, None) => Ok(Self::of_text(texts, name, reader)),
            (None, Some(_)) => {
                let odd = texts
                    .iter()
                    .find(|text| number(text).is_none() && !dates::is_date(text))
                    .unwrap_or(&texts[0]);
                let refusal = format!(
                    "{}: {} is neither a number nor a time like the others, so {name} cannot be grouped",
                    place(odd),
                    quoted(odd)
                );
                Err(Remark::new(refusal).offer_missing(&quoted(odd), odd).see("--bin"))
            }
        }
    }

    /// Labels are text, so `1.1` and `1.10` are two. They only sort as numbers.
    fn of_numbers(texts: &[&str], numbers: &[f64], name: &str, reader: &mut Reader) -> Self {
        let mut sorted: Vec<(f64, u32)> = numbers.iter().map(|number| number + 0.0).zip(0..).collect();
        sorted.sort_unstable_by(|a, b| {
            a.0.total_cmp(&b.0).then_with(|| texts[a.1 as usize].cmp(texts[b.1 as usize]))
        });
        // Long identifiers can round to one float.
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[0].0.abs() < 9e15) {
            let [one, other] = [pair[0].1, pair[1].1].map(|at| quoted(texts[at as usize]));
            reader.notice(format!(
                "In {name}, {one} and {other} are the same number, but were kept as two labels."
            ));
        }
        Self::in_order(texts, sorted.into_iter().map(|(_, at)| at as usize))
    }

    pub fn in_order(texts: &[impl AsRef<str>], order: impl Iterator<Item = usize>) -> Self {
        let mut levels = Self { labels: Vec::with_capacity(texts.len()), of: vec![0; texts.len()] };
        for at in order {
            levels.of[at] = levels.labels.len() as u32;
            levels.labels.push(texts[at].as_ref().to_owned());
        }
        levels
    }

    /// `order` lists all the labels.
    pub fn reordered(self, order: impl Iterator<Item = usize>) -> Self {
        let Self { labels, of: places } = Self::in_order(&self.labels, order);
        Self { labels, of: self.of.into_iter().map(|index| places[index as usize]).collect() }
    }

    fn of_grouped_numbers(mut numbers: Vec<f64>, width: Width, name: &str) -> Result<Self, Remark> {
        // As seconds, such numbers would all fall in one day, and those of a month in one hour.
        let is_for_days = match width {
            Width::Fixed(width) if width % DAY == 0.0 => true,
            Width::Weekday | Width::Month => true,
            Width::Fixed(width) if width % HOUR != 0.0 => false,
            _ => {
                numbers.iter().any(|number| number.fract() != 0.0)
                    && numbers.iter().all(|number| (number - numbers[0]).abs() < HOUR)
            }
        };
        let serials = numbers.iter().map(|&number| dates::from_serial(number).filter(|_| is_for_days));
        if let Some(seconds) = serials.collect() {
            return Self::of_times(seconds, Some(width), false, name);
        }
        let unit = numbers.first().and_then(|&first| dates::per_second(first));
        let unit = unit.filter(|&unit| numbers.iter().all(|&number| dates::per_second(number) == Some(unit)));
        let Width::Fixed(width) = width else {
            numbers.iter_mut().for_each(|number| *number /= unit.unwrap_or(1.0));
            return Self::of_times(numbers, Some(width), false, name);
        };
        numbers.iter_mut().for_each(|number| *number = floored(*number, width, 0.0));
        Ok(match unit.filter(|unit| width % (60.0 * unit) == 0.0) {
            Some(unit) => Self::of_keys(&numbers, |key| {
                dates::label(key / unit, if width % (DAY * unit) == 0.0 { DATE } else { MOMENT })
            }),
            None => Self::of_keys(&numbers, |key| ((key * 1e9).round() / 1e9).to_string()),
        })
    }

    /// `are_clock_times` says that they have no dates.
    fn of_times(
        mut seconds: Vec<f64>,
        width: Option<Width>,
        are_clock_times: bool,
        name: &str,
    ) -> Result<Self, Remark> {
        if are_clock_times && matches!(width, Some(Width::Weekday | Width::Month)) {
            refuse!("{name} holds times of day, which have no weekday and no month");
        }
        for time in &mut seconds {
            *time = match width {
                None => *time,
                Some(Width::Fixed(width)) => floored(*time, width, dates::origin(width)),
                Some(Width::Hour) => floored(time.rem_euclid(DAY), HOUR, 0.0),
                Some(Width::Weekday) => {
                    dates::MONDAY + floored((*time - dates::MONDAY).rem_euclid(7.0 * DAY), DAY, 0.0)
                }
                Some(Width::Month) => {
                    dates::month(*time).ok_or_else(|| format!("{name} holds a number that is no time"))?
                }
            };
        }
        let format = match width {
            Some(Width::Hour) => "%H:%M",
            Some(Width::Weekday) => "%A",
            Some(Width::Month) => "%Y-%m",
            _ if are_clock_times => CLOCK,
            _ if seconds.iter().all(|time| (time / DAY).fract() == 0.0) => DATE,
            _ => MOMENT,
        };
        Ok(Self::of_keys(&seconds, |key| dates::label(key, format)))
    }

    /// Equal keys are one level, and the levels ascend.
    fn of_keys(keys: &[f64], label: impl Fn(f64) -> String) -> Self {
        let bits = |key: f64| (key + 0.0).to_bits().swap_bytes();
        let mut indices: FxHashMap<u64, u32> = FxHashMap::default();
        let mut distinct: Vec<f64> =
            keys.iter().map(|key| key + 0.0).filter(|&key| indices.insert(bits(key), 0).is_none()).collect();
        distinct.sort_unstable_by(f64::total_cmp);
        indices.extend(distinct.iter().map(|&key| bits(key)).zip(0..));
        Self {
            of: keys.iter().map(|&key| indices[&bits(key)]).collect(),
            labels: distinct.into_iter().map(label).collect(),
        }
    }

    /// Spellings that differ only in case or in Unicode form are one label, spelled as it first was.
    pub fn of_text(texts: &[&str], name: &str, reader: &mut Reader) -> Self {
        let (mut labels, mut seen, mut example) = (Vec::<String>::new(), FxHashMap::default(), None);
        let mut index = |&text: &&str| {
            let key = if reader.recipe.keep_case { text.to_owned() } else { folded(text) };
            let index = *seen.entry(key).or_insert(labels.len());
            match labels.get(index) {
                Some(first) if first != text => {
                    _ = example.get_or_insert_with(|| format!("{} and {}", quoted(first), quoted(text)))
                }
                Some(_) => {}
                None => labels.push(text.to_owned()),
            }
            index as u32
        };
        let of = texts.iter().map(&mut index).collect();
        if let Some(pair) = example {
            let notice = Remark::new(format!("In {name}, labels such as {pair} were read as one."));
            reader.notice(notice.offer("Keep them apart", |change| change.keep_case = true));
        }
        Self { labels, of }
    }
}

/// The start of a number's bin. The nudge keeps 0.3 out of the bin below, where rounding would put it.
fn floored(number: f64, width: f64, origin: f64) -> f64 {
    ((number - origin) / width + 1e-9).floor() * width + origin
}
