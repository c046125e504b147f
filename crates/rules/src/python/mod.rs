//! Python files as mechanisms.

use crate::document::Document;
use crate::library::{Library, Loaded};
use gainsay_mechanisms::Parameters;
use gainsay_spaces::InputError;

pub fn load(_: &mut Library, _: &Document, _: &Parameters) -> Result<Loaded, InputError> {
    Err(InputError::new("Python files are not supported yet: write a rule file"))
}
