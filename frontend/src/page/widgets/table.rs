use leptos::prelude::*;

/// A scrolling table of text. A row's first cell names it.
pub fn table(label: impl Into<String>, heads: Vec<String>, rows: Vec<Vec<String>>) -> AnyView {
    labelled(label.into(), heads, rows)
}

fn labelled(label: String, heads: Vec<String>, rows: Vec<Vec<String>>) -> AnyView {
    let row = |cells: Vec<String>| {
        let mut cells = cells.into_iter();
        view! { <tr><th scope="row">{cells.next()}</th>{cells.map(|cell| view! { <td>{cell}</td> }).collect_view()}</tr> }
    };
    view! {
        <div class="scrolling" tabindex="0" role="region" aria-label=label>
            <table class="figures">
                <thead><tr>{heads.into_iter().map(|head| view! { <th scope="col">{head}</th> }).collect_view()}</tr></thead>
                <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}
