//! Files and arguments, as people really save and paste them.

mod text;

pub use text::{MAX_FILE_BYTES, file_name, parse_json, printable, read_json, read_text};

use crate::{InputError, Setting, Space};
use std::path::Path;

impl Setting {
    /// Reads the value of `--space`: a name such as `euclidean:2`, or a file with one fixed space.
    pub fn load(text: &str) -> Result<Self, InputError> {
        let path = Path::new(text);
        match Setting::named(text) {
            Err(_) if text == "-" || path.exists() || path.extension().is_some() => {
                let value = read_json(path)?;
                let space = Space::from_json(value.get("space").unwrap_or(&value));
                space.map(Setting::Fixed).map_err(|error| error.within(file_name(path)))
            }
            named => named,
        }
    }
}
