//! Where input comes from, and a cache so that a study reads and parses each file once.

use std::any::{Any, TypeId};
use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use encoding_rs::Encoding;
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::{Directions, Pages, packed};
use crate::error::{Diagnostic, Place, Result, nearest};

/// The largest data file, unpacked, in bytes.
pub const MAX_DATA_BYTES: u64 = 512 << 20;

/// A file on disk, compiled in, or held in memory.
#[derive(Debug, Clone)]
pub enum Location {
    Disk(PathBuf),
    BuiltIn { name: &'static str, text: &'static str },
    Memory { name: String, bytes: Arc<[u8]> },
}

impl Location {
    /// Its name has a fingerprint, since files are told apart by name.
    pub fn in_memory(name: &str, text: &str) -> Self {
        let fingerprint = hexadecimal(&Sha256::digest(text)[..6]);
        Self::Memory { name: format!("memory:{fingerprint}/{name}"), bytes: text.as_bytes().into() }
    }

    /// The name to show in messages.
    pub fn name(&self) -> String {
        match self {
            Self::Disk(path) => path.display().to_string(),
            Self::BuiltIn { name, .. } => format!("builtin:{name}"),
            Self::Memory { name, .. } => name.clone(),
        }
    }

    /// A name that is the same for every spelling of the path.
    pub fn identity(&self) -> String {
        match self {
            Self::Disk(path) => path.canonicalize().map_or_else(|_| self.name(), |p| p.display().to_string()),
            _ => self.name(),
        }
    }
}

/// The content of an input file.
#[derive(Debug, Default)]
pub struct Source {
    pub name: String,
    pub bytes: Vec<u8>,
    pub directions: Directions,
    /// Its name in the archive that it was taken from.
    pub member: Option<String>,
    /// For a page of a file, the code page that the file's header points to.
    pub code_page: Option<&'static Encoding>,
}

impl Source {
    pub fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.to_owned(), bytes: bytes.into(), ..Self::default() }
    }

    pub fn place(&self) -> Place {
        Place::file(&self.name)
    }

    /// The file as the user named it, directions and all.
    pub fn address(&self) -> String {
        format!("{}{}", self.name, self.directions.text)
    }

    /// Lets `read` go through the content a page at a time.
    pub fn paged<T>(mut self, read: impl FnOnce(&mut Pages<'_>) -> T) -> T {
        let bytes = std::mem::take(&mut self.bytes);
        read(&mut Pages::new(&mut bytes.as_slice(), &mut bytes.as_slice(), self))
    }
}

/// A file that was read, and its fingerprint.
#[derive(Debug, Clone, Serialize)]
pub struct Input {
    pub file: String,
    pub sha256: String,
}

type Parsed = HashMap<(TypeId, String), Arc<dyn Any + Send + Sync>>;

/// Everything that one command has read.
#[derive(Debug, Default)]
pub struct Files {
    /// By name: where each file really is, and its fingerprint.
    read: Mutex<BTreeMap<String, (Option<PathBuf>, String)>>,
    parsed: Mutex<Parsed>,
    /// Files that are not on disk yet.
    drafts: Mutex<HashMap<PathBuf, String>>,
    /// Tables in memory, by the paths that they stand for.
    given: HashMap<PathBuf, Location>,
}

impl Files {
    /// A copy with `tables` in place of the files of their names, which has forgotten those that are `stale`.
    /// `None` if it would be the same.
    pub fn renewed(&self, tables: &[(&str, &str)], is_stale: impl Fn(&str) -> bool) -> Option<Self> {
        // Without their folders, which each system and each format writes in its own way.
        let on_disk = |(name, (path, _)): (&String, &(Option<PathBuf>, _))| {
            Some(path.as_ref().and(Path::new(name).file_name())?.to_string_lossy().into_owned())
        };
        let stale = Vec::from_iter(lock(&self.read).iter().filter_map(on_disk).filter(|name| is_stale(name)));
        if tables.is_empty() && stale.is_empty() {
            return None;
        }
        let (mut read, mut parsed) = (lock(&self.read).clone(), lock(&self.parsed).clone());
        let is_fresh = |key: &str| !stale.iter().any(|name| key.contains(name));
        read.retain(|name, _| is_fresh(name));
        parsed.retain(|(_, key), _| is_fresh(key));
        let new = tables.iter().map(|(name, text)| (name.into(), Location::in_memory(name, text)));
        let given = self.given.clone().into_iter().chain(new).collect();
        Some(Self { read: read.into(), parsed: parsed.into(), drafts: Mutex::default(), given })
    }

