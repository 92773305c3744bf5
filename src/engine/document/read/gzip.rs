//! Unpacks gzip within the limit on size.

use std::io::{self, Read};

use flate2::bufread::MultiGzDecoder;

use super::{Loader, MIB};
use crate::diagnostic::{Error, Result};

/// Past this, the unpacked bytes are counted before they are kept, so that a bomb takes no memory.
const TRUSTED_BYTES: u64 = 16 * MIB as u64;

pub(super) fn is_packed(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1F\x8B")
}

pub(super) fn unpack(packed: &[u8], loader: &Loader) -> Result<Vec<u8>> {
    let damaged = |cause: io::Error| Error::document(format!("the input is damaged gzip: {cause}"));
    let mut bytes = Vec::new();
    let mut reader = MultiGzDecoder::new(packed);
    let start = reader.by_ref().take(TRUSTED_BYTES).read_to_end(&mut bytes).map_err(damaged)? as u64;
    let (mut size, mut scratch) = (start, vec![0; if start == TRUSTED_BYTES { MIB } else { 0 }]);
    while let length @ 1.. = reader.read(&mut scratch).map_err(damaged)? {
        size += length as u64;
        loader.check_size(size)?;
    }
    loader.check_size(size)?;
    if size > start {
        bytes = Vec::new();
        bytes
            .try_reserve_exact(size as usize)
            .map_err(|_| Error::limit("there is no memory to unpack the input"))?;
        MultiGzDecoder::new(packed).read_to_end(&mut bytes).map_err(damaged)?;
    }
    Ok(bytes)
}
