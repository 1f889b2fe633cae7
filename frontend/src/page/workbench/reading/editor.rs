//! A table's first rows, with a role on each column that one click changes.

use std::ops::Range;
use std::sync::Arc;

use frontend::Preview;
use leptos::ev::MouseEvent;
use leptos::prelude::*;
use shared::formats::{Excerpt, Role, Structure};
use shared::story::without_stems;
use shared::text::{counted, grouped, shortened};

use super::Corrections;
use super::values::values;

/// A wider table is shown a page at a time.
const PAGE_COLUMNS: usize = 30;

const ROLES: [(Role, &str, &str); 8] = [
    (Role::Label, "Row names", "It names each row."),
    (Role::Flag, "Yes or no", "It becomes one column."),
    (Role::Category, "Category", "Each of its values becomes a column."),
    (Role::List, "List", "Each answer in its cells becomes a column."),
    (Role::Mode, "Axis", "Its values make one mode of the tensor, such as who, where or when."),
    (Role::Value, "Value", "A rating or a count, which says whether the row counts."),
    (
        Role::Describe,
        "Describes",
        "It is not fitted, and says who is in each pattern: a region, an age, a class.",
    ),
    (Role::Skip, "Leave out", "It is not used."),
];

#[derive(Clone, Copy)]
struct Editor {
    preview: Memo<Option<Arc<Preview>>>,
    corrections: Corrections,
    /// The ticked columns, by their place in the excerpt.
    ticked: RwSignal<Vec<usize>>,
    /// The column last clicked, from which a click with Shift reaches.
    anchor: StoredValue<usize>,
}

#[component]
pub fn TableEditor(preview: Memo<Option<Arc<Preview>>>, corrections: Corrections) -> impl IntoView {
    let editor = Editor { preview, corrections, ticked: RwSignal::default(), anchor: StoredValue::new(0) };
    let (width, page) = (Memo::new(move |_| editor.with(|excerpt| excerpt.columns.len())), RwSignal::new(0));
    Effect::new(move || {
        width.track();
        editor.ticked.set(Vec::new());
        page.set(0);
    });
    let shown = move || {
        (page.get() * PAGE_COLUMNS).min(width.get())..((page.get() + 1) * PAGE_COLUMNS).min(width.get())
    };
    // The table is built again only if its text changes, so a change of role keeps the focus and the scroll.
    let texts = Memo::new(move |_| {
        editor.with(|excerpt| {
            let columns = excerpt.columns.get(shown()).unwrap_or_default().iter();
            (shown(), columns.map(|column| (column.name.clone(), column.cells.clone())).collect::<Vec<_>>())
        })
    });
    let extent = move || {
        let (rows, shown) = (counted(editor.with(|excerpt| excerpt.height) as u64, "row"), shown());
        match width.get() {
            width if width > PAGE_COLUMNS => {
                format!("{rows}; columns {} to {} of {}", shown.start + 1, shown.end, grouped(width as u64))
            }
            width => format!("{rows} and {}", counted(width as u64, "column")),
        }
    };
    let turn = move |label: &'static str, step: isize| {
        let next =
            move || page.get().checked_add_signed(step).filter(|page| page * PAGE_COLUMNS < width.get());
        let (is_hidden, go) = (move || width.get() <= PAGE_COLUMNS, move |_| page.set(next().unwrap_or(0)));
        view! { <button type="button" class="quiet" hidden=is_hidden disabled=move || next().is_none() on:click=go>{label}</button> }
    };
    view! {
        <div class="editor" data-testid="table-editor">
            <div class="heading">
                <h3>"Your table: "{extent}</h3>
                <div>{turn("Earlier columns", -1)}{turn("Later columns", 1)}</div>
            </div>
            <div class="sheet" tabindex="0" role="group" aria-label="The table’s first rows, and its columns’ roles">
                {move || editor.table(texts.get())}
            </div>
            <p class="hint">
                "Click a circle to say what a column is. To change many at once, tick them first, or hold Shift to reach from the last one."
            </p>
            {values(preview, corrections)}
        </div>
    }
    .into_any()
}

impl Editor {
    fn with<T: Default>(self, look: impl FnOnce(&Excerpt) -> T) -> T {
        self.preview.with(|preview| {
            preview.as_ref().and_then(|preview| preview.notes.excerpt.as_ref()).map(look).unwrap_or_default()
        })
    }

    fn role(self, place: usize) -> Option<Role> {
        self.with(|excerpt| excerpt.columns.get(place)?.role)
    }

