//! Netpbm's bitmaps, plain (`P1`) and raw (`P4`). Black is 1.

use super::dense::Dense;
use super::{Reader, Remark, refuse};
use crate::data::Data;

/// A table may begin with the label `P1` too, so without the extension the whole file must fit.
pub(super) fn is_pbm(bytes: &[u8], extension: &str) -> bool {
    let fits = |Bitmap { width, height, raw, raster }: Bitmap| match raw {
        true => width.div_ceil(8).checked_mul(height) == Some(raster.len()) || raster.contains(&0),
        false => plain_pixels(raster).all(|pixel| b"01".contains(&pixel)),
    };
    matches!(bytes, [b'P', b'1' | b'4', ..])
        && (extension == "pbm"
            || Bitmap::parse(bytes).filter(|bitmap| bitmap.width * bitmap.height > 1).is_some_and(fits))
}

struct Bitmap<'a> {
    width: usize,
    height: usize,
    raw: bool,
    raster: &'a [u8],
}

impl<'a> Bitmap<'a> {
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (width, rest) = size(bytes.get(2..)?)?;
        let (height, rest) = size(rest)?;
        let (_, raster) = rest.split_first().filter(|(gap, _)| gap.is_ascii_whitespace())?;
        width.checked_mul(height).map(|_| Self { width, height, raw: bytes[1] == b'4', raster })
    }
}

/// A number after white space and comments, and what follows it.
fn size(mut bytes: &[u8]) -> Option<(usize, &[u8])> {
    bytes.first().filter(|byte| !byte.is_ascii_digit())?;
    while let [b'#', comment @ ..] = bytes.trim_ascii_start() {
        bytes = &comment[comment.iter().position(|byte| b"\r\n".contains(byte))?..];
    }
    let bytes = bytes.trim_ascii_start();
    let (digits, rest) = bytes.split_at(bytes.iter().take_while(|byte| byte.is_ascii_digit()).count());
    Some((str::from_utf8(digits).ok()?.parse().ok()?, rest))
}

fn plain_pixels(raster: &[u8]) -> impl Iterator<Item = u8> {
    let lines = raster.split(|byte| b"\r\n".contains(byte));
    lines
        .flat_map(|line| line.iter().take_while(|&&byte| byte != b'#'))
        .copied()
        .filter(|byte| !byte.is_ascii_whitespace())
}

impl Reader {
    pub(super) fn pbm(&mut self, bytes: &[u8]) -> Result<Data<'static>, Remark> {
        self.notes.format = "PBM image".into();
        let Some(Bitmap { width, height, raw, raster }) = Bitmap::parse(bytes) else {
            refuse!("the image is damaged: its header does not give a width and a height")
        };
        crate::data::limits::check_size(&[height, width])?;
        let stride = width.div_ceil(8);
        let (found, wanted) = if raw {
            (raster.len(), stride * height)
        } else {
            (plain_pixels(raster).count(), width * height)
        };
        if found < wanted {
            refuse!(
                "the image is truncated: it has fewer than the {width} × {height} pixels that its header announces"
            );
        }
        if found > wanted && !(raw && raster[wanted..].trim_ascii().is_empty()) {
            refuse!(
                "the file holds more than the {width} × {height} pixels that its header announces; save one image in it"
            );
        }
        let mut cells = Dense::new(&[height, width], &self.recipe)?;
        if raw {
            for at in 0..width * height {
                let (row, column) = (at / width, at % width);
                cells.set(at, (raster[row * stride + column / 8] >> (7 - column % 8) & 1).into());
            }
        } else {
            for (at, pixel) in plain_pixels(raster).enumerate() {
                if !b"01".contains(&pixel) {
                    refuse!("pixel {} is neither 0 nor 1", at + 1);
                }
                cells.set(at, (pixel - b'0').into());
            }
        }
        Ok(cells.finish(self, |at| format!("pixel {}", at + 1))?.into())
    }
}
