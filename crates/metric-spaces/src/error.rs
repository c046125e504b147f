//! What is wrong with a user's input.

/// Input that cannot be used. The message names the cause and the mend.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InputError(String);

impl InputError {
    /// An error with this message.
    pub fn new(message: impl Into<String>) -> Self {
        InputError(message.into())
    }

    /// Says where in the input the error is.
    pub fn within(self, place: impl std::fmt::Display) -> Self {
        InputError(format!("{place}: {}", self.0))
    }
}

impl From<gainsay_numbers::NumberError> for InputError {
    fn from(error: gainsay_numbers::NumberError) -> Self {
        InputError(error.to_string())
    }
}

/// The known name that is most like `unknown`.
pub fn nearest_name<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let unknown: String = unknown.chars().take(64).flat_map(char::to_lowercase).collect();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        strsim::jaro_winkler(&unknown, &name) + strsim::normalized_damerau_levenshtein(&unknown, &name)
    };
    known.into_iter().min_by_key(|name| ordered_float::OrderedFloat(-likeness(name)))
}

macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::InputError::new(format!($($message)*)))
    };
}
pub(crate) use refuse;
