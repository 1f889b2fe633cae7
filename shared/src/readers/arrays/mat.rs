//! MATLAB's level 5 files (v5 to v7). No crate reads both their sparse and their cell variables.

use std::borrow::Cow;

use super::numbers::{Kind, Numbers};
use crate::data::Data;
use crate::readers::variables::Variable;
use crate::readers::{Reader, Remark, refuse};

const HEADER: usize = 128;
const SAVE_AS_V7: &str = "save it again with save(file, '-v7')";

// Types of data elements.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const UTF8: u32 = 16;

// Classes of arrays; those from SPARSE to LAST_NUMERIC hold numbers.
const CELL: usize = 1;
const CHAR: usize = 4;
const SPARSE: usize = 5;
const LAST_NUMERIC: usize = 15;
const COMPLEX_FLAG: usize = 0x800;

pub(in crate::readers) fn is_mat(bytes: &[u8]) -> bool {
    matches!(bytes.get(HEADER - 4..HEADER), Some([0, 1 | 2, b'I', b'M'] | [1 | 2, 0, b'M', b'I']))
}

/// From the start of a file, or of a variable that was compressed, unless that is sparse.
pub(super) fn announced_shape(start: &[u8]) -> Option<Vec<usize>> {
    let (tag, rest) = start[if is_mat(start) { HEADER } else { 0 }..].split_first_chunk::<8>()?;
    let kind = *tag.first_chunk()?;
    let big_endian =
        [u32::from_le_bytes(kind), u32::from_be_bytes(kind)].iter().position(|&kind| kind == MATRIX)? == 1;
    let array = Array::of(Elements { rest, big_endian }).ok()??;
    (array.class > SPARSE).then_some(array.shape)
}

impl Reader {
    pub(in crate::readers) fn mat(&mut self, bytes: &[u8]) -> Result<Data<'static>, Remark> {
        self.notes.format = "MATLAB file".into();
        if !is_mat(bytes) {
            refuse!("this is a MATLAB v4 file, or a damaged one; {SAVE_AS_V7}");
        }
        if bytes[HEADER - 4..HEADER].contains(&2) {
            refuse!("this is a MATLAB v7.3 (HDF5) file; {SAVE_AS_V7}");
        }
        let big_endian = bytes[HEADER - 2] == b'M';
        let (mut file, mut bodies) = (Elements { rest: &bytes[HEADER..], big_endian }, Vec::new());
        while !file.rest.is_empty() {
            let before = file.rest;
            bodies.push(match file.next()? {
                (COMPRESSED, data) => {
                    Cow::Owned(self.inflate(data.len(), || flate2::read::ZlibDecoder::new(data))?)
                }
                _ => Cow::Borrowed(before),
            });
        }
        let mut arrays = Vec::new();
        for body in &bodies {
            arrays.extend(Array::parse(&mut Elements { rest: body, big_endian })?);
        }
        let lists: Vec<_> =
            arrays.iter().filter_map(|array| Some((array.name.clone(), array.strings()?))).collect();
        arrays.retain(|array| (SPARSE..=LAST_NUMERIC).contains(&array.class) && !array.name.is_empty());
        if arrays.is_empty() {
            refuse!(
                "the file has no numeric or logical variable; one inside a struct, cell or table must be saved on its own"
            );
        }
        let variables: Vec<_> = arrays
            .iter()
            .map(|array| Variable { name: array.name.clone(), shape: array.shape.clone() })
            .collect();
        let mut dataset = self.choose(&variables, |reader, index| arrays[index].dataset(reader))?;
        self.label_modes(&mut dataset, &lists);
        Ok(dataset)
    }
}

/// A run of tagged data elements.
#[derive(Clone, Copy)]
struct Elements<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl<'a> Elements<'a> {
    /// The next element's type and data.
    fn next(&mut self) -> Result<(u32, &'a [u8]), Remark> {
        let truncated = || Remark::new("the file is truncated or damaged; copy or save it again");
        let (tag, rest) = self.rest.split_at_checked(8).ok_or_else(truncated)?;
        let words = Numbers { bytes: tag, kind: Kind::Unsigned, width: 4, big_endian: self.big_endian };
        let (kind, size) = (words.get(0) as u32, words.index(1));
        // Up to four bytes of data sit in the tag itself.
        if kind >> 16 != 0 {
            self.rest = rest;
            return Ok((kind & 0xffff, tag[4..].get(..kind as usize >> 16).ok_or_else(truncated)?));
        }
        let data = rest.get(..size).ok_or_else(truncated)?;
        self.rest =
            rest.get(if kind == COMPRESSED { size } else { size.next_multiple_of(8) }..).unwrap_or_default();
        Ok((kind, data))
    }

