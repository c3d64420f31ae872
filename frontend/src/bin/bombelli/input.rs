//! Reads scripts line by line, in UTF-8 or UTF-16.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::PathBuf;

use bombelli::{Error, Result};

pub enum Source {
    Text(String),
    File(PathBuf),
    Stdin,
}

impl Source {
    /// What messages call it.
    pub fn name(&self) -> String {
        match self {
            Self::Text(_) => "<text>".into(),
            Self::File(path) => path.display().to_string(),
            Self::Stdin => "<stdin>".into(),
        }
    }

    pub fn is_smt2(&self) -> bool {
        matches!(self, Self::File(path) if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("smt2")))
    }

    /// The lines with their ends, each as soon as it arrives. Bytes that do not decode become U+FFFD, so they are an
    /// error where they matter and harmless in a comment.
    pub fn lines(&self) -> Result<impl Iterator<Item = Result<String>>> {
        let failure = |error| Error::io(format!("cannot read {}: {error}", self.name()));
        let reader: Box<dyn BufRead> = match self {
            Self::Text(text) => Box::new(text.as_bytes()),
            Self::File(path) => Box::new(BufReader::new(File::open(path).map_err(failure)?)),
            Self::Stdin => Box::new(io::stdin().lock()),
        };
        let (encoding, mut reader) = detect(reader).map_err(failure)?;
        Ok(std::iter::from_fn(move || encoding.read_line(&mut reader).map_err(failure).transpose()))
    }
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    /// With the function that makes a unit of two bytes.
    Utf16(fn([u8; 2]) -> u16),
}

/// Tells the encoding by the byte-order mark or, without one, by the zero byte of a first ASCII character.
fn detect(mut reader: impl BufRead) -> io::Result<(Encoding, impl BufRead)> {
    let mut start = Vec::new();
    reader.by_ref().take(2).read_to_end(&mut start)?;
    let encoding = match start[..] {
        [0, 0] => return Err(io::Error::other("it is not text in UTF-8 or UTF-16")),
        [0xff, 0xfe] | [_, 0] => Encoding::Utf16(u16::from_le_bytes),
        [0xfe, 0xff] | [0, _] => Encoding::Utf16(u16::from_be_bytes),
        _ => Encoding::Utf8,
    };
    Ok((encoding, Cursor::new(start).chain(reader)))
}

impl Encoding {
    fn read_line(self, reader: &mut impl BufRead) -> io::Result<Option<String>> {
        let line = match self {
            Self::Utf8 => {
                let mut bytes = Vec::new();
                reader.read_until(b'\n', &mut bytes)?;
                String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
            }
            Self::Utf16(unit) => {
                let (mut units, mut pair) = (Vec::new(), [0; 2]);
                while units.last() != Some(&u16::from(b'\n')) && !reader.fill_buf()?.is_empty() {
                    reader.read_exact(&mut pair).map_err(|_| io::Error::other("its UTF-16 is cut short"))?;
                    units.push(unit(pair));
                }
                String::from_utf16_lossy(&units)
            }
        };
        Ok((!line.is_empty()).then(|| line.trim_start_matches('\u{feff}').to_owned()))
    }
}
