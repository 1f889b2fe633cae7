//! A topic's question, checked against the answer that the engine worked out.

use leptos::html;
use leptos::prelude::*;
use lesson::Question;

use super::course::Course;
use crate::widgets::reveal;

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Asked,
    Hinted,
    NoNumber,
    Wrong,
    Right,
    Told,
}

/// It starts afresh whenever an edit changes the question or its answer.
pub fn question(course: Course) -> impl IntoView {
    let asked = Memo::new(move |_| course.part(|page| page.question.clone()));
    move || asked.get().map(|question| form(course, question))
}

fn form(course: Course, question: Question) -> AnyView {
    let (reply, progress) = (RwSignal::new(String::new()), RwSignal::new(Progress::Asked));
    let (text, question) = (question.text.clone(), StoredValue::new(question));
    let check = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        progress.set(match question.with_value(|question| question.accepts(&reply.get())) {
            None => Progress::NoNumber,
            Some(false) => Progress::Wrong,
            Some(true) => {
                course
                    .solved
                    .update(|solved| solved.extend(course.topic().filter(|own| !solved.contains(own))));
                Progress::Right
            }
        });
    };
    let feedback = move || {
        let Question { hint, reason, answer, .. } = question.get_value();
        match progress.get() {
            Progress::Asked => String::new(),
            Progress::Hinted => format!("<b>A hint.</b>{hint}"),
            Progress::NoNumber => "<b>Please answer with a number, in digits.</b>".into(),
            Progress::Wrong => format!("<b>Not quite.</b>{hint}"),
            Progress::Right => format!("<b>Right.</b>{reason}"),
            Progress::Told => format!("<b>The answer is {answer}.</b>{reason}"),
        }
    };
    let status = NodeRef::<html::Div>::new();
    Effect::new(move || {
        if let Some(status) = status.get().filter(|_| progress.get() != Progress::Asked) {
            request_animation_frame(move || reveal(&status));
        }
    });
    view! {
        <form class="question" class:right=move || progress.get() == Progress::Right data-testid="question" on:submit=check>
            <h2>"Your turn"</h2>
            <div class="prose" inner_html=text></div>
            <div class="actions">
                <input type="text" inputmode="decimal" autocomplete="off" aria-label="Your answer" prop:value=reply on:input=move |event| reply.set(event_target_value(&event)) />
                <button>"Check"</button>
                <button type="button" class="quiet" on:click=move |_| progress.set(Progress::Hinted)>"Hint"</button>
                <button type="button" class="quiet" on:click=move |_| progress.set(Progress::Told)>"Show the answer"</button>
            </div>
            <div class="prose" role="status" node_ref=status inner_html=feedback></div>
        </form>
    }
    .into_any()
}
