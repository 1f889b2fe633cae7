//! The workbench's steps in the browser's history, so that Back and a reload return to them. Each holds
//! only the number of its record.

use leptos::prelude::*;
use leptos::task::spawn_local;

use super::{WorkbenchState, address};
use crate::route;
use crate::work::Record;
use crate::work::upgrade::Mark;

/// Goes to the step that the history is at, and from then on keeps the history up with the workbench.
pub fn connect(workbench: WorkbenchState) {
    let current = workbench.record.get_untracked();
    match route::state().map(|state| (state.parse().map(Record), state)) {
        Some((Ok(record), _)) if record == current => {}
        Some((Ok(record), _)) if record.stored().is_some() => workbench.show(record),
        Some((Ok(record), _)) => address::restore(workbench, record),
        Some((Err(_), json)) => take_up_mark(workbench, &json),
        // The page was opened at this address, or else another of its pages led here.
        None if current.stored().is_none() => address::restore(workbench, current),
        None => {}
    }
    // Browsers limit how often the history may be written, and each letter of a name changes the record.
    let step = Memo::new(move |_| (workbench.record.get(), address::query(&workbench.work())));
    Effect::new(move |before: Option<Record>| {
        let (record, query) = step.get();
        route::write(&query, Some(record.0.to_string()), before.is_some_and(|before| before != record));
        if before != Some(record) {
            workbench.resume();
        }
        record
    });
}

/// A step that an earlier release left.
fn take_up_mark(workbench: WorkbenchState, json: &str) {
    let Ok(mark) = serde_json::from_slice::<Mark>(json.as_bytes()) else { return };
    let file = mark.file.clone();
    match mark.record() {
        Some(record) => workbench.show(record),
        None => {
            address::restore(workbench, Record::blank());
            workbench.change(|work| work.source = file.or(work.source.take()));
        }
    }
    spawn_local(async move {
        if let Some(file) = mark.shelved().await {
            let name = workbench.record.get_untracked().peek().file_name().unwrap_or_default().to_owned();
            workbench.open(&name, file).await;
        }
    });
}
