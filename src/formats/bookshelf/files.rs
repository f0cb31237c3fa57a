//! Which files make up a design.

use crate::error::{Error, Result, Warning};
use crate::formats::source::{Location, Source};
use crate::formats::words::{self, Word};

pub const BLOCKS_EXTENSIONS: &[&str] = &["blocks", "hardblocks", "softblocks"];

pub struct Files<'a> {
    main: &'a Source,
    /// What an `.aux` file names. Any other file is sought by the main file's stem.
    listed: Vec<(Location, Word<'a>)>,
}

impl<'a> Files<'a> {
    pub fn beside(main: &'a Source) -> Self {
        let listed = Vec::new();
        Self { main, listed }
    }

    /// Reads `RowBasedPlacement : a.nodes a.nets ...`.
    pub fn listed_in(main: &'a Source) -> Result<Self> {
        let mut listed = Vec::new();
        for mut line in words::lines(main) {
            if line.whole().text.contains(':') {
                line.next(":");
            }
            while let Some(name) = line.next(":") {
                listed.push((main.location.resolve(name.text), name));
            }
        }
        match listed.is_empty() {
            true => Err(Error::new(format!("{} lists no files", main.name))),
            false => Ok(Self { main, listed }),
        }
    }

    /// The file with hard and soft blocks. It is preferred to a `.nodes` file, which has only hard
    /// ones, even if the `.aux` file leaves it out, as those of the HB+ suite do.
    pub fn blocks(&self) -> Option<Location> {
        let mut extensions = BLOCKS_EXTENSIONS.iter();
        extensions.find_map(|extension| self.find(extension))
    }

    pub fn find(&self, extension: &str) -> Option<Location> {
        match self.named(extension) {
            Some(listed) => listed.exists().then(|| listed.clone()),
            None => self.stem().find_with(extension),
        }
    }

    /// Like [`Files::find`], for a file that must be there, with the design's `content`.
    pub fn require(&self, extension: &str, content: &str) -> Result<Location> {
        self.find(extension).ok_or_else(|| {
            let by_stem = || self.stem().path.with_added_extension(extension);
            let path = (self.named(extension)).map_or_else(by_stem, |file| file.path.clone());
            let (path, main) = (path.display(), &self.main.name);
            Error::new(format!("cannot find {path}, with the {content} for {main}"))
        })
    }

    /// Warns of each listed file that is missing, or has none of the extensions that were `read`.
    pub fn mention_unread(&self, read: &[&str], warnings: &mut Vec<Warning>) {
        for (file, name) in &self.listed {
            let why = match read.iter().any(|extension| file.has_extension(extension)) {
                true if file.exists() => continue,
                true => "is missing",
                false => "is not used",
            };
            warnings.push(name.error(format!("{} {why}", name.text)).into_warning());
        }
    }

    fn named(&self, extension: &str) -> Option<&Location> {
        let mut files = self.listed.iter().map(|(file, _)| file);
        files.find(|file| file.has_extension(extension))
    }

    fn stem(&self) -> Location {
        Location::on_disk(self.main.location.path.with_extension(""))
    }
}
