//! The one place where files become text.

use std::io::{BufRead, BufReader, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::error::{Error, Excerpt, Result, Warning};

/// Room for the most pins that a design may have, at a hundred bytes each.
const MAX_FILE_BYTES: u64 = 1 << 30;

/// Where a file is, or should be.
#[derive(Clone, Debug, Default)]
pub struct Location {
    pub path: PathBuf,
}

impl Location {
    pub fn on_disk(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into() }
    }

    /// The file that `relative` names when it is written in this one.
    pub fn resolve(&self, relative: &str) -> Self {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let mut location = Self::on_disk(folder.join(relative));
        // A config written on Windows still works elsewhere.
        if relative.contains('\\') && !location.exists() {
            location.path = folder.join(relative.replace('\\', "/"));
        }
        if !relative.is_ascii() && !location.path.exists() {
            location.path = as_stored(&location.path);
        }
        location
    }

    /// The file that this stem names with `extension`, in either case or compressed, if there is one.
    pub fn find_with(&self, extension: &str) -> Option<Self> {
        [
            extension.to_owned(),
            extension.to_uppercase(),
            format!("{extension}.gz"),
        ]
        .into_iter()
        .map(|extension| Self::on_disk(self.path.with_added_extension(extension)))
        .map(
            |file| match file.exists() || file.path.as_os_str().is_ascii() {
                true => file,
                false => Self::on_disk(as_stored(&file.path)),
            },
        )
        .find(Self::exists)
    }

    pub fn exists(&self) -> bool {
        self.path.exists() && !self.path.is_dir()
    }

    pub fn has_extension(&self, extension: &str) -> bool {
        let unpacked = self.unpacked();
        (unpacked.extension()).is_some_and(|own| own.eq_ignore_ascii_case(extension))
    }

    /// The path without a last `.gz`.
    pub fn unpacked(&self) -> PathBuf {
        match self.path.extension() {
            Some(own) if own.eq_ignore_ascii_case("gz") => self.path.with_extension(""),
            _ => self.path.clone(),
        }
    }

    /// The file's name without its folder and extension.
    pub fn stem(&self) -> String {
        let unpacked = self.unpacked();
        let stem = unpacked.file_stem().unwrap_or_default();
        stem.to_string_lossy().into_owned()
    }

    pub fn read(&self, warnings: &mut Vec<Warning>) -> Result<Source> {
        let bytes = self.read_bytes()?;
        let (text, is_guess) = decode(&bytes).map_err(|why| Error::io("read", &self.path, why))?;
        let source = Source {
            name: self.path.display().to_string(),
            location: self.clone(),
            text,
        };
        if is_guess {
            let first = source.text.find(|c: char| !c.is_ascii()).unwrap_or(0);
            let guess = source.error(first..first, "not UTF-8, so read as Windows-1252");
            warnings.push(guess.help("save the file as UTF-8").into_warning());
        }
        Ok(source)
    }

    fn read_bytes(&self) -> Result<Vec<u8>> {
        let (mut bytes, mut is_compressed) = (Vec::new(), false);
        let read = std::fs::File::open(&self.path).and_then(|file| {
            if file.metadata()?.len() > MAX_FILE_BYTES {
                return Ok(u64::MAX);
            }
            let mut file = BufReader::new(file);
            is_compressed = file.fill_buf()?.starts_with(&[0x1f, 0x8b]);
            let content: Box<dyn Read> = match is_compressed {
                true => Box::new(MultiGzDecoder::new(file)),
                false => Box::new(file),
            };
            // A pipe, a device or a compressed file has no length to ask for.
            let count = content.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
            Ok(count as u64)
        });
        match read {
            Ok(..=MAX_FILE_BYTES) => Ok(bytes),
            Ok(_) => Err(Error::io("read", &self.path, "it is larger than 1 GiB")),
            Err(cause) if is_compressed => {
                let cause = format!("it is compressed, and damaged or cut short ({cause})");
                Err(Error::io("read", &self.path, cause))
            }
            Err(cause) => Err(self.suggest_neighbour(Error::io("read", &self.path, cause))),
        }
    }

    /// Adds to `error` the name in the same folder that is nearest to that of this missing file.
    pub fn suggest_neighbour(&self, error: Error) -> Error {
        let (Some(name), false) = (self.path.file_name(), self.path.exists()) else {
            return error;
        };
        let entries = Path::new(".").join(self.path.with_file_name("")).read_dir();
        let mut names: Vec<String> = (entries.into_iter().flatten().flatten())
            .filter_map(|entry| entry.file_name().into_string().ok())
            .collect();
        // A design may be named by its stem.
        if self.path.extension().is_none() {
            let stems = names.iter().map(|name| Self::on_disk(name).stem());
            names.extend(Vec::from_iter(stems));
        }
        names.sort();
        error.suggest_nearest(&name.to_string_lossy(), names.iter().map(String::as_str))
    }
}