    pub fn locate(&self, path: PathBuf) -> Location {
        self.given.get(&path).cloned().unwrap_or(Location::Disk(path))
    }

    /// Reads it once, however often it is asked for.
    pub fn standard_input(&self, limit: u64) -> Result<Location> {
        let read = || {
            let (name, bytes) =
                ("stdin".to_owned(), read_all(std::io::stdin(), 0, Path::new("stdin"), limit)?);
            if bytes.trim_ascii().is_empty() {
                return Err(Diagnostic::new("standard input is empty")
                    .help("pipe a scenario into the command")
                    .into());
            }
            Ok(Location::Memory { name, bytes: bytes.into() })
        };
        self.remember("-".to_owned(), read).map(Arc::unwrap_or_clone)
    }

    /// Whether a file held something else when `other` read it.
    pub fn has_changed(&self, location: &Location, other: &Self) -> bool {
        let fingerprint = |files: &Self| Some(lock(&files.read).get(&location.name())?.1.clone());
        fingerprint(self).zip(fingerprint(other)).is_some_and(|(mine, theirs)| mine != theirs)
    }

    /// Lets `text` be read as the file `path`, so that it can be checked before it is written.
    pub fn draft(&self, path: PathBuf, text: String) -> Location {
        lock(&self.drafts).insert(path.clone(), text);
        Location::Disk(path)
    }

    /// Reads a data file, and unpacks it.
    pub fn read(&self, location: &Location) -> Result<Source> {
        Ok(self.read_as_stored(location)?.unpacked()?)
    }

    pub fn read_as_stored(&self, location: &Location) -> Result<Source> {
        self.read_at_most(location, MAX_DATA_BYTES)
    }

    /// Reads a file, refusing it at once if it is longer than `limit` bytes.
    pub fn read_at_most(&self, location: &Location, limit: u64) -> Result<Source> {
        let (source, path) = match location {
            Location::BuiltIn { text, .. } => (Source::new(&location.name(), *text), None),
            Location::Memory { name, bytes } => {
                (Source::new(name, read_all(&bytes[..], bytes.len() as u64, Path::new(name), limit)?), None)
            }
            Location::Disk(path) if let Some(text) = lock(&self.drafts).get(path) => {
                return Ok(Source::new(&location.name(), text.as_str()));
            }
            Location::Disk(path) => {
                let (path, directions) = Directions::split(path)?;
                let source = Source::new(&path.display().to_string(), read_file(&path, limit)?);
                (Source { directions, ..source }, path.canonicalize().ok())
            }
        };
        let fingerprint = || hexadecimal(&Sha256::digest(&source.bytes));
        lock(&self.read).entry(source.name.clone()).or_insert_with(|| (path, fingerprint()));
        Ok(source)
    }

