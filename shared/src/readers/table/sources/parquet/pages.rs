//! A column's pages, decompressed under the limit on bytes. The library would do that without one,
//! and for Zstandard with a C library that does not build for the browser.

use std::io::Read;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::page::{Page, PageReader};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use crate::readers::inflate::TOO_LARGE;
use crate::readers::{Remark, cause, refuse};

/// Neither Snappy nor LZ4 can shrink anything further than this.
const MAX_BLOCK_RATIO: u64 = 256;

pub(super) struct Pages<'r> {
    compressed: SerializedPageReader<Bytes>,
    codec: Compression,
    /// What may still be decompressed. Some writers understate a column's size, so that is no bound.
    room: &'r mut u64,
}

pub(super) fn damaged(error: impl std::fmt::Display) -> Remark {
    Remark::new(format!("the Parquet file is damaged or truncated ({}); copy or save it again", cause(error)))
}

impl<'r> Pages<'r> {
    pub fn new(file: &Arc<Bytes>, chunk: &ColumnChunkMetaData, room: &'r mut u64) -> Result<Self, Remark> {
        // Some writers give 0 for no dictionary.
        let dictionary = chunk.dictionary_page_offset().filter(|&offset| offset != 0);
        let start = dictionary.unwrap_or(chunk.data_page_offset());
        let sizes = [start, chunk.compressed_size(), chunk.uncompressed_size()].map(u64::try_from);
        let [Ok(start), Ok(length), Ok(announced)] = sizes else {
            return Err(damaged("a size is negative"));
        };
        if start + length > file.len() as u64 {
            return Err(damaged("a column lies outside the file"));
        }
        *room = room.checked_sub(length).filter(|_| announced <= *room).ok_or(TOO_LARGE)?;
        let plain = chunk
            .clone()
            .into_builder()
            .set_dictionary_page_offset(dictionary)
            .set_compression(Compression::UNCOMPRESSED)
            .build()
            .map_err(damaged)?;
        let compressed = SerializedPageReader::new(file.clone(), &plain, 0, None).map_err(damaged)?;
        Ok(Self { compressed, codec: chunk.compression(), room })
    }

    pub fn next_page(&mut self) -> Result<Option<Page>, Remark> {
        let Some(mut page) = self.compressed.get_next_page().map_err(damaged)? else { return Ok(None) };
        match &mut page {
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => *buf = self.inflated(buf)?,
            Page::DataPageV2 {
                buf, def_levels_byte_len, rep_levels_byte_len, is_compressed: true, ..
            } => {
                let levels = (*def_levels_byte_len as usize).checked_add(*rep_levels_byte_len as usize);
                let levels = levels
                    .filter(|&levels| levels <= buf.len())
                    .ok_or_else(|| damaged("a page is shorter than its levels"))?;
                *buf = [buf.slice(..levels), self.inflated(&buf.slice(levels..))?].concat().into();
            }
            Page::DataPageV2 { .. } => {}
        }
        Ok(Some(page))
    }

    fn inflated(&mut self, packed: &Bytes) -> Result<Bytes, Remark> {
        let most = *self.room;
        let stream = |stream: &mut dyn Read| {
            let mut bytes = Vec::new();
            stream.take(most + 1).read_to_end(&mut bytes).map(|_| bytes).map_err(damaged)
        };
        let block = most.min(packed.len() as u64 * MAX_BLOCK_RATIO) as usize;
        let bytes = match self.codec {
            Compression::UNCOMPRESSED => return Ok(packed.clone()),
            _ if packed.is_empty() => Vec::new(),
            Compression::SNAPPY if snap::raw::decompress_len(packed).map_err(damaged)? > block => {
                return Err(damaged("a page announces more than it can hold"));
            }
            Compression::SNAPPY => snap::raw::Decoder::new().decompress_vec(packed).map_err(damaged)?,
            Compression::GZIP(_) => stream(&mut flate2::read::MultiGzDecoder::new(&packed[..]))?,
            Compression::ZSTD(_) => {
                stream(&mut ruzstd::decoding::StreamingDecoder::new(&packed[..]).map_err(damaged)?)?
            }
            Compression::LZ4_RAW => lz4_flex::block::decompress(packed, block).map_err(damaged)?,
            _ => refuse!(
                "the Parquet file's compression is not read; save it with snappy, zstd, gzip or lz4_raw"
            ),
        };
        *self.room = most.checked_sub(bytes.len() as u64).ok_or(TOO_LARGE)?;
        Ok(bytes.into())
    }
}