/// Decoded text in Unicode's composed form, whose lines end in `\n` alone.
#[derive(Debug)]
pub struct Source {
    /// What messages call it.
    pub name: String,
    pub location: Location,
    pub text: String,
}

impl Source {
    /// Text that is in no file. Paths in it are relative to the working directory.
    pub fn inline(name: &str, text: &str) -> Self {
        Self {
            name: name.into(),
            location: Location::default(),
            text: composed(text.into()),
        }
    }

    pub fn excerpt(&self, span: Range<usize>) -> Excerpt {
        Excerpt::new(&self.name, &self.text, span)
    }

    pub fn error(&self, span: Range<usize>, message: impl std::fmt::Display) -> Error {
        Error::new(message).at(self.excerpt(span))
    }
}

/// The text in `bytes`, and whether its encoding is a guess.
fn decode(bytes: &[u8]) -> Result<(String, bool), String> {
    match bytes {
        [0x1f, 0x8b, ..] => return Err("it is compressed twice; unpack it first".into()),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(
                "it is a workbook or an archive; save the sheet as CSV, or unpack it".into(),
            );
        }
        _ => {}
    }
    // Every format starts with an ASCII character, which gives unmarked UTF-16 away.
    let marked = Encoding::for_bom(bytes).or(match bytes {
        [1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    });
    let (encoding, start) = marked.unwrap_or((UTF_8, 0));
    let strict = encoding.decode_without_bom_handling_and_without_replacement(&bytes[start..]);
    let is_guess = strict.is_none();
    let text = match strict {
        Some(text) => text,
        None if marked.is_none() => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        None => return Err(format!("it is not valid {}", encoding.name())),
    };
    if text.contains('\0') {
        return Err("it is not text in UTF-8 or UTF-16".into());
    }
    // Editors can stack byte-order marks, and DOS ends a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    Ok((composed(text), is_guess))
}

/// Systems differ in whether `é` is one character or two, and a name must match either way.
fn composed(text: String) -> String {
    match text.is_ascii() || is_nfc(&text) {
        true => text,
        false => text.nfc().collect(),
    }
}

/// `path`, with each name that the disk has only in another Unicode form in that form.
fn as_stored(path: &Path) -> PathBuf {
    path.iter().fold(PathBuf::new(), |folder, name| {
        let entries = Path::new(".").join(&folder).read_dir();
        let mut names = (entries.into_iter().flatten().flatten()).map(|entry| entry.file_name());
        let stored = names.find(|own| own.to_string_lossy().nfc().eq(name.to_string_lossy().nfc()));
        match stored {
            Some(stored) if !folder.join(name).exists() => folder.join(stored),
            _ => folder.join(name),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let clean = "a µ\nb\n";
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        for saved in [
            clean.into(),
            "\u{feff}a µ\r\nb\r\n\x1a".into(),
            "a µ\rb\r".into(),
            utf16("\u{feff}a µ\r\nb\r\n", u16::to_le_bytes),
            utf16("\u{feff}a µ\nb\n", u16::to_be_bytes),
            utf16(clean, u16::to_le_bytes),
            utf16(clean, u16::to_be_bytes),
        ] {
            assert_eq!(decode(&saved), Ok((clean.into(), false)), "{saved:?}");
        }
        assert_eq!(decode(b"a \xb5\nb\n"), Ok((clean.into(), true)));
    }

    #[test]
    fn what_is_not_text_is_refused() {
        for bytes in [&b"\x7fELF\0\0"[..], b"\x1f\x8b\x08", b"\xff\xfea\0b"] {
            assert!(decode(bytes).is_err(), "{bytes:?}");
        }
    }
}
