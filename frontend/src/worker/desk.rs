//! Serving requests, with the last data and result kept at hand.

use std::cell::OnceCell;

use frontend::{Preview, Reply, Request, Source, Summary, Task};
use shared::formats::{self, Data, Dataset, Notes, Remark, export};
use shared::insight::{Reconstruction, Slice};
use shared::limits;
use shared::qpu::{Qpu, SimulatedQpu};
use shared::run::{self, Ending, Host, Input, Report, Unobserved};
use shared::samples::Sample;
use web_sys::{Blob, FileReaderSync};

use crate::reporter::Reporter;

#[derive(Default)]
pub struct Desk {
    data: Option<(u32, Reading)>,
    result: Option<(u32, Report, OnceCell<Reconstruction<'static>>)>,
}

type Reading = (Result<Data<'static>, Remark>, Notes);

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
            self.result = Some((key, Report::parse(&bytes(document)?)?, OnceCell::new()));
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
        let result = request.result.and(self.result.as_ref()).map(|(_, report, covered)| (report, covered));
        if data
            .zip(result)
            .is_some_and(|(data, (report, _))| data.tensor.shape() != report.document.network.shape())
        {
            return Err("the data does not have the network's shape".into());
        }
        perform(request.task, data, result)
    }
}

fn perform(
    task: Task,
    data: Option<&Data>,
    result: Option<(&Report, &OnceCell<Reconstruction<'static>>)>,
) -> Result<(Reply, Vec<u8>), String> {
    let (given, report) =
        (data.ok_or("there is no data"), result.map(|(report, _)| report).ok_or("there is no result"));
    let tensor = data.map(|data| &data.tensor);
    let model = || {
        let (Report { document, .. }, covered) = result?;
        Some((&document.network, covered.get_or_init(|| Reconstruction::new(&document.network))))
    };
    let (reply, bytes) = (|reply| Ok((reply, Vec::new())), |bytes| Ok((Reply::Bytes, bytes)));
    match task {
        Task::Preview => Err("there is no data".into()),
        Task::Solve(request) => bytes(
            run::analyse(given?, &request, Host::new(&Reporter::start()))
                .map_err(|invalid| invalid.0)?
                .to_json()
                .into(),
        ),
        Task::Estimate(request) => {
            let chip = SimulatedQpu::new(request.settings.chip);
            reply(Reply::Estimate(
                run::rehearse(given?, &request, chip.properties(), &Unobserved)
                    .map_err(|invalid| invalid.0)?,
            ))
        }
        Task::Slice(choice) => {
            let (slice, shades) = Slice::of(&choice, tensor, model());
            Ok((Reply::Slice(slice), shades))
        }
        Task::Patterns { bond } => {
            let (network, covered) = model().ok_or("there is no result")?;
            reply(Reply::Patterns(
                covered.patterns(network, &bond, tensor).map_err(|limit| limit.to_string())?,
            ))
        }
        Task::Recount => {
            let (tensor, (_, covered)) = (&given?.tensor, model().ok_or("there is no result")?);
            reply(Reply::Fit {
                fit: covered.fit(tensor).map_err(|limit| limit.to_string())?,
                known: tensor.count_known(),
            })
        }
        Task::Export(export) => bytes(export.write_with(&report?.document, tensor)?),
        Task::ForSharing { title } => {
            let mut report = report?.clone().with_data(data);
            report.document.title = Some(title).filter(|title| !title.is_empty());
            bytes(report.to_json().into())
        }
        Task::DataFile => bytes(export::data_file(&given?.tensor)),
        Task::Trial(sweep, trial) => {
            let dataset =
                data.cloned().map(Data::into_dataset).transpose().map_err(|limit| limit.to_string())?;
            match sweep.run(trial, dataset.as_ref(), &[], Host::new(&Reporter::start())) {
                Ok(outcome) => reply(Reply::Outcome(outcome)),
                Err(Ending::Failed(reason)) => Err(reason),
                Err(_) => Err("the sweep has spent its QPU budget".into()),
            }
        }
        Task::Lesson(exercise) => {
            reply(Reply::Lesson(Box::new(exercise.work_out().map_err(|halt| format!("{halt:?}"))?)))
        }
    }
}

fn read(source: &Source, file: Option<Blob>) -> Reading {
    let dataset = match source {
        Source::File { name, options } => match bytes(file).map(|bytes| formats::open(&bytes, name, options))
        {
            Ok(reading) => return reading,
            Err(reason) => Err(reason),
        },
        Source::Sample(id) => Sample::find(id)
            .map(|sample| sample.dataset().into())
            .ok_or_else(|| "there is no such sample".to_owned()),
        Source::Planted(recipe) => recipe.generate().map(|planted| {
            Dataset {
                name: format!("Generated tensor, noise floor {}", planted.noise_floor),
                ..planted.cells.into()
            }
            .into()
        }),
        Source::Included => bytes(file).and_then(|json| {
            Report::parse(&json)?.data().ok_or_else(|| "the result does not include its data".to_owned())
        }),
    };
    (dataset.map_err(Remark::from), Notes::default())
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
