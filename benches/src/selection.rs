//! Which problems of the scalable families to use, and writing them out.

use std::fs;
use std::num::NonZeroU32;
use std::path::Path;

use clap::{Args, ValueEnum};
use strongline_compare::{Instance, Status};

use crate::{Error, Scalable, Set};

/// The options that pick problems.
#[derive(Args, Debug)]
#[group(skip)]
pub struct Selection {
    /// The groups of families [default: all]
    #[arg(long, value_delimiter = ',', value_name = "SETS")]
    set: Vec<Set>,
    /// Single families, in place of groups
    #[arg(long, value_delimiter = ',', value_name = "NAMES", conflicts_with = "set")]
    family: Vec<Scalable>,
    /// The sizes [default: each family's own]
    #[arg(long, value_delimiter = ',')]
    sizes: Vec<NonZeroU32>,
    /// The seed of the families that draw at random
    #[arg(long, default_value_t = 1)]
    pub(crate) seed: u64,
}

/// A problem that was written to a file.
pub struct Written {
    pub(crate) family: Scalable,
    pub(crate) size: u32,
    pub(crate) instance: Instance,
}

impl Selection {
    /// Writes each problem to `folder`, with an `expected.tsv` that lists them.
    pub fn write(&self, folder: &Path) -> Result<Vec<Written>, Error> {
        fs::create_dir_all(folder)?;
        let (mut written, mut listing) = (Vec::new(), "files\tverdict\n".to_owned());
        for family in Scalable::value_variants().iter().copied().filter(|&family| self.has(family)) {
            for size in if self.sizes.is_empty() { family.sizes() } else { self.sizes.clone() } {
                let name = format!("{family}-{size}");
                let path = folder.join(format!("{name}.json"));
                fs::write(&path, strongline::formats::write_problem(&family.problem(size, self.seed)?))?;
                listing += &format!("{name}.json\tplan\n");
                let instance = Instance { name, files: vec![path], expected: Some(Status::Plan) };
                written.push(Written { family, size: size.get(), instance });
            }
        }
        fs::write(folder.join("expected.tsv"), listing)?;
        Ok(written)
    }

    fn has(&self, family: Scalable) -> bool {
        (self.set.is_empty() || self.set.contains(&family.set()))
            && (self.family.is_empty() || self.family.contains(&family))
    }
}
