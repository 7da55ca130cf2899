//! The attached files of a package, which stay in their container until they are written.

use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;

use super::{EntryId, Packing, Source, names};
use crate::Result;

/// The attached files of a package, by the names that its records use.
#[derive(Clone, Debug)]
pub struct Files {
    pub source: Arc<Source>,
    files: Vec<(String, EntryId)>,
    by_name: HashMap<String, usize>,
}

impl Files {
    pub fn none(source: Arc<Source>) -> Self {
        Self { source, files: Vec::new(), by_name: HashMap::default() }
    }

    /// Takes every entry but the `documents` as a file, named as seen from `folders`' first match.
    pub fn take_all_but(&mut self, documents: &[EntryId], folders: &[String]) {
        for (id, entry) in self.source.clone().entries.iter().enumerate() {
            if !documents.contains(&id) {
                let within = folders.iter().find_map(|folder| entry.name.strip_prefix(folder));
                self.add(within.unwrap_or(&entry.name), id);
            }
        }
    }

    fn add(&mut self, name: &str, id: EntryId) {
        let mut name = name.to_owned();
        while self.by_name.contains_key(&name) {
            name.insert(0, '_');
        }
        self.by_name.insert(name.clone(), self.files.len());
        self.files.push((name, id));
    }

    /// Renames each file that one of `locations` means in another spelling: in another case or code
    /// page, with backslashes, as a URL, or as it was made safe for its container.
    pub fn name_after<'a>(&mut self, locations: impl Iterator<Item = &'a str>) {
        let mut listed = vec![false; self.files.len()];
        let mut unmatched = Vec::new();
        for location in locations {
            match self.by_name.get(location) {
                Some(&at) => listed[at] = true,
                None => unmatched.push(location),
            }
        }
        if unmatched.is_empty() {
            return;
        }
        let mut spare = HashMap::default();
        for (at, (name, id)) in self.files.iter().enumerate().filter(|(at, _)| !listed[*at]) {
            spare.insert(names::folded(name), at);
            // An entry's name may start with the folder that the whole package is in.
            for reading in &self.source.entries[*id].readings {
                let within = reading.split_once('/').map(|(_, within)| within);
                for name in within.into_iter().chain([&**reading]) {
                    spare.entry(names::folded(name)).or_insert(at);
                }
            }
        }
        for location in unmatched {
            if spare.is_empty() || self.by_name.contains_key(location) {
                continue;
            }
            let decoded = percent_encoding::percent_decode_str(location).decode_utf8_lossy();
            let spellings = [
                location.to_owned(),
                names::portable(location),
                names::contained(location),
                format!("_{location}"),
                decoded.into_owned(),
            ];
            let mut found = spellings.iter().filter_map(|it| spare.remove(&names::folded(it)));
            if let Some(at) = found.find(|at| !listed[*at]) {
                listed[at] = true;
                self.by_name.remove(&std::mem::replace(&mut self.files[at].0, location.into()));
                self.by_name.insert(location.into(), at);
            }
        }
    }

    /// Whether the input is of a form that can hold files at all.
    pub fn has_container(&self) -> bool {
        self.source.packing != Packing::File
    }

    pub fn len(&self) -> usize {
        self.files.len()
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, EntryId)> {
        self.files.iter().map(|(name, id)| (name.as_str(), *id))
    }

    pub fn find(&self, name: &str) -> Option<EntryId> {
        self.by_name.get(name).map(|&at| self.files[at].1)
    }

    pub fn size(&self, name: &str) -> Option<u64> {
        self.find(name).map(|id| self.source.entries[id].size)
    }

    /// The SHA-256 of each file, sorted, as a container may have had to change their names.
    pub fn digests(&self) -> Result<Vec<String>> {
        let digests = self.files.par_iter().map(|(_, id)| self.source.digest(*id));
        let mut digests = digests.collect::<Result<Vec<_>>>()?;
        digests.sort_unstable();
        Ok(digests)
    }

    /// Reads every file to its end, which checks a zip's CRCs.
    pub fn check(&self) -> Result<()> {
        let failure = self.files.par_iter().find_map_first(|(_, id)| self.source.check(*id).err());
        failure.map_or(Ok(()), Err)
    }
}