    /// Lets `read` go through a file of any length a page at a time, to its end.
    pub fn stream<T>(&self, path: &Path, read: impl FnOnce(&mut Pages<'_>) -> Result<T>) -> Result<T> {
        let (path, directions) = Directions::split(path)?;
        let name = path.display().to_string();
        let mut file = BufReader::new(Fingerprinted(open(&path)?, Sha256::new()));
        let mut source = Source { directions, ..Source::new(&name, []) };
        let result = if file.fill_buf().is_ok_and(packed::may_be_packed) {
            source.bytes = source.within_limit(&mut file)?;
            source.unpacked()?.paged(read)?
        } else {
            // A pipe can be read only once.
            let ahead: &mut (dyn Read + Send) =
                if path.is_file() { &mut open(&path)? } else { &mut std::io::empty() };
            read(&mut Pages::new(&mut file, ahead, source))?
        };
        let fingerprint = hexadecimal(&file.into_inner().1.finalize());
        lock(&self.read).insert(name, (path.canonicalize().ok(), fingerprint));
        Ok(result)
    }

    /// Every file read so far, by name.
    pub fn inputs(&self) -> Vec<Input> {
        lock(&self.read)
            .iter()
            .map(|(file, (_, sha256))| Input { file: file.clone(), sha256: sha256.clone() })
            .collect()
    }

    /// The file as parsed by `parse`, which runs once for each file and type.
    pub fn parsed<T: Any + Send + Sync>(
        &self,
        location: &Location,
        parse: impl FnOnce(&Source) -> Result<T>,
    ) -> Result<Arc<T>> {
        self.remember(location.name(), || parse(&self.read(location)?))
    }

    /// What `make` gives, computed once for each key and type. The key has the name of each file that it reads.
    pub fn remember<T: Any + Send + Sync>(
        &self,
        key: String,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let key = (TypeId::of::<T>(), key);
        let known = lock(&self.parsed).get(&key).cloned();
        if let Some(known) = known.and_then(|known| known.downcast().ok()) {
            return Ok(known);
        }
        let made = Arc::new(make()?);
        lock(&self.parsed).insert(key, made.clone());
        Ok(made)
    }

    /// Whether `path` is one of the files read.
    pub fn is_input(&self, path: &Path) -> bool {
        path.canonicalize()
            .is_ok_and(|path| lock(&self.read).values().any(|(read, _)| read.as_ref() == Some(&path)))
    }
}

/// A file, and the hash of as much of it as has been read.
struct Fingerprinted(File, Sha256);

impl Read for Fingerprinted {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(buffer).inspect(|length| self.1.update(&buffer[..*length]))
    }
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn unreadable(path: &Path, error: &std::io::Error) -> Diagnostic {
    match error.kind() {
        ErrorKind::NotFound => missing(path),
        _ => Diagnostic::new(format!("cannot read `{}`: {error}", path.display())),
    }
}

fn open(path: &Path) -> Result<File, Diagnostic> {
    if path.is_dir() {
        return Err(Diagnostic::new(format!("`{}` is a folder, not a file", path.display())));
    }
    File::open(path).map_err(|error| unreadable(path, &error))
}

fn read_file(path: &Path, limit: u64) -> Result<Vec<u8>, Diagnostic> {
    let file = open(path)?;
    let length = file.metadata().map_err(|error| unreadable(path, &error))?.len();
    read_all(file, length, path, limit)
}

/// A pipe or a device has no `length` to check beforehand, and gives 0.
fn read_all(content: impl Read, length: u64, path: &Path, limit: u64) -> Result<Vec<u8>, Diagnostic> {
    let too_large =
        || Diagnostic::new(format!("`{}` is larger than the limit of {} MB", path.display(), limit >> 20));
    if length > limit {
        return Err(too_large());
    }
    read_up_to(content, length, limit).map_err(|error| unreadable(path, &error))?.ok_or_else(too_large)
}

/// All of `content`, which is likely to have `length` bytes, or `None` if it has more than `limit`.
pub(super) fn read_up_to(
    mut content: impl Read,
    length: u64,
    limit: u64,
) -> std::io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    // Left to grow by itself, the buffer would take twice the limit to hold the one byte beyond it.
    let mut room = length.max(1 << 16) + 1;
    while room > 0 {
        bytes.try_reserve_exact(room as usize)?;
        if (content.by_ref().take(room).read_to_end(&mut bytes)? as u64) < room {
            return Ok(Some(bytes).filter(|bytes| bytes.len() as u64 <= limit));
        }
        let held = bytes.len() as u64;
        room = held.min((limit + 1).saturating_sub(held));
    }
    Ok(None)
}

fn missing(path: &Path) -> Diagnostic {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let neighbours = std::fs::read_dir(folder.unwrap_or(Path::new("."))).into_iter().flatten().flatten();
    let mut names: Vec<String> =
        neighbours.take(2000).filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.retain(|name| Path::new(name).extension() == path.extension());
    names.sort_unstable();
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    let help = match nearest(&wanted, names) {
        Some(close) => format!("did you mean `{close}`?"),
        None => "check the name; a path in a scenario is relative to the file that names it".to_owned(),
    };
    Diagnostic::new(format!("there is no file `{}`", path.display())).help(help)
}
