//! The queries to run: the one on the command line, or those of `--queries`.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use crate::{ErrorKind, Query};

use crate::cli::args::Common;
use crate::cli::report::Failure;

/// More of a line than this is not kept: it is past the limit on a query anyway.
const LONGEST_LINE: usize = 1024 * 1024;

pub struct Asked {
    pub text: String,
    pub query: Result<Query, Failure>,
}

impl Asked {
    fn new(bytes: &[u8], common: &Common) -> Self {
        let query = match std::str::from_utf8(bytes) {
            Ok(text) => common.parse(text).map_err(Failure::from),
            Err(_) if bytes.len() >= LONGEST_LINE => {
                common.parse(&String::from_utf8_lossy(bytes)).map_err(Failure::from)
            }
            Err(_) => Err(Failure::Own(ErrorKind::Syntax, "the query is not valid UTF-8".to_owned())),
        };
        Self { text: String::from_utf8_lossy(bytes).into_owned(), query }
    }

    fn unreadable(path: &Path, error: &io::Error) -> Self {
        Self {
            text: String::new(),
            query: Err(Failure::Own(ErrorKind::Io, format!("cannot read {}: {error}", path.display()))),
        }
    }
}

/// Each line is read only when it is asked for. A failure to read is the last item.
pub fn read<'a>(common: &'a Common, argument: Option<&OsStr>) -> Box<dyn Iterator<Item = Asked> + 'a> {
    let Some(path) = &common.queries else {
        return Box::new(argument.map(|text| Asked::new(text.as_encoded_bytes(), common)).into_iter());
    };
    let mut reader = Some(open(path));
    Box::new(std::iter::from_fn(move || {
        let next = reader.take()?.and_then(|mut open| Ok((next_line(&mut open)?, open)));
        match next {
            Ok((line, open)) => {
                reader = Some(Ok(open));
                line.map(|line| Asked::new(&line, common))
            }
            Err(error) => Some(Asked::unreadable(path, &error)),
        }
    }))
}

/// Drops a byte-order mark, and decodes the UTF-16 that PowerShell and Notepad write.
fn open(path: &Path) -> io::Result<Box<dyn BufRead>> {
    let mut reader: Box<dyn BufRead> = if path == Path::new("-") {
        Box::new(io::stdin().lock())
    } else {
        Box::new(BufReader::new(File::open(path)?))
    };
    match encoding_rs::Encoding::for_bom(reader.fill_buf()?) {
        Some((encoding, mark)) if encoding == encoding_rs::UTF_8 => reader.consume(mark),
        Some((encoding, _)) => {
            let mut bytes = Vec::new();
            reader.read_to_end(&mut bytes)?;
            return Ok(Box::new(Cursor::new(encoding.decode(&bytes).0.into_owned())));
        }
        None => {}
    }
    Ok(reader)
}

/// The next line that is not blank, without its ending: a line feed, a return, or both.
fn next_line(reader: &mut Box<dyn BufRead>) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    for byte in reader.bytes() {
        match byte? {
            b'\n' | b'\r' if line.trim_ascii().is_empty() => line.clear(),
            b'\n' | b'\r' => break,
            byte if line.len() < LONGEST_LINE => line.push(byte),
            _ => {}
        }
    }
    Ok((!line.trim_ascii().is_empty()).then_some(line))
}
