//! Getting the cells from wherever the data comes from.

use frontend::Source;
use shared::formats::{self, Data, Dataset, Notes, Remark};
use shared::limits;
use shared::run::Report;
use shared::samples::Sample;
use web_sys::{Blob, FileReaderSync};

pub type Reading = (Result<Data<'static>, Remark>, Notes);

pub fn read(source: &Source, file: Option<Blob>) -> Reading {
    let dataset = match source {
        Source::File { name, options } => match bytes(file).map(|bytes| formats::open(&bytes, name, options))
        {
            Ok(reading) => return reading,
            Err(reason) => Err(reason),
        },
        Source::Sample(id) => {
            Sample::find(id).map(|sample| sample.data()).ok_or_else(|| "there is no such sample".to_owned())
        }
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

pub fn bytes(blob: Option<Blob>) -> Result<Vec<u8>, String> {
    let blob = blob.ok_or("the file is missing")?;
    limits::check_bytes(blob.size() as u64)?;
    let buffer = FileReaderSync::new().and_then(|reader| reader.read_as_array_buffer(&blob));
    Ok(js_sys::Uint8Array::new(
        &buffer.map_err(|_| "the file cannot be read; if it has changed, choose it again")?.into(),
    )
    .to_vec())
}
