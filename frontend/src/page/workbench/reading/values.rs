//! A column's values, each a click away from meaning yes or no, or from choosing the rows.

use std::sync::Arc;

use frontend::Preview;
use leptos::prelude::*;
use shared::formats::{ExcerptColumn, Filter, Recipe};
use shared::text::shortened;

use super::Corrections;
use crate::widgets::{Binding, Choice};

#[derive(Clone, Copy, PartialEq)]
enum Sense {
    Yes,
    No,
    Kept,
}

const SENSES: [(Sense, &str); 3] =
    [(Sense::Yes, "Means yes"), (Sense::No, "Means no"), (Sense::Kept, "Only these rows")];

impl Sense {
    /// The values of a recipe that have this sense.
    fn list<'r>(self, recipe: &'r mut Recipe, column: &str) -> &'r mut Vec<String> {
        match self {
            Self::Yes => &mut recipe.yes,
            Self::No => &mut recipe.no,
            Self::Kept => {
                let place =
                    recipe.filters.iter().position(|filter| filter.column == column).unwrap_or_else(|| {
                        recipe.filters.push(Filter::new(column, Vec::new()));
                        recipe.filters.len() - 1
                    });
                &mut recipe.filters[place].values
            }
        }
    }

    fn toggle(self, recipe: &mut Recipe, column: &str, value: &String) {
        let had_it = self.list(recipe, column).contains(value);
        let senses = if self == Self::Kept { [self; 2] } else { [Self::Yes, Self::No] };
        senses.into_iter().for_each(|sense| sense.list(recipe, column).retain(|other| other != value));
        if !had_it {
            self.list(recipe, column).push(value.clone());
        }
        recipe.filters.retain(|filter| !filter.values.is_empty());
    }
}

pub fn values(preview: Memo<Option<Arc<Preview>>>, corrections: Corrections) -> AnyView {
    let columns = move || {
        let excerpt = preview.get().and_then(|preview| preview.notes.excerpt.clone());
        excerpt.unwrap_or_default().columns.into_iter().filter(|column| !column.values.is_empty())
    };
    let chosen = RwSignal::new(String::new());
    // Answers tend to come last. The buttons are built again only for other values, and so keep the focus.
    let shown = Memo::new(move |_| {
        let column = columns().find(|column| column.handle == chosen.get()).or_else(|| columns().next_back());
        column.map(|ExcerptColumn { handle, values, .. }| (handle, values))
    });
    let options = Memo::new(move |_| {
        Vec::from_iter(columns().map(|column| (column.handle, shortened(&column.name, 60))))
    });
    let bind = Binding::new(
        move || shown.get().map(|(handle, _)| handle).unwrap_or_default(),
        move |handle| {
            chosen.set(handle.into());
            Ok(())
        },
    );
    let rows = move || {
        let (column, values) = shown.get().unwrap_or_default();
        values.into_iter().map(|value| row(&column, value, corrections)).collect_view()
    };
    view! {
        <div class="values" data-testid="values" hidden=move || shown.with(Option::is_none)>
            <Choice label="The values of" bind options />
            <ul>{rows}</ul>
            <p class="hint">"Yes and no hold for every column with those values."</p>
        </div>
    }
    .into_any()
}

fn row(column: &str, value: String, corrections: Corrections) -> AnyView {
    let cell = StoredValue::new((column.to_owned(), value.clone()));
    let button = |(sense, name): (Sense, &'static str)| {
        let is_pressed = move || {
            cell.try_with_value(|(column, value)| {
                sense.list(&mut corrections.recipe(), column).contains(value).to_string()
            })
        };
        let toggle = move |_| {
            let (column, value) = cell.get_value();
            corrections.change(|recipe| sense.toggle(recipe, &column, &value));
        };
        view! { <button type="button" aria-label=format!("{value}: {name}") aria-pressed=is_pressed on:click=toggle>{name}</button> }
    };
    let buttons = Vec::from(SENSES.map(button));
    view! { <li><span>{value}</span>{buttons}</li> }.into_any()
}
