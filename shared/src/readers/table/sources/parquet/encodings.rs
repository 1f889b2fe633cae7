//! The encodings within a page. Each gives `None` where the page is damaged, on which the library's
//! own decoders panic.

use parquet::basic::{Encoding, Type};
use parquet::schema::types::ColumnDescriptor;

/// What is still unread of a page.
pub(super) struct Input<'a>(pub &'a [u8]);

impl<'a> Input<'a> {
    pub fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.0.split_off(..length)
    }

    /// Bytes after their length.
    pub fn prefixed(&mut self) -> Option<&'a [u8]> {
        let length = u32::from_le_bytes(self.take(4)?.try_into().ok()?);
        self.take(length as usize)
    }

    fn varint(&mut self) -> Option<u64> {
        let length = self.0.iter().take(10).position(|&byte| byte < 0x80)? + 1;
        Some(self.take(length)?.iter().rev().fold(0, |number, &byte| number << 7 | u64::from(byte & 0x7f)))
    }

    fn zigzag(&mut self) -> Option<i64> {
        self.varint().map(|number| (number >> 1) as i64 ^ -((number & 1) as i64))
    }

    /// The first `wanted` of `stored` numbers of `width` bits each. A last run need not be padded.
    fn packed(
        &mut self,
        width: u8,
        stored: u64,
        wanted: usize,
    ) -> Option<impl Iterator<Item = u64> + use<'a>> {
        let (width, wanted) = (u64::from(width), stored.min(wanted as u64));
        let bytes = self.take(stored.checked_mul(width)?.div_ceil(8).min(self.0.len() as u64) as usize)?;
        let bit = move |at: u64| u64::from(bytes[(at / 8) as usize] >> (at % 8) & 1);
        let number = move |index: u64| {
            (0..width).fold(0, |number, place| number | bit(index * width + place) << place)
        };
        (width <= 64 && wanted * width <= 8 * bytes.len() as u64).then(|| (0..wanted).map(number))
    }

    /// Runs of one number, mixed with runs of packed ones.
    pub fn hybrid(mut self, width: u8, count: usize) -> Option<Vec<u32>> {
        let mut numbers = Vec::new();
        while numbers.len() < count {
            let (header, left) = (self.varint().filter(|_| width <= 32)?, count - numbers.len());
            if header & 1 == 1 {
                numbers.extend(
                    self.packed(width, (header >> 1).checked_mul(8)?, left)?.map(|number| number as u32),
                );
            } else {
                let number = self
                    .take(width.div_ceil(8).into())?
                    .iter()
                    .rev()
                    .fold(0, |number, &byte| number << 8 | u32::from(byte));
                numbers.extend(std::iter::repeat_n(number, (header >> 1).min(left as u64) as usize));
            }
        }
        Some(numbers)
    }

    /// Differences, packed in blocks.
    fn deltas(&mut self, count: usize) -> Option<Vec<i64>> {
        let (block, parts, stated) = (self.varint()?, self.varint()?, self.varint()?);
        let part = block.checked_div(parts).filter(|_| stated == count as u64)?;
        let mut numbers = vec![self.zigzag()?];
        while numbers.len() < count {
            let least = self.zigzag()?;
            for &width in self.take(parts.try_into().ok()?)? {
                if numbers.len() < count {
                    for delta in self.packed(width, part, count - numbers.len())? {
                        numbers
                            .push(numbers[numbers.len() - 1].wrapping_add(least).wrapping_add(delta as i64));
                    }
                }
            }
        }
        numbers.truncate(count);
        Some(numbers)
    }

    /// Gives `count` values in turn, each as the plain encoding has its bytes.
    pub fn values(
        mut self,
        encoding: Encoding,
        column: &ColumnDescriptor,
        count: usize,
        mut visit: impl FnMut(&[u8]) -> Option<()>,
    ) -> Option<()> {
        let size = match column.physical_type() {
            Type::BOOLEAN | Type::BYTE_ARRAY => 0,
            Type::INT32 | Type::FLOAT => 4,
            Type::INT64 | Type::DOUBLE => 8,
            Type::INT96 => 12,
            Type::FIXED_LEN_BYTE_ARRAY => usize::try_from(column.type_length()).ok()?,
        };
        match (encoding, column.physical_type()) {
            (Encoding::PLAIN, Type::BOOLEAN) => {
                self.packed(1, count as u64, count)?.try_for_each(|bit| visit(&[bit as u8]))
            }
            (Encoding::RLE, Type::BOOLEAN) => {
                Input(self.prefixed()?).hybrid(1, count)?.into_iter().try_for_each(|bit| visit(&[bit as u8]))
            }
            (Encoding::PLAIN, Type::BYTE_ARRAY) => (0..count).try_for_each(|_| visit(self.prefixed()?)),
            (Encoding::PLAIN, _) => (0..count).try_for_each(|_| visit(self.take(size)?)),
            (Encoding::DELTA_BINARY_PACKED, Type::INT32 | Type::INT64) => {
                self.deltas(count)?.into_iter().try_for_each(|number| visit(&number.to_le_bytes()[..size]))
            }
            (Encoding::DELTA_LENGTH_BYTE_ARRAY, _) => self
                .deltas(count)?
                .into_iter()
                .try_for_each(|length| visit(self.take(length as u32 as usize)?)),
            (Encoding::DELTA_BYTE_ARRAY, _) => {
                let (shared, lengths, mut value) = (self.deltas(count)?, self.deltas(count)?, Vec::new());
                shared.into_iter().zip(lengths).try_for_each(|(shared, length)| {
                    value.truncate(shared as u32 as usize);
                    value.extend(self.take(length as u32 as usize)?);
                    visit(&value)
                })
            }
            (Encoding::BYTE_STREAM_SPLIT, _) => {
                let streams = self.take(count.checked_mul(size)?)?;
                (0..count).try_for_each(|at| {
                    visit(&Vec::from_iter(streams.iter().skip(at).step_by(count).copied()))
                })
            }
            _ => None,
        }
    }
}
