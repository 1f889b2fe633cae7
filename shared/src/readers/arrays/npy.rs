//! NumPy's `.npy`.
//!
//! The header is picked apart here: a general parser of Python literals takes exponential time on
//! nested brackets, and only three flat fields are needed.

use super::numbers::{Kind, Numbers};
use crate::data::Data;
use crate::readers::{Reader, Remark, refuse};

pub(super) struct Array<'a> {
    pub shape: Vec<usize>,
    /// Such as `<f8`.
    descr: &'a str,
    fortran: bool,
    data: &'a [u8],
}

impl Reader {
    pub(in crate::readers) fn npy(&mut self, bytes: &[u8]) -> Result<Data<'static>, Remark> {
        self.notes.format = "NumPy array".into();
        Array::parse(bytes)?.dataset(self)
    }
}

impl<'a> Array<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Remark> {
        let parts = match bytes.get(6..).unwrap_or_default() {
            [1, _, a, b, rest @ ..] => rest.split_at_checked(u16::from_le_bytes([*a, *b]).into()),
            [2 | 3, _, a, b, c, d, rest @ ..] => {
                rest.split_at_checked(u32::from_le_bytes([*a, *b, *c, *d]) as usize)
            }
            _ => None,
        };
        let Some((header, data)) = parts else {
            refuse!("the .npy header is truncated or damaged; copy or save the file again")
        };
        let field = |name: &str| {
            let (_, rest) = std::str::from_utf8(header).ok()?.split_once(name)?;
            Some(rest.split_once(':')?.1.trim_start())
        };
        if field("descr").is_some_and(|descr| descr.starts_with('[')) {
            refuse!("the array is a structured one, with named fields; save one field as a plain array");
        }
        let fields = || {
            let sizes = field("shape")?
                .strip_prefix('(')?
                .split_once(')')?
                .0
                .split(',')
                .map(str::trim)
                .filter(|size| !size.is_empty());
            let size = |size: &str| {
                size.trim_end_matches('L')
                    .parse::<u64>()
                    .ok()
                    .map(|size| size.try_into().unwrap_or(usize::MAX))
            };
            let (descr, fortran) =
                (field("descr")?.split(['\'', '"']).nth(1)?, field("fortran_order")?.starts_with("True"));
            Some(Self { shape: sizes.map(size).collect::<Option<_>>()?, descr, fortran, data })
        };
        fields().ok_or_else(|| Remark::new("the .npy header is damaged; save the file again"))
    }

    pub fn dataset(&self, reader: &mut Reader) -> Result<Data<'static>, Remark> {
        Ok(self.numbers()?.dense(&self.shape, self.fortran, reader)?.into())
    }

    fn code(&self) -> &str {
        self.descr.trim_start_matches(['<', '>', '|', '='])
    }

    pub fn numbers(&self) -> Result<Numbers<'a>, Remark> {
        Numbers::of_dtype(self.descr, self.data)
    }

    /// The elements of an array of strings.
    pub fn strings(&self) -> Option<Vec<String>> {
        let (width, length) = match self.code().split_at_checked(1)? {
            ("U", length) => (4, length),
            ("S", length) => (1, length),
            _ => return None,
        };
        let string = |bytes: &[u8]| {
            let codes =
                Numbers { bytes, kind: Kind::Unsigned, width, big_endian: self.descr.starts_with('>') }
                    .indices();
            codes
                .into_iter()
                .take_while(|&code| code != 0)
                .filter_map(|code| char::from_u32(code as u32))
                .collect()
        };
        let size = length.parse::<usize>().ok()?.checked_mul(width).filter(|&size| size > 0)?;
        Some(self.data.chunks_exact(size).map(string).collect())
    }
}
