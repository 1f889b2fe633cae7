//! Sets of dates and numbers as people say them: ranges, and days of the week.

use crate::data::Mode;
use crate::data::recipe::DateOrder;
use crate::data::text::grouped;
use crate::readers::table::dates::{self, DAY, MONDAY};

const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
const WEEKEND: u8 = 0b110_0000;
const WORKDAYS: u8 = 0b001_1111;
/// The steps of a timeline.
const STEPS: usize = 120;
/// A mode with fewer labels needs no timeline.
const LONG: usize = 8;

/// A mode whose labels have an order.
pub(super) struct Scale<'a> {
    mode: &'a Mode,
    /// The indices in that order, and each index's place in it.
    indices: Vec<u32>,
    places: Vec<u32>,
    /// For each place, the day of the week from Monday on, if the labels are dates or days' names.
    weekdays: Option<Vec<u8>>,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Numbers,
    Times,
    DayNames,
}

impl<'a> Scale<'a> {
    pub fn of(mode: &'a Mode, size: usize) -> Option<Self> {
        let (kind, values) = values(mode, size)?;
        let mut indices = Vec::from_iter(0..size as u32);
        indices.sort_by(|&a, &b| values[a as usize].total_cmp(&values[b as usize]));
        let mut places = vec![0; size];
        (0..).zip(&indices).for_each(|(place, &index)| places[index as usize] = place);
        let weekday = |&index: &u32| ((values[index as usize] - MONDAY) / DAY).rem_euclid(7.0) as u8;
        let has_days = kind == Kind::DayNames
            || kind == Kind::Times
                && values.iter().all(|time| time % DAY == 0.0)
                && is_daily(&values, &indices);
        Some(Self {
            mode,
            weekdays: has_days.then(|| indices.iter().map(weekday).collect()),
            indices,
            places,
            kind,
        })
    }

    pub fn is_time(&self) -> bool {
        self.kind != Kind::Numbers
    }

    fn places(&self, members: &[u32]) -> Vec<usize> {
        let mut places = Vec::from_iter(members.iter().map(|&index| self.places[index as usize] as usize));
        places.sort_unstable();
        places
    }

    fn label(&self, place: usize) -> String {
        let label = self.mode.label(self.indices[place] as usize);
        // Seconds that say nothing.
        let is_round = self.kind == Kind::Times && label.matches(':').count() == 2;
        label.strip_suffix(":00").filter(|_| is_round).map_or(label.clone(), str::to_owned)
    }

    fn span(&self, first: usize, last: usize) -> String {
        let dash =
            if self.kind == Kind::Numbers && self.label(first).bytes().all(|byte| byte.is_ascii_digit()) {
                "–"
            } else {
                " to "
            };
        if first == last {
            self.label(first)
        } else {
            format!("{}{dash}{}", self.label(first), self.label(last))
        }
    }

    /// The members as ranges, each with how many it holds. A range has every label between its ends.
    pub fn ranges(&self, members: &[u32]) -> Vec<(String, usize)> {
        let places = self.places(members);
        let range = |run: &[usize]| match *run {
            [first, _, .., last] => vec![(self.span(first, last), run.len())],
            _ => run.iter().map(|&place| (self.label(place), 1)).collect(),
        };
        places.chunk_by(|a, b| a + 1 == *b).flat_map(range).collect()
    }

    /// A few words that say which times these are, or else which days they fall on.
    pub fn phrase(&self, members: &[u32]) -> Option<String> {
        let places = self.places(members);
        let (&first, &last) = places.first().zip(places.last()).filter(|_| self.is_time())?;
        let is_run = last - first + 1 == places.len();
        let weekdays =
            self.weekdays.as_ref().filter(|_| self.kind == Kind::DayNames || !is_run && places.len() > 2);
        weekdays
            .and_then(|weekdays| self.by_day(&places, weekdays))
            .or(is_run.then(|| self.span(first, last)))
    }

    fn by_day(&self, places: &[usize], weekdays: &[u8]) -> Option<String> {
        let (first, last) = (places[0], places[places.len() - 1]);
        let tally = |days: &mut dyn Iterator<Item = u8>| {
            let mut counts = [0; 7];
            days.for_each(|day| counts[usize::from(day)] += 1);
            counts
        };
        let held = tally(&mut places.iter().map(|&place| weekdays[place]));
        let [all, within] = [weekdays, &weekdays[first..=last]].map(|days| tally(&mut days.iter().copied()));
        let days_where =
            |test: &dyn Fn(usize) -> bool| (0..7).fold(0u8, |days, day| days | u8::from(test(day)) << day);
        let (some, usual) =
            (days_where(&|day| held[day] > 0), days_where(&|day| 2 * held[day] > within[day]));
        let is_clear = (0..7).all(|day| 3 * held[day].min(within[day] - held[day]) <= within[day]);
        let on_usual: u64 = (0..7).filter(|day| usual >> day & 1 == 1).map(|day| held[day]).sum();
        let (count, possible) = (
            grouped(places.len() as u64),
            (0..7).filter(|&day| held[day] > 0).map(|day| all[day]).sum::<u64>(),
        );
        match day_names(some) {
            Some(name) if days_where(&|day| held[day] == all[day]) & some == some => Some(name),
            Some(name) if days_where(&|day| held[day] == within[day]) & some == some => {
                Some(format!("{name} from {}", self.span(first, last)))
            }
            _ if is_clear && usual != some && 3 * on_usual >= 2 * places.len() as u64 => {
                let (word, days) =
                    if usual.count_ones() > 5 { ("seldom", some & !usual) } else { ("mostly", usual) };
                Some(format!("{count} days, {word} {}", day_names(days)?))
            }
            name => Some(format!(
                "{count} of the {} {}",
                grouped(possible),
                name?.replace("weekends", "weekend days")
            )),
        }
    }

