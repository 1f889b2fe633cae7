use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::api::SolverList;
use shared::qpu::Chip;

use super::{Binding, Choice, Field, Notice, Notices};
use crate::browser::server::{self, Credentials};

/// Whose token to spend, and on which solver. `chip` follows the chosen solver's family.
#[component]
pub fn DwaveFields(
    credentials: RwSignal<Credentials>,
    /// The page's, which may blame a token.
    refusal: RwSignal<Option<Notice>>,
    #[prop(optional)] chip: Option<Callback<Chip>>,
) -> impl IntoView {
    if !server::is_present() {
        return view! {
            <p class="notice">
                "D-Wave needs the Boolweave server, and this page has none. The simulated QPU works here."
            </p>
        }
        .into_any();
    }
    let (list, notice) = (RwSignal::<Option<SolverList>>::new(None), RwSignal::new(None));
    let token = Memo::new(move |_| credentials.with(|credentials| credentials.token.clone()));
    Effect::new(move || {
        let (current, token) = (token, token.get());
        notice.set(None);
        spawn_local(async move {
            let listed = server::solvers(&token).await;
            // Replies can overtake one another.
            if current.try_get_untracked().as_ref() != Some(&token) {
                return;
            }
            notice.try_set(match &listed {
                Ok(list) if token.is_empty() && !list.server_token => Some(Notice::Note(
                    "This server has no token to spend. Enter your own, or use the simulated QPU".into(),
                )),
                listed => listed.as_ref().err().cloned().map(Notice::Fault),
            });
            list.try_set(listed.ok());
        });
    });
    let online = move || {
        list.get().map(|list| list.solvers).unwrap_or_default().into_iter().filter(|solver| solver.online)
    };
    Effect::new(move || {
        let wanted = credentials.with(|credentials| credentials.solver.clone());
        let Some(solver) = online().find(|solver| solver.name == wanted).or_else(|| online().next()) else {
            return;
        };
        chip.zip(solver.chip.parse().ok()).into_iter().for_each(|(chip, family)| chip.run(family));
        if solver.name != wanted {
            credentials.update(|credentials| credentials.solver = solver.name);
        }
    });
    let bind = move |field: fn(&mut Credentials) -> &mut String| {
        Binding::new(
            move || field(&mut credentials.get()).clone(),
            move |text| {
                credentials.update(|credentials| *field(credentials) = text.to_owned());
                refusal.set(None);
                Ok(())
            },
        )
    };
    let solvers = Signal::derive(move || {
        online()
            .map(|solver| (solver.name.clone(), format!("{} ({} qubits)", solver.name, solver.qubits)))
            .collect()
    });
    let needs_key = Memo::new(move |_| {
        token.with(String::is_empty)
            && list.with(|list| list.as_ref().is_some_and(|list| list.server_token && list.needs_access_key))
    });
    view! {
        <div class="wide">
            <Field
                label="Your D-Wave token"
                secret=true
                placeholder="kept for this job only"
                bind=bind(|credentials| &mut credentials.token)
            />
        </div>
        {move || {
            needs_key
                .get()
                .then(|| {
                    view! {
                        <div class="wide">
                            <Field
                                label="Or the server’s access key"
                                secret=true
                                bind=bind(|credentials| &mut credentials.access_key)
                            />
                        </div>
                    }
                })
        }}
        <div class="wide">
            <Choice label="D-Wave machine" bind=bind(|credentials| &mut credentials.solver) options=solvers />
        </div>
        <Notices notice />
    }
    .into_any()
}