    fn numbers(&mut self) -> Result<Numbers<'a>, Remark> {
        let (element, bytes) = self.next()?;
        let (kind, width) = match element {
            1 => (Kind::Signed, 1),
            2 | UTF8 => (Kind::Unsigned, 1),
            3 => (Kind::Signed, 2),
            4 | 17 => (Kind::Unsigned, 2),
            5 => (Kind::Signed, 4),
            6 | 18 => (Kind::Unsigned, 4),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => refuse!("the file is damaged: it has an element of unknown type {element}"),
        };
        Ok(Numbers { bytes, kind, width, big_endian: self.big_endian })
    }
}

struct Array<'a> {
    name: String,
    class: usize,
    complex: bool,
    shape: Vec<usize>,
    contents: Elements<'a>,
}

impl<'a> Array<'a> {
    /// The next element, unless it is empty or an object.
    fn parse(elements: &mut Elements<'a>) -> Result<Option<Self>, Remark> {
        let (MATRIX, rest @ [_, ..]) = elements.next()? else { return Ok(None) };
        Self::of(Elements { rest, ..*elements })
    }

    fn of(mut contents: Elements<'a>) -> Result<Option<Self>, Remark> {
        let flags = contents.numbers()?.indices().first().copied().unwrap_or(0);
        if flags & 0xff > LAST_NUMERIC {
            return Ok(None);
        }
        let shape = contents.numbers()?.indices();
        let name = String::from_utf8_lossy(contents.next()?.1).into_owned();
        Ok(Some(Self { name, class: flags & 0xff, complex: flags & COMPLEX_FLAG != 0, shape, contents }))
    }

    fn dataset(&self, reader: &mut Reader) -> Result<Data<'static>, Remark> {
        if self.complex {
            refuse!("the values are complex; save their real part");
        }
        let mut contents = self.contents;
        if self.class != SPARSE {
            return Ok(contents.numbers()?.dense(&self.shape, true, reader)?.into());
        }
        let (rows, starts, mut values) = (contents.numbers()?, contents.numbers()?, contents.numbers()?);
        // MATLAB writes a logical sparse matrix's values as bytes, but tags them as doubles.
        if starts.len() > 0 && values.len() < starts.index(starts.len() - 1) {
            (values.kind, values.width) = (Kind::Unsigned, 1);
        }
        values.compressed(&self.shape, 1, starts, rows, reader)
    }

    /// The elements of a cell array of strings, or the rows of a matrix of letters.
    fn strings(&self) -> Option<Vec<String>> {
        let (mut contents, mut strings) = (self.contents, Vec::new());
        if let (CHAR, &[rows @ (2..), width @ (1..)]) = (self.class, &self.shape[..]) {
            let letters: Vec<char> = self.text()?.chars().collect();
            let row = |row: usize| String::from_iter(letters[row..].iter().step_by(rows)).trim().to_owned();
            return (rows.checked_mul(width) == Some(letters.len())).then(|| (0..rows).map(row).collect());
        }
        while self.class == CELL && !contents.rest.is_empty() {
            strings.push(
                Self::parse(&mut contents)
                    .ok()?
                    .map_or(Some(String::new()), |array| array.text())?
                    .trim()
                    .to_owned(),
            );
        }
        (!strings.is_empty()).then_some(strings)
    }

    fn text(&self) -> Option<String> {
        let codes = { self.contents }.numbers().ok().filter(|_| self.class == CHAR)?;
        Some(match codes.width {
            1 => String::from_utf8_lossy(codes.bytes).into_owned(),
            _ => String::from_utf16_lossy(
                &codes.indices().into_iter().map(|code| code as u16).collect::<Vec<_>>(),
            ),
        })
    }
}
