//! Reading the samples that are real data. `LICENCES.md` says where each comes from.

use chrono::NaiveDate;

use crate::data::recipe::{Recipe, Role};
use crate::data::{Data, Dataset};
use crate::readers;

pub(super) fn grid(csv: &[u8], columns: &str) -> Dataset {
    let mut dataset =
        readers::open_packed(csv, "", &Recipe::default()).0.expect("the sample is a clean grid");
    dataset.modes[1].name = columns.into();
    dataset
}

pub(super) fn developers() -> Data<'static> {
    let mut recipe = Recipe::default();
    recipe.assign("1-6", Role::Describe);
    let mut data = readers::open(include_bytes!("developers.csv.gz"), "", &recipe)
        .0
        .expect("the sample is a clean grid");
    (data.modes[0].name, data.modes[1].name) = ("developer".into(), "role".into());
    data
}

/// The file has a line for each route, with a digit for each day. It is read as the log that it stands for.
pub(super) fn flights() -> Data<'static> {
    let first = NaiveDate::from_ymd_opt(2013, 6, 3).expect("a date");
    let mut log = "airline,destination,day\n".to_owned();
    for (route, days) in include_str!("la-guardia.txt").lines().filter_map(|line| line.rsplit_once(',')) {
        let flown = first.iter_days().zip(days.chars()).filter(|&(_, digit)| digit == '1');
        log.extend(flown.map(|(day, _)| format!("{route},{day}\n")));
    }
    readers::open(log.as_bytes(), "", &Recipe::default()).0.expect("the sample is a clean table")
}