    /// The column that was clicked, or with Shift all from the last one to it.
    fn reach(self, place: usize, event: &MouseEvent) -> Vec<usize> {
        let from = if event.shift_key() { self.anchor.get_value() } else { place };
        self.anchor.set_value(place);
        (from.min(place)..=from.max(place)).collect()
    }

    fn assign(self, place: usize, role: Role, event: &MouseEvent) {
        let (reached, ticked) = (self.reach(place, event), self.ticked.get());
        let places = if reached.len() == 1 && ticked.contains(&place) { ticked } else { reached };
        let handles: Vec<String> = self.with(|excerpt| {
            places.iter().filter_map(|&place| Some(excerpt.columns.get(place)?.handle.clone())).collect()
        });
        self.corrections.change(|recipe| recipe.assign(handles.join(","), role));
    }

    fn tick(self, place: usize, event: &MouseEvent) {
        let reached = self.reach(place, event);
        self.ticked.update(|ticked| {
            let was_ticked = ticked.contains(&place);
            ticked.retain(|other| !(reached[0]..=reached[reached.len() - 1]).contains(other));
            ticked.extend(reached.into_iter().filter(|_| !was_ticked));
        });
    }

    fn table(self, (places, columns): (Range<usize>, Vec<(String, Vec<String>)>)) -> AnyView {
        let class = move |place| move || self.role(place).map(|role| role.to_string());
        let (stems, short) = without_stems(&Vec::from_iter(columns.iter().map(|(name, _)| name.clone())));
        let stems = Vec::from_iter(stems.iter().map(|stem| format!("“{}”", shortened(stem, 160))));
        let caption = (!stems.is_empty())
            .then(|| view! { <caption><span>"The names leave out "{stems.join(" and ")}</span></caption> });
        let heads = places.clone().zip(&columns).zip(short).map(|((place, (name, _)), short)| {
            view! {
                <th scope="col" class=class(place) title=name.clone()>
                    <label>
                        <input type="checkbox" prop:checked=move || self.ticked.with(|ticked| ticked.contains(&place)) on:click=move |event| self.tick(place, &event) />
                        <span>{shortened(&short, 60)}</span>
                    </label>
                </th>
            }
        });
        let height = columns.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0);
        let rows = (0..height).map(|row| {
            let cells = places
                .clone()
                .zip(&columns)
                .map(|(place, (_, cells))| view! { <td class=class(place)>{cells.get(row).cloned()}</td> });
            view! { <tr><th scope="row">{(row + 1).to_string()}</th>{cells.collect_view()}</tr> }
        });
        let reasons = places.clone().map(|place| {
            let reason =
                move || self.with(|excerpt| excerpt.columns.get(place).map(|column| column.reason.clone()));
            view! { <td>{reason}</td> }
        });
        let width = move || self.with(|excerpt| excerpt.columns.len());
        let are_all = move || self.ticked.with(Vec::len) == width();
        let tick_all = move |_| self.ticked.set((0..if are_all() { 0 } else { width() }).collect());
        view! {
            <table>
                {caption}
                <thead>
                    <tr>
                        <td><label><input type="checkbox" prop:checked=are_all on:click=tick_all />"All"</label></td>
                        {heads.collect_view()}
                    </tr>
                </thead>
                <tbody>{rows.collect_view()}</tbody>
                <tbody class="roles">
                    {Vec::from(ROLES.map(|role| self.role_row(role, places.start, &columns)))}
                    <tr class="reasons"><th scope="row">"Because it"</th>{reasons.collect_view()}</tr>
                </tbody>
            </table>
        }
        .into_any()
    }

    fn role_row(
        self,
        (role, name, meaning): (Role, &'static str, &'static str),
        start: usize,
        columns: &[(String, Vec<String>)],
    ) -> AnyView {
        let choices = (start..).zip(columns).map(|(place, (column, _))| {
            view! {
                <td>
                    <label>
                        <input
                            type="radio"
                            name=format!("role-{place}")
                            aria-label=format!("{column}: {name}")
                            prop:checked=move || self.role(place) == Some(role)
                            on:click=move |event| self.assign(place, role, &event)
                        />
                    </label>
                </td>
            }
        });
        let is_impossible = move || match self.with(|excerpt| excerpt.structure) {
            Structure::Baskets => !matches!(role, Role::Label | Role::List | Role::Describe | Role::Skip),
            Structure::Sets => !matches!(role, Role::List | Role::Skip),
            _ => false,
        };
        view! { <tr hidden=is_impossible><th scope="row" title=meaning>{name}</th>{choices.collect_view()}</tr> }.into_any()
    }
}
