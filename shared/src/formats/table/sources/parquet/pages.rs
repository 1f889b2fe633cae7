//! A column's pages, decompressed under the limit on bytes. The library would do that without one,
//! and for Zstandard with a C library that does not build for the browser.

use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::RowGroupMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use crate::formats::Remark;
use crate::formats::inflate::TOO_LARGE;

/// Neither Snappy nor LZ4 can shrink anything further than this.
const MAX_BLOCK_RATIO: u64 = 256;
/// What a decoded value takes at most, beside its text.
const VALUE_BYTES: u64 = 40;

pub(super) struct Pages {
    compressed: SerializedPageReader<Bytes>,
    codec: Compression,
    /// What the column still announces, and what the file may still take.
    bytes_left: u64,
    values_left: u64,
    room: Arc<AtomicU64>,
    is_list: bool,
}

fn fault(cause: impl ToString) -> ParquetError {
    ParquetError::General(cause.to_string())
}

fn refusal(text: &str) -> ParquetError {
    ParquetError::External(Box::new(Remark::new(text)))
}

impl Pages {
    pub fn new(
        file: &Arc<Bytes>,
        group: &RowGroupMetaData,
        column: usize,
        room: &Arc<AtomicU64>,
    ) -> Result<Self> {
        let chunk = group.columns().get(column).ok_or_else(|| fault("a column is missing"))?;
        let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
        let sizes = [start, chunk.compressed_size(), chunk.uncompressed_size(), chunk.num_values()]
            .map(u64::try_from);
        let [Ok(start), Ok(length), Ok(bytes_left), Ok(values_left)] = sizes else {
            return Err(fault("a size is negative"));
        };
        if start + length > file.len() as u64 {
            return Err(fault("a column lies outside the file"));
        }
        let plain = chunk.clone().into_builder().set_compression(Compression::UNCOMPRESSED).build()?;
        let compressed = SerializedPageReader::new(file.clone(), &plain, group.num_rows() as usize, None)?;
        let is_list = chunk.column_descr().max_rep_level() > 0;
        let pages = Self {
            compressed,
            codec: chunk.compression(),
            bytes_left,
            values_left,
            room: room.clone(),
            is_list,
        };
        pages.spend(bytes_left).map(|()| pages)
    }

    fn spend(&self, bytes: u64) -> Result<()> {
        let spent =
            self.room.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |room| room.checked_sub(bytes));
        spent.map(drop).map_err(|_| refusal(TOO_LARGE))
    }

    fn inflated(&mut self, packed: &Bytes) -> Result<Bytes> {
        let most = self.bytes_left;
        let stream = |stream: &mut dyn Read| {
            let mut bytes = Vec::new();
            stream.take(most + 1).read_to_end(&mut bytes).map(|_| bytes).map_err(fault)
        };
        let block = most.min(packed.len() as u64 * MAX_BLOCK_RATIO) as usize;
        let bytes = match self.codec {
            Compression::UNCOMPRESSED => return Ok(packed.clone()),
            _ if packed.is_empty() => Vec::new(),
            Compression::SNAPPY if snap::raw::decompress_len(packed).map_err(fault)? > block => {
                return Err(fault(OUTGROWN));
            }
            Compression::SNAPPY => snap::raw::Decoder::new().decompress_vec(packed).map_err(fault)?,
            Compression::GZIP(_) => stream(&mut flate2::read::MultiGzDecoder::new(&packed[..]))?,
            Compression::ZSTD(_) => {
                stream(&mut ruzstd::decoding::StreamingDecoder::new(&packed[..]).map_err(fault)?)?
            }
            Compression::LZ4_RAW => lz4_flex::block::decompress(packed, block).map_err(fault)?,
            _ => {
                return Err(refusal(
                    "the Parquet file's compression is not read; save it with snappy, zstd, gzip or lz4_raw",
                ));
            }
        };
        self.bytes_left = most.checked_sub(bytes.len() as u64).ok_or_else(|| fault(OUTGROWN))?;
        Ok(bytes.into())
    }

    fn unpack(&mut self, page: &mut Page) -> Result<()> {
        let values = u64::from(page.num_values());
        if page.is_data_page() {
            self.values_left = self.values_left.checked_sub(values).ok_or_else(|| fault(OUTGROWN))?;
        }
        // These are decoded whole, and not a batch at a time.
        if self.is_list || page.is_dictionary_page() {
            self.spend(values * VALUE_BYTES)?;
        }
        match page {
            Page::DataPage { buf, .. } => *buf = self.inflated(buf)?,
            Page::DictionaryPage { buf, .. } => {
                *buf = self.inflated(buf)?;
                if values > 8 * buf.len() as u64 {
                    return Err(fault("a dictionary is shorter than it announces"));
                }
            }
            Page::DataPageV2 {
                buf, def_levels_byte_len, rep_levels_byte_len, is_compressed: true, ..
            } => {
                let levels = (*def_levels_byte_len as usize)
                    .checked_add(*rep_levels_byte_len as usize)
                    .filter(|&levels| levels <= buf.len());
                let levels = levels.ok_or_else(|| fault("a page is shorter than its levels"))?;
                *buf = [buf.slice(..levels), self.inflated(&buf.slice(levels..))?].concat().into();
            }
            Page::DataPageV2 { .. } => {}
        }
        Ok(())
    }
}

const OUTGROWN: &str = "a column is larger than it announces";

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.compressed.get_next_page()? else { return Ok(None) };
        self.unpack(&mut page).map(|()| Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.compressed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.compressed.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
