//! The text of a stream, a piece at a time: unpacked, decoded and perhaps mended.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, UTF_8};
use flate2::bufread::MultiGzDecoder;

use super::recover::Mender;
use crate::diagnostic::{Error, Result, Warning};
use crate::engine::document::read::{Loader, encoding, gzip, sniff};
use crate::markup::Markup;

const PIECE_BYTES: usize = 64 * 1024;

pub(super) struct Input<'r> {
    reader: Box<dyn BufRead + 'r>,
    decoder: Decoder,
    /// With recovery, the mender and the text that it has not taken yet.
    mending: Option<(Mender, String)>,
    has_bad_bytes: bool,
    pub has_ended: bool,
    pub warnings: Vec<Warning>,
}

pub(super) fn out_of_memory() -> Error {
    Error::limit("there is not enough memory for an element")
        .with_help("stream a smaller element, such as its children")
}

fn unreadable(cause: io::Error) -> Error {
    Error::io("read the input", cause)
}

/// The bytes up to where `is_enough` holds, and a reader that starts with them again.
fn peek<'r>(
    mut reader: impl Read + 'r,
    is_enough: fn(&[u8]) -> bool,
) -> io::Result<(Vec<u8>, Box<dyn BufRead + 'r>)> {
    let (mut start, mut piece) = (Vec::new(), [0; encoding::OPENING_BYTES]);
    while !is_enough(&start) && start.len() < encoding::OPENING_BYTES {
        match reader.read(&mut piece) {
            Ok(0) => break,
            Ok(length) => start.extend(&piece[..length]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok((start.clone(), Box::new(BufReader::with_capacity(PIECE_BYTES, Cursor::new(start).chain(reader)))))
}

impl<'r> Input<'r> {
    pub fn new(reader: impl Read + 'r, loader: &Loader) -> Result<Self> {
        let (start, reader) = peek(reader, |start| start.len() >= 2).map_err(unreadable)?;
        let reader: Box<dyn Read> =
            if gzip::is_packed(&start) { Box::new(MultiGzDecoder::new(reader)) } else { reader };
        let (start, reader) =
            peek(reader, |start| start.len() >= 4 && start.contains(&b'>')).map_err(unreadable)?;
        if let [0xFF, 0xFE, 0, 0, ..] | [b'<', 0, 0, 0, ..] | [0, 0, ..] = start[..] {
            return Err(Error::document("UTF-32 cannot be streamed")
                .with_help("convert it to UTF-8, as `iconv` does"));
        }
        if let Some(name) = loader.code_page {
            return Err(Error::document(format!("{name} cannot be streamed"))
                .with_help("convert it to UTF-8, as `iconv` does"));
        }
        let certain = encoding::certain(&start, loader.encoding).map(|choice| choice.encoding);
        sniff::refuse_binary(&start, certain)?;
        // There is too little to guess from, so only a declaration counts. The bad bytes make an unknown one an error.
        let declared = || match encoding::xml_label(&encoding::opening(&start, None, start.len())) {
            Some(_) => encoding::tentative(&[&start[..], &[0xFF; 1024]].concat(), Markup::Xml)
                .map(|choice| choice.encoding),
            None => Ok(UTF_8),
        };
        Ok(Self {
            reader,
            decoder: certain.map_or_else(declared, Ok)?.new_decoder(),
            mending: loader.recover.then(Default::default),
            has_bad_bytes: false,
            has_ended: false,
            warnings: Vec::new(),
        })
    }

    /// How much has been read that is in no text yet.
    pub fn waiting(&self) -> usize {
        self.mending.as_ref().map_or(0, |(_, waiting)| waiting.len())
    }

    /// Appends a piece. After a long token that is not whole, it is as long as that, so that looking again stays linear.
    pub fn read_into(&mut self, text: &mut String, unfinished: usize, most: usize) -> Result<()> {
        let least = Some(unfinished + self.waiting()).filter(|length| *length > PIECE_BYTES).unwrap_or(1);
        // Past the limit there is no need to read on.
        let least = least.min(most.saturating_add(1).saturating_sub(text.len() + self.waiting())).max(1);
        let decoded = self.mending.as_mut().map_or(&mut *text, |(_, waiting)| waiting);
        let goal = decoded.len() + least;
        if least > 1 {
            decoded.try_reserve_exact(least + 4 * PIECE_BYTES).map_err(|_| out_of_memory())?;
        }
        while decoded.len() < goal && !self.has_ended {
            let bytes = match self.reader.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                read => read.map_err(unreadable)?,
            };
            self.has_ended = bytes.is_empty();
            // The decoder touches all the room that it is given, so it gets a string of its own.
            let mut piece = String::with_capacity(
                self.decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(PIECE_BYTES),
            );
            let (_, length, had_errors) = self.decoder.decode_to_string(bytes, &mut piece, self.has_ended);
            decoded.push_str(&piece);
            self.reader.consume(length);
            if had_errors && !std::mem::replace(&mut self.has_bad_bytes, true) {
                self.warnings.push(encoding::bad_bytes(format!(
                    "some bytes are not valid {}",
                    self.decoder.encoding().name()
                )));
            }
        }
        if let Some((mender, waiting)) = &mut self.mending {
            let taken = mender.feed(waiting, text);
            waiting.drain(..taken);
        }
        if let Some((mender, waiting)) = self.mending.take_if(|_| self.has_ended) {
            self.warnings.extend(mender.finish(&waiting, text));
        }
        Ok(())
    }
}
