//! Correcting how a file is read.

use frontend::Source;
use leptos::prelude::*;
use shared::formats::{DateOrder, Findings, Header, Layout, ReadOptions, parse_shape};

use super::Bench;
use crate::model::Data;
use crate::widgets::{Binding, Check, Choice, Field, options};

fn current(bench: Bench) -> ReadOptions {
    match bench.data.get().map(|data| data.source) {
        Some(Source::File { options, .. }) => *options,
        _ => ReadOptions::default(),
    }
}

/// Reads the file again with changed options.
pub fn change(bench: Bench, edit: impl FnOnce(&mut ReadOptions)) {
    if let Some(Data { source: Source::File { name, mut options }, blob, .. }) = bench.data.get_untracked() {
        edit(&mut options);
        bench.load(Data::new(Source::File { name, options }, blob));
    }
}

#[component]
pub fn ReadingOptions() -> impl IntoView {
    let bench = expect_context::<Bench>();
    let bind = move |get: fn(ReadOptions) -> String,
                     set: fn(&mut ReadOptions, &str) -> Result<(), String>| {
        Binding::new(
            move || get(current(bench)),
            move |text| {
                // An order of the modes is for the tensor that it was chosen on.
                let mut edited = ReadOptions { modes: Vec::new(), ..current(bench) };
                set(&mut edited, text).map(|()| change(bench, |options| *options = edited))
            },
        )
    };
    // Kept while the file is read again, so that the fields stay put.
    let findings = Memo::new(move |last: Option<&Findings>| {
        bench.preview.get().map(|preview| preview.findings.clone()).or(last.cloned()).unwrap_or_default()
    });
    let variables = Memo::new(move |_| findings.with(|findings| findings.variables.clone()));
    let variable = bind(
        |options| options.variable.unwrap_or_default(),
        |options, text| assign(&mut options.variable, optional(text, |name| Ok(name.to_owned()))),
    );
    let choices = move || {
        [(String::new(), "The largest Boolean one".to_owned())]
            .into_iter()
            .chain(variables.get().into_iter().map(|name| (name.clone(), name)))
            .collect::<Vec<_>>()
    };
    let refused = Memo::new(move |last: Option<&bool>| {
        last == Some(&true) || bench.preview.get().is_some_and(|preview| preview.read.is_err())
    });
    let column_names = move || {
        findings.with(|findings| findings.columns.iter().take(30).cloned().collect::<Vec<_>>().join(", "))
    };
    view! {
        <details open=refused>
            <summary>"Reading options"</summary>
            <div class="fields many">
                {move || {
                    (variables.with(Vec::len) > 1)
                        .then(|| view! { <Choice label="Variable" bind=variable options=choices() /> })
                }}
                <Choice
                    label="Layout"
                    bind=bind(
                        |options| options.layout.to_string(),
                        |options, text| assign(&mut options.layout, parsed(text)),
                    )
                    options=options(layout_name)
                />
                <Choice
                    label="Header"
                    bind=bind(
                        |options| options.header.to_string(),
                        |options, text| assign(&mut options.header, parsed(text)),
                    )
                    options=options(header_name)
                />
                <Field
                    label="Columns"
                    placeholder="all; or 2, 3, 1"
                    bind=bind(
                        |options| options.columns.join(", "),
                        |options, text| assign(&mut options.columns, list(text)),
                    )
                />
                <Field
                    label="Bin"
                    placeholder="age=10, time=1h"
                    bind=bind(
                        |options| joined(&options.bins),
                        |options, text| assign(&mut options.bins, list(text)),
                    )
                />
                <Field
                    label="Threshold"
                    placeholder="above this is 1"
                    bind=bind(
                        |options| joined(options.threshold.as_slice()),
                        |options, text| assign(&mut options.threshold, optional(text, parsed)),
                    )
                />
                <Field
                    label="Shape"
                    placeholder="reshape, as 4, 8, 8"
                    bind=bind(
                        |options| joined(&options.shape.unwrap_or_default()),
                        |options, text| assign(&mut options.shape, optional(text, parse_shape)),
                    )
                />
                <Choice
                    label="Dates"
                    bind=bind(
                        |options| options.dates.to_string(),
                        |options, text| assign(&mut options.dates, parsed(text)),
                    )
                    options=options(date_name)
                />
                <Field
                    label="Encoding"
                    placeholder="detected"
                    bind=bind(
                        |options| options.encoding.unwrap_or_default(),
                        |options, text| assign(&mut options.encoding, optional(text, parsed)),
                    )
                />
            </div>
            <Check
                label="Keep case: labels such as Ann and ann stay apart"
                bind=bind(
                    |options| options.keep_case.to_string(),
                    |options, text| assign(&mut options.keep_case, parsed(text)),
                )
            />
            {move || {
                Some(column_names())
                    .filter(|names| !names.is_empty())
                    .map(|names| view! { <p class="hint">"The file’s columns: "{names}</p> })
            }}
        </details>
    }
}

fn assign<T>(field: &mut T, value: Result<T, String>) -> Result<(), String> {
    value.map(|value| *field = value)
}

fn parsed<T: std::str::FromStr<Err: ToString>>(text: &str) -> Result<T, String> {
    text.trim().parse().map_err(|error: T::Err| error.to_string())
}

fn optional<T>(text: &str, parse: impl Fn(&str) -> Result<T, String>) -> Result<Option<T>, String> {
    (!text.is_empty()).then(|| parse(text)).transpose()
}

fn list<T: std::str::FromStr<Err: ToString>>(text: &str) -> Result<Vec<T>, String> {
    text.split(',').filter(|item| !item.trim().is_empty()).map(parsed).collect()
}

fn joined(items: &[impl ToString]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

fn layout_name(layout: Layout) -> &'static str {
    match layout {
        Layout::Auto => "Detect",
        Layout::Grid => "Grid",
        Layout::Long => "Long table",
        Layout::Baskets => "Baskets",
        Layout::Coordinates => "Coordinates (.tns)",
    }
}

fn header_name(header: Header) -> &'static str {
    match header {
        Header::Auto => "Detect",
        Header::Yes => "Yes",
        Header::No => "No",
    }
}

fn date_name(order: DateOrder) -> &'static str {
    match order {
        DateOrder::Auto => "Detect",
        DateOrder::DayFirst => "Day first",
        DateOrder::MonthFirst => "Month first",
    }
}
