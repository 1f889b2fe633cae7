//! Serving requests, with the last data and result kept at hand.

use frontend::{Preview, Question, Reply, Request, Saved, Source, Summary, Task};
use js_sys::Array;
use lesson::Tutor;
use shared::formats::{Data, export};
use shared::insight::Slice;
use shared::qpu::SimulatedQpu;
use shared::run::{Ending, Input};
use shared::{Control, Estimator, Fitted, Start};
use wasm_bindgen::JsCast;
use web_sys::Blob;

use crate::pool::Team;
use crate::reporter;
use crate::results::{self, OpenResult};
use crate::searches::{Role, predict, solve};
use crate::source::{Reading, bytes, read};

/// The rows of a table on the page. Its CSV has more.
const NEWCOMERS: usize = 200;

#[derive(Default)]
pub struct RequestHandler {
    data: Option<((u64, Source), Reading)>,
    result: Option<(u64, OpenResult)>,
    tutor: Tutor,
}

impl RequestHandler {
    pub async fn serve(&mut self, message: Array) -> Result<(Reply, Vec<u8>), String> {
        let team = Team::join(&message);
        let request: Request = serde_json::from_str(&message.get(0).as_string().unwrap_or_default())
            .map_err(|error| error.to_string())?;
        let [file, document] = [1, 2].map(|at| message.get(at).dyn_into::<Blob>().ok());
        let size = file.as_ref().map_or(0, |file| file.size() as u64);
        let role = team.map_or(Role::Leader { message, cores: request.cores, file: size }, Role::Helper);
        if let Some(wanted) =
            request.data.as_ref().filter(|&wanted| self.data.as_ref().is_none_or(|(held, _)| held != wanted))
        {
            self.data = None;
            self.data = Some((wanted.clone(), read(&wanted.1, file.clone())));
        }
        let start = document
            .clone()
            .filter(|_| request.result.is_none())
            .map(|start| bytes(Some(start)))
            .transpose()?;
        let start = start
            .map(|start| Start::read(&start))
            .transpose()
            .map_err(|fault| format!("the start cannot be used: {fault}"))?;
        if let Some((key, annotations)) = request.result.clone() {
            let mut held = match self.result.take().filter(|(held, _)| *held == key) {
                Some((_, held)) => held,
                None => OpenResult::new(Fitted::from_json(bytes(document)?)?),
            };
            held.fitted.annotate(annotations);
            self.result = Some((key, held));
        }
        let result = request.result.and(self.result.as_ref()).map(|(_, held)| held);
        if let (
            Task::About(Question::Save(Saved::Table(format))),
            Some((_, Source::File { name, options })),
            Some(held),
        ) = (&request.task, &request.data, result)
        {
            return Ok((Reply::Bytes, held.table(&bytes(file)?, name, options, *format)?));
        }
        let reading = request.data.and(self.data.as_ref()).map(|(_, reading)| reading);
        if let (Task::Preview, Some((dataset, notes))) = (&request.task, reading) {
            let summary = |dataset: &Data| Summary {
                name: dataset.name.clone(),
                shape: dataset.tensor.shape().to_vec(),
                input: Input::of(dataset),
                recipe: dataset.recipe.clone(),
            };
            return Ok((
                Reply::Preview(Box::new(Preview {
                    notes: notes.clone(),
                    read: dataset.as_ref().map(summary).map_err(Clone::clone),
                })),
                Vec::new(),
            ));
        }
        let data = reading
            .map(|(dataset, _)| dataset.as_ref().map_err(|refusal| refusal.text.clone()))
            .transpose()?;
        perform(request.task, data, result, file, start, &mut self.tutor, role).await
    }
}

async fn perform(
    task: Task,
    data: Option<&Data<'_>>,
    result: Option<&OpenResult>,
    file: Option<Blob>,
    start: Option<Start>,
    tutor: &mut Tutor,
    role: Role,
) -> Result<(Reply, Vec<u8>), String> {
    let (given, held) = (data.ok_or("there is no data"), result.ok_or("there is no result"));
    let reply = |reply| Ok((reply, Vec::new()));
    let estimator = |request| start.into_iter().fold(Estimator::from(request), Estimator::start);
    match task {
        Task::Preview => Err("there is no data".into()),
        Task::Solve(request) => solve(estimator(request), given?, role).await,
        Task::Estimate(request) => {
            let chip = SimulatedQpu::new(request.settings.chip);
            reply(Reply::Estimate(estimator(request).estimate(given?, &chip, Control::new())?))
        }
        Task::Slice(choice) => {
            let fitted = result.map(OpenResult::explorable).transpose()?;
            let model = fitted.map(|fitted| (fitted.network(), fitted.reconstruction()));
            let alignment = result.map(|held| held.align(data)).transpose()?.unwrap_or_default();
            let (slice, shades) = Slice::of(&choice, data.map(|data| &alignment.or(data).tensor), model);
            Ok((Reply::Slice(slice), shades))
        }
        Task::About(question) => held?.answer(question, data),
        Task::Showcase(view) => reply(Reply::Showcase(Box::new(results::showcase(&view)?))),
        Task::Predict => predict(given?, role).await,
        Task::Place(name) => place(held?, file, &name),
        Task::Exceptions(name) => {
            let opened = held?.fitted.report().open_later(&bytes(file)?, &name, None);
            held?.exceptions(
                &opened.map_err(|refusal| format!("The file {name} cannot be used: {}", refusal.text))?.0,
            )
        }
        Task::Changes(annotations) => {
            let mut earlier = OpenResult::new(Fitted::from_json(bytes(file)?)?);
            earlier.fitted.annotate(annotations);
            Ok(results::reviewed(held?.explorable()?.changes_since(earlier.explorable()?)?, None))
        }
        Task::DataFile => Ok((Reply::Named(given?.name.clone()), export::data_file(&given?.tensor))),
        Task::Trial(sweep, trial) => {
            let dataset =
                data.cloned().map(Data::into_dataset).transpose().map_err(|limit| limit.to_string())?;
            match sweep.run_trial(trial, dataset.as_ref(), &[], reporter::control()) {
                Ok(outcome) => reply(Reply::Outcome(outcome)),
                Err(Ending::Failed(reason)) => Err(reason),
                Err(_) => Err("the sweep has spent its QPU budget".into()),
            }
        }
        Task::Lesson(request) => reply(Reply::Lesson(Box::new(tutor.page(&request)?))),
    }
}

fn place(held: &OpenResult, file: Option<Blob>, name: &str) -> Result<(Reply, Vec<u8>), String> {
    let placed = held.story(None)?.place(&bytes(file)?, name, None);
    let mut placement =
        placed.map_err(|refusal| format!("The file {name} cannot be used: {}", refusal.text))?;
    let csv = placement.csv();
    if placement.rows.len() > NEWCOMERS {
        placement.rows.truncate(NEWCOMERS);
        placement.notes.push(format!("The first {NEWCOMERS} are shown."));
    }
    Ok((Reply::Placement(placement), csv))
}
