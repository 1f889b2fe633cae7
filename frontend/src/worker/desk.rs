//! Serving requests, with the last data and result kept at hand.

use std::cell::OnceCell;

use frontend::{Preview, Reply, Request, Source, Summary, Task};
use shared::bits::BitTensor;
use shared::formats::{self, Dataset, Findings, export};
use shared::insight::{Slice, patterns};
use shared::limits;
use shared::qpu::{Qpu, SimulatedQpu};
use shared::run::{self, Document, Ending, Host, Input, Unobserved};
use shared::samples::Sample;
use web_sys::{Blob, FileReaderSync};

use crate::reporter::Reporter;

#[derive(Default)]
pub struct Desk {
    data: Option<(u32, Reading)>,
    result: Option<(u32, Document, OnceCell<BitTensor>)>,
}

type Reading = (Result<Dataset, String>, Findings);

impl Desk {
    pub fn serve(
        &mut self,
        request: Request,
        [file, document]: [Option<Blob>; 2],
    ) -> Result<(Reply, Vec<u8>), String> {
        if let Some((key, source)) =
            request.data.as_ref().filter(|(key, _)| self.data.as_ref().is_none_or(|(held, _)| held != key))
        {
            self.data = None;
            self.data = Some((*key, read(source, file)));
        }
        if let Some(key) =
            request.result.filter(|key| self.result.as_ref().is_none_or(|(held, ..)| held != key))
        {
            self.result = Some((key, Document::parse(&bytes(document)?)?, OnceCell::new()));
        }
        let reading = request.data.and(self.data.as_ref()).map(|(_, reading)| reading);
        if let (Task::Preview, Some((dataset, findings))) = (&request.task, reading) {
            let summary = |dataset: &Dataset| Summary {
                name: dataset.name.clone(),
                shape: dataset.cells.shape().to_vec(),
                input: Input::describing(dataset),
            };
            return Ok((
                Reply::Preview(Preview {
                    findings: findings.clone(),
                    read: dataset.as_ref().map(summary).map_err(Clone::clone),
                }),
                Vec::new(),
            ));
        }
        let data = reading.map(|(dataset, _)| dataset.as_ref()).transpose()?;
        let result = request.result.and(self.result.as_ref()).map(|(_, document, tensor)| (document, tensor));
        if data
            .zip(result)
            .is_some_and(|(data, (document, _))| data.cells.shape() != document.network.shape())
        {
            return Err("the data does not have the network's shape".into());
        }
        perform(request.task, data, result)
    }
}

fn perform(
    task: Task,
    data: Option<&Dataset>,
    result: Option<(&Document, &OnceCell<BitTensor>)>,
) -> Result<(Reply, Vec<u8>), String> {
    let (dataset, document) =
        (data.ok_or("there is no data"), result.map(|(document, _)| document).ok_or("there is no result"));
    let cells = data.map(|data| &data.cells);
    let model = || {
        result
            .map(|(document, tensor)| (&document.network, tensor.get_or_init(|| document.network.contract())))
    };
    let (reply, bytes) = (|reply| Ok((reply, Vec::new())), |bytes| Ok((Reply::Bytes, bytes)));
    match task {
        Task::Preview => Err("there is no data".into()),
        Task::Solve(settings) => bytes(
            run::decompose(dataset?, &settings, Host::new(&Reporter::start()))
                .map_err(|invalid| invalid.0)?
                .to_json()
                .into(),
        ),
        Task::Estimate(settings) => {
            let estimate = run::estimate(
                dataset?,
                &settings,
                SimulatedQpu::new(settings.chip).properties(),
                &Unobserved,
            );
            reply(Reply::Estimate(estimate.map_err(|invalid| invalid.0)?))
        }
        Task::Slice(choice) => {
            let (slice, shades) = Slice::new(&choice, cells, model());
            Ok((Reply::Slice(slice), shades))
        }
        Task::Patterns { bond } => reply(Reply::Patterns(patterns(&document?.network, &bond, cells))),
        Task::Recount => reply(Reply::Errors(dataset?.cells.errors(model().ok_or("there is no result")?.1))),
        Task::Export(export) => bytes(export.write(document?, cells)?),
        Task::ForSharing { title } => bytes(
            Document {
                title: Some(title).filter(|title| !title.is_empty()),
                ..document?.clone().with_data(data)
            }
            .to_json()
            .into(),
        ),
        Task::Npy => bytes(export::npy(&dataset?.cells)),
        Task::Trial(sweep, trial) => match sweep.run(trial, data, &[], Host::new(&Reporter::start())) {
            Ok(outcome) => reply(Reply::Outcome(outcome)),
            Err(Ending::Failed(reason)) => Err(reason),
            Err(_) => Err("the sweep has spent its QPU budget".into()),
        },
        Task::Lesson(exercise) => {
            reply(Reply::Lesson(Box::new(exercise.work_out().map_err(|halt| format!("{halt:?}"))?)))
        }
    }
}

fn read(source: &Source, file: Option<Blob>) -> Reading {
    let dataset = match source {
        Source::File { name, options } => match bytes(file).map(|bytes| formats::read(&bytes, name, options))
        {
            Ok((dataset, findings)) => return (dataset.map_err(|refusal| refusal.0), findings),
            Err(reason) => Err(reason),
        },
        Source::Sample(id) => {
            Sample::find(id).map(Sample::dataset).ok_or_else(|| "there is no such sample".to_owned())
        }
        Source::Planted(recipe) => recipe.generate().map(|planted| Dataset {
            name: format!("Generated tensor, noise floor {}", planted.noise_floor),
            ..planted.cells.into()
        }),
        Source::Included => bytes(file).and_then(|json| {
            Document::parse(&json)?.dataset().ok_or_else(|| "the result does not include its data".to_owned())
        }),
    };
    (dataset, Findings::default())
}

fn bytes(blob: Option<Blob>) -> Result<Vec<u8>, String> {
    let blob = blob.ok_or("the file is missing")?;
    limits::check_bytes(blob.size() as u64)?;
    let buffer = FileReaderSync::new().and_then(|reader| reader.read_as_array_buffer(&blob));
    Ok(js_sys::Uint8Array::new(
        &buffer.map_err(|_| "the file cannot be read; if it has changed, choose it again")?.into(),
    )
    .to_vec())
}
