//! The fields for a start and for limits.

use leptos::prelude::*;
use shared::run::Limits;

use crate::browser::files;
use crate::widgets::{Binding, Field, action, quiet};
use crate::workbench::WorkbenchState;

pub(super) fn limits(workbench: WorkbenchState) -> AnyView {
    let count = move |field: fn(&mut Limits) -> &mut Option<usize>| {
        let set = move |text: &str| {
            let count = (!text.is_empty())
                .then(|| text.parse())
                .transpose()
                .map_err(|_| "This needs a whole number.")?;
            workbench.adjust(&|request| *field(&mut request.limits) = count);
            Ok(())
        };
        Binding::new(
            move || {
                field(&mut workbench.request.get().limits).map(|count| count.to_string()).unwrap_or_default()
            },
            set,
        )
    };
    let set_apart = move |text: &str| {
        let pairs = text.split(';').map(str::trim).filter(|pair| !pair.is_empty());
        workbench.adjust(&|request| request.limits.apart = pairs.clone().map(str::to_owned).collect());
        Ok(())
    };
    let apart =
        Binding::new(move || workbench.request.with(|request| request.limits.apart.join("; ")), set_apart);
    let forget = move || {
        workbench.change(|work| work.start = None);
        workbench.adjust(&|request| request.keep = None);
    };
    let start = Memo::new(move |_| workbench.work().start.as_ref().map(|start| start.name.clone()));
    let start = move || match start.get() {
        Some(name) => (format!("Starts from {name} "), quiet("Start afresh", forget)).into_any(),
        None => action("Start from a result or a CSV…", move || {
            files::choose(move |file| workbench.start_from(file))
        }),
    };
    view! {
        <Field label="Most patterns per row" placeholder="any" bind=count(|limits| &mut limits.most_per_row) />
        <Field label="Least rows per pattern" placeholder="any" bind=count(|limits| &mut limits.least_rows) />
        <div class="wide"><Field label="Columns to keep apart" placeholder="pay,approve; A,B" bind=apart /></div>
        <p class="wide" data-testid="start">{start}</p>
    }
    .into_any()
}
