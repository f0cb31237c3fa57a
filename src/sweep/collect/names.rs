//! An axis's values as captions: paths lose the folders and the extension that all of them share.

use crate::formats::sweep::Axis;

pub struct ShortNames<'a> {
    axis: &'a Axis,
    /// The bytes to drop from each end.
    head: usize,
    tail: usize,
}

impl<'a> ShortNames<'a> {
    pub fn new(axis: &'a Axis) -> Self {
        let first = axis.label(0).text;
        let texts = || (0..axis.count()).map(|position| axis.label(position).text);
        let mut folders = first.rmatch_indices('/').map(|(at, _)| &first[..=at]);
        let folder = folders.find(|folder| texts().all(|text| text.starts_with(folder)));
        let extension = Some(".toml").filter(|end| texts().all(|text| text.ends_with(end)));
        Self {
            axis,
            head: folder.map_or(0, str::len),
            tail: extension.map_or(0, str::len),
        }
    }

    /// A name that stands alone: a bare number is given its key.
    pub fn caption(&self, position: usize) -> String {
        match self.axis.label(position).number {
            Some(_) => format!("{} = {}", self.axis.key, self.at(position)),
            None => self.at(position),
        }
    }

    pub fn at(&self, position: usize) -> String {
        let text = self.axis.label(position).text;
        text[self.head..text.len() - self.tail].to_owned()
    }
}
