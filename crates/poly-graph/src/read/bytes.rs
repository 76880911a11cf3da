//! The bytes of a file, decompressed and within the limit.

use std::io::Read;

use super::limits::MAX_BYTES;
use crate::Error;

pub(super) fn unreadable(error: std::io::Error) -> Error {
    Error::Invalid(format!("cannot read the file: {error}"))
}

/// The bytes of `source`, decompressed if they are gzip.
pub(super) fn decompressed<'a>(mut source: impl Read + 'a) -> Result<Box<dyn Read + 'a>, Error> {
    let mut magic = Vec::new();
    source.by_ref().take(2).read_to_end(&mut magic).map_err(unreadable)?;
    let (is_gzip, whole) = (magic == [0x1f, 0x8b], std::io::Cursor::new(magic).chain(source));
    Ok(if is_gzip { Box::new(flate2::read::MultiGzDecoder::new(whole)) } else { Box::new(whole) })
}

pub(super) fn within_limit(source: impl Read) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    if source.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > MAX_BYTES {
        return Err(Error::Invalid(format!(
            "the file, or what it decompresses to, is above the limit of {} MiB",
            MAX_BYTES >> 20
        )));
    }
    Ok(bytes)
}
