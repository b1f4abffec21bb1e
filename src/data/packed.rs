//! gzip and zip files, unpacked within the limit on size.

use std::io::{BufReader, Cursor, Read};

use zip::ZipArchive;

use super::Source;
use super::files::{MAX_DATA_BYTES, read_up_to};
use crate::error::{Diagnostic, choose_from, quoted, quoted_list};

pub const ZIP: &[u8] = b"PK\x03\x04";
const GZIP: &[u8] = b"\x1f\x8b";
/// Every workbook that is a zip file has one of these.
const IN_WORKBOOKS: [&str; 3] = ["[Content_Types].xml", "xl/workbook.xml", "content.xml"];

pub type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub fn may_be_packed(start: &[u8]) -> bool {
    start.starts_with(GZIP) || start.starts_with(ZIP)
}

impl Source {
    /// The file inside this one, or this one if it is not packed.
    pub fn unpacked(mut self) -> Result<Self, Diagnostic> {
        if self.bytes.starts_with(GZIP) {
            // The last four bytes give the size, unless the file is cut short.
            let size = self.bytes.last_chunk().map_or(0, |size| u32::from_le_bytes(*size));
            let content = || flate2::bufread::MultiGzDecoder::new(self.bytes.as_slice());
            if u64::from(size) > MAX_DATA_BYTES {
                self.measure(content())?;
            }
            self.bytes = self.within_limit(content())?;
        } else if self.bytes.starts_with(ZIP) {
            let mut archive = self.archive()?;
            if IN_WORKBOOKS.iter().all(|name| archive.index_for_name(name).is_none()) {
                let name = self.member(&archive)?;
                let member = archive.by_name(&name).map_err(|error| self.damaged(&error))?;
                if member.size() > MAX_DATA_BYTES {
                    return Err(self.too_large());
                }
                let bytes = self.within_limit(member)?;
                self.directions.parts.retain(|part| !is_named(&name, part));
                (self.bytes, self.member) = (bytes, Some(name));
            }
        }
        Ok(self)
    }

    pub(super) fn archive(&self) -> Result<Archive<'_>, Diagnostic> {
        ZipArchive::new(Cursor::new(self.bytes.as_slice())).map_err(|error| self.damaged(&error))
    }

    /// The file to read: the one asked for, or the only one.
    fn member(&self, archive: &Archive<'_>) -> Result<String, Diagnostic> {
        let is_hidden = |part: &str| part != "." && part.starts_with(['.', '_']);
        let mut names: Vec<String> = archive.file_names().flatten().map(String::from).collect();
        names.retain(|name| !name.ends_with('/'));
        let asked = self.directions.parts.first();
        if let Some(name) = asked.and_then(|asked| names.iter().find(|name| is_path(name, asked))) {
            return Ok(name.clone());
        }
        names.retain(|name| !name.split('/').any(is_hidden));
        let is_asked = |name: &String| asked.is_some_and(|asked| is_named(name, asked));
        let has_namesakes = names.iter().any(is_asked);
        names.retain(|name| !has_namesakes || is_asked(name));
        let problem = match (&names[..], asked) {
            ([name], _) => return Ok(name.clone()),
            ([], _) => Diagnostic::new("this archive holds no file"),
            (_, Some(asked)) if !has_namesakes => {
                Diagnostic::new(format!("this archive has no file {}", quoted(asked)))
                    .help(choose_from(asked, &names))
            }
            ([first, ..], _) => {
                Diagnostic::new(format!("this archive holds several files: {}", quoted_list(&names)))
                    .help(format!("name one after it, as in `{}#{first}`", self.name))
            }
        };
        Err(problem.at(self.place()))
    }

    pub(super) fn within_limit(&self, reader: impl Read) -> Result<Vec<u8>, Diagnostic> {
        read_up_to(reader, 0, MAX_DATA_BYTES)
            .map_err(|error| self.damaged(&error))?
            .ok_or_else(|| self.too_large())
    }

    /// Refuses what is too large or damaged without keeping it, which is far quicker.
    fn measure(&self, reader: impl Read) -> Result<(), Diagnostic> {
        let mut reader = BufReader::with_capacity(1 << 18, reader.take(MAX_DATA_BYTES + 1));
        let size = std::io::copy(&mut reader, &mut std::io::sink()).map_err(|error| self.damaged(&error))?;
        if size > MAX_DATA_BYTES { Err(self.too_large()) } else { Ok(()) }
    }

    pub(super) fn too_large(&self) -> Diagnostic {
        Diagnostic::new(format!("this file unpacks to more than the limit of {} MB", MAX_DATA_BYTES >> 20))
            .at(self.place())
    }

    pub(super) fn damaged(&self, cause: &dyn std::fmt::Display) -> Diagnostic {
        Diagnostic::new(format!("this file is damaged: {cause}"))
            .at(self.place())
            .help("download or save it again")
    }
}

/// Whether a file in an archive goes by `asked`, with or without its folders.
fn is_named(name: &str, asked: &str) -> bool {
    is_path(name, asked) || name.rsplit('/').next() == Some(asked)
}

/// Some programs begin every path in an archive with `./`.
fn is_path(name: &str, asked: &str) -> bool {
    name.trim_start_matches("./") == asked.trim_start_matches("./")
}
