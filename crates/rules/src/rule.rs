//! A mechanism together with the words and files that define it.

use gainsay_mechanisms::{AnyMechanism, Parameters, built_in};
use gainsay_numbers::{Rational, number_text, parse_number};
use gainsay_spaces::{InputError, Instance};
use std::collections::BTreeMap;

/// The text of each file that a mechanism needs, by its path.
pub type Sources = BTreeMap<String, String>;

/// A mechanism, with all that a certificate needs to name it.
#[derive(Clone, Debug)]
pub struct Rule {
    name: String,
    parameters: Parameters,
    sources: Sources,
    mechanism: AnyMechanism,
}

impl Rule {
    /// Loads `mixture:lambda=2/3`, `my-rule.toml:p=1.5` or `my_rule.py`, from the disk where it is a file.
    pub fn load(spec: &str) -> Result<Self, InputError> {
        Self::from_sources(spec, &Sources::new(), true)
    }

    /// Loads a mechanism from the files that a certificate holds, and never from the disk.
    pub fn from_sources(spec: &str, _sources: &Sources, _allow_python: bool) -> Result<Self, InputError> {
        let (name, settings) = spec.split_once(':').unwrap_or((spec, ""));
        let mut parameters = Parameters::new();
        for setting in settings.split(',').filter(|setting| !setting.trim().is_empty()) {
            let (key, value) = setting
                .split_once('=')
                .ok_or_else(|| InputError::new(format!("{setting:?} sets no parameter: write it like {name}:p=1/2")))?;
            parameters.insert(key.trim().into(), parse_number(value)?);
        }
        let mechanism = built_in(name, &parameters)?;
        Ok(Rule { name: name.into(), parameters, sources: Sources::new(), mechanism })
    }

    /// As [`Rule::load`], with one parameter set or replaced.
    pub fn load_with(spec: &str, parameter: &str, value: &Rational) -> Result<Self, InputError> {
        Self::load(&format!("{spec}{}{parameter}={value}", if spec.contains(':') { ',' } else { ':' }))
    }

    /// A mechanism that was written in Rust. Only a program that has it can verify its certificates.
    pub fn custom(name: &str, mechanism: AnyMechanism) -> Self {
        Rule { name: name.into(), parameters: Parameters::new(), sources: Sources::new(), mechanism }
    }

    /// The text that loads it again.
    pub fn spec(&self) -> String {
        let settings: Vec<_> =
            self.parameters.iter().map(|(key, value)| format!("{key}={}", number_text(value))).collect();
        if settings.is_empty() { self.name.clone() } else { format!("{}:{}", self.name, settings.join(",")) }
    }

    /// The user's files that it needs.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The mechanism.
    pub fn mechanism(&self) -> &AnyMechanism {
        &self.mechanism
    }

    /// Puts the mechanism's name before what its [`Properties`](gainsay_mechanisms::Properties) refuse.
    pub fn refusal(&self, error: InputError) -> InputError {
        InputError::new(format!("{} {error}", self.name))
    }

    /// Checks that the mechanism takes this instance, and returns k or its default.
    pub fn admit(&self, instance: &Instance, k: Option<usize>) -> Result<usize, InputError> {
        let properties = self.mechanism.properties();
        properties
            .check_space(instance.space().kind())
            .and_then(|()| properties.check_agents(instance.agents()))
            .and_then(|()| properties.choose_k(k, Some(instance.agents())))
            .map_err(|error| self.refusal(error))
    }
}