    /// The share of members in each step of a time mode, in percent, and the labels of its ends.
    pub fn timeline(&self, members: &[u32]) -> Option<(Vec<u8>, [String; 2])> {
        let size = Some(self.indices.len()).filter(|&size| self.kind == Kind::Times && size >= LONG)?;
        let (places, steps) = (self.places(members), size.min(STEPS));
        let step = |step: usize| {
            let [from, to] = [step, step + 1].map(|edge| (edge as u64 * size as u64 / steps as u64) as usize);
            let held =
                places.partition_point(|&place| place < to) - places.partition_point(|&place| place < from);
            (100 * held).div_ceil(to - from) as u8
        };
        Some(((0..steps).map(step).collect(), [self.label(0), self.label(size - 1)]))
    }
}

fn values(mode: &Mode, size: usize) -> Option<(Kind, Vec<f64>)> {
    let Some(labels) = &mode.labels else {
        return Some((Kind::Numbers, (0..size).map(|index| index as f64).collect()));
    };
    let all =
        |read: fn(&str) -> Option<f64>| labels.iter().map(|label| read(label)).collect::<Option<Vec<f64>>>();
    let day_name = |label: &str| {
        let is_named = |day: &&str| day.eq_ignore_ascii_case(label) || day[..3].eq_ignore_ascii_case(label);
        Some(MONDAY + WEEKDAYS.iter().position(is_named)? as f64 * DAY)
    };
    // Half a day keeps a month from being taken for its first day.
    let month =
        |label: &str| Some(dates::seconds(&[&format!("{label}-01")], DateOrder::Auto).ok()??[0] + DAY / 2.0);
    let times =
        || dates::seconds(&Vec::from_iter(labels.iter().map(String::as_str)), DateOrder::Auto).ok()?;
    let numbers = all(|label| label.parse().ok().filter(|number: &f64| number.is_finite()));
    let numbers = numbers.map(|values| (Kind::Numbers, values));
    numbers
        .or_else(|| Some((Kind::DayNames, all(day_name)?)))
        .or_else(|| Some((Kind::Times, times().or_else(|| all(month))?)))
}

/// Dates that stand for weeks or months have a weekday only by accident.
fn is_daily(seconds: &[f64], sorted: &[u32]) -> bool {
    sorted.windows(2).any(|pair| seconds[pair[1] as usize] - seconds[pair[0] as usize] == DAY)
}

fn day_names(days: u8) -> Option<String> {
    let names = |days: u8| {
        Vec::from_iter((0..7).filter(|day| days >> day & 1 == 1).map(|day| format!("{}s", WEEKDAYS[day])))
    };
    match (days, &names(days)[..], &names(!days)[..]) {
        (WEEKEND, ..) => Some("weekends".into()),
        (WORKDAYS, ..) => Some("weekdays".into()),
        (_, [one], _) => Some(one.clone()),
        (_, [most @ .., last], _) if most.len() < 3 => Some(format!("{} and {last}", most.join(", "))),
        (_, _, []) => None,
        (_, _, others) => Some(format!("days except {}", others.join(", "))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mode(labels: impl Iterator<Item = String>) -> Mode {
        Mode { name: "when".into(), labels: Some(labels.collect()) }
    }

    #[test]
    fn dates_are_said_by_their_days_and_ranges() {
        // The first is a Saturday.
        let march = mode((1..=28).map(|day| format!("2025-03-{day:02}")));
        let scale = Scale::of(&march, 28).unwrap();
        for (members, phrase) in [
            (&[0, 1, 7, 8, 14, 15, 21, 22][..], Some("weekends")),
            (&[7, 8, 14, 15], Some("weekends from 2025-03-08 to 2025-03-16")),
            (&[0, 1, 8, 21, 22], Some("5 of the 8 weekend days")),
            (&[0, 1, 7, 8, 10, 14, 15, 21, 22], Some("9 days, mostly weekends")),
            (&[2, 6, 9, 13, 16, 20, 23, 27], Some("Mondays and Fridays")),
            (&[3, 4, 5, 6, 7, 8, 9, 10], Some("2025-03-04 to 2025-03-11")),
            (&[0, 1, 2, 3, 4, 5, 6, 20], None),
        ] {
            assert_eq!(scale.phrase(members).as_deref(), phrase);
        }
        assert_eq!(scale.timeline(&[1, 27]).unwrap().0[..3], [0, 100, 0]);
    }

    #[test]
    fn ranges_follow_the_values_and_not_the_file() {
        let years = mode(["2003", "2001", "2010", "2002", "2007"].into_iter().map(String::from));
        let ranges = Scale::of(&years, 5).unwrap().ranges(&[0, 1, 2, 3]);
        assert_eq!(ranges, [("2001–2003".to_owned(), 3), ("2010".to_owned(), 1)]);
        assert!(Scale::of(&mode(["oak", "2"].into_iter().map(String::from)), 2).is_none());
    }
}
