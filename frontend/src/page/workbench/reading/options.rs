//! Every reading option, for what the editor and the notices do not reach.

use std::sync::Arc;

use frontend::Preview;
use leptos::prelude::*;
use shared::formats::{DateOrder, Header, Recipe, Structure, parse_shape};
use shared::text::number;

use super::Corrections;
use crate::widgets::{Binding, Check, Choice, Field, options};

/// Stands for the empty spelling in the list of missing ones.
const BLANK: &str = "(blank)";

#[component]
pub fn ReadingOptions(preview: Memo<Option<Arc<Preview>>>, corrections: Corrections) -> impl IntoView {
    let bind = move |get: fn(Recipe) -> String, set: fn(&mut Recipe, &str) -> Result<(), String>| {
        Binding::new(
            move || get(corrections.recipe()),
            move |text| {
                let mut edited = corrections.draft();
                set(&mut edited, text)?;
                corrections.replace(edited);
                Ok(())
            },
        )
    };
    let variables =
        Memo::new(move |_| preview.get().map(|preview| preview.notes.variables.clone()).unwrap_or_default());
    let variable = bind(
        |options| options.variable.unwrap_or_default(),
        |options, text| assign(&mut options.variable, optional(text, |name| Ok(name.to_owned()))),
    );
    let choices = move || {
        [(String::new(), "The likeliest".to_owned())]
            .into_iter()
            .chain(variables.get().into_iter().map(|name| (name.clone(), name)))
            .collect::<Vec<_>>()
    };
    let refused = Memo::new(move |last: Option<&bool>| {
        last == Some(&true)
            || preview
                .get()
                .is_some_and(|preview| preview.read.as_ref().is_err_and(|refusal| refusal.offers.is_empty()))
    });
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
                    placeholder="all; or 1, 5-20"
                    bind=bind(
                        |options| options.columns.join(", "),
                        |options, text| assign(&mut options.columns, list(text)),
                    )
                />
                <Field
                    label="Bin"
                    placeholder="age=10, time=weekday"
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
                        |options, text| assign(&mut options.threshold, optional(text, |text| number(text).ok_or("This needs a number.".into()))),
                    )
                />
                <Field
                    label="Missing"
                    placeholder="such as -99, unknown"
                    bind=bind(
                        |options| options.missing.iter().map(|code| if code.is_empty() { BLANK } else { code }).collect::<Vec<_>>().join(", "),
                        |options, text| {
                            let codes = list::<String>(text)?.into_iter();
                            assign(&mut options.missing, Ok(codes.map(|code| code.replace(BLANK, "")).collect()))
                        },
                    )
                />
                <Field
                    label="Means yes"
                    placeholder="such as Agree; * for any text"
                    bind=bind(|options| options.yes.join(", "), |options, text| assign(&mut options.yes, list(text)))
                />
                <Field
                    label="Means no"
                    placeholder="such as Never"
                    bind=bind(|options| options.no.join(", "), |options, text| assign(&mut options.no, list(text)))
                />
                <Field
                    label="Only rows where"
                    placeholder="year=2024,2025; site=A"
                    bind=bind(
                        |options| Vec::from_iter(options.filters.iter().map(ToString::to_string)).join("; "),
                        |options, text| assign(&mut options.filters, text.split_terminator(';').map(parsed).collect()),
                    )
                />
                <Field
                    label="Same things in columns"
                    placeholder="from, to"
                    bind=bind(
                        |options| options.same_set.join("; "),
                        |options, text| assign(&mut options.same_set, Ok(text.split_terminator(';').map(|set| set.trim().into()).collect())),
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
                label="Both directions: a row from A to B also counts from B to A"
                bind=bind(
                    |options| options.undirected.to_string(),
                    |options, text| assign(&mut options.undirected, parsed(text)),
                )
            />
            <Check
                label="Keep case: labels such as Ann and ann stay apart"
                bind=bind(
                    |options| options.keep_case.to_string(),
                    |options, text| assign(&mut options.keep_case, parsed(text)),
                )
            />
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

fn layout_name(layout: Structure) -> &'static str {
    match layout {
        Structure::Grid => "Grid",
        Structure::Long => "Long table",
        Structure::Baskets => "Baskets",
        Structure::Coordinates => "Coordinates (.tns)",
        Structure::Sets => "A set in each column",
        _ => "Detect",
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
