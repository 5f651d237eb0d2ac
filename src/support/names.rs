//! The choices that a flag, a key and a keyword all spell alike.

use std::fmt::Display;

use super::error::{Error, Result};

/// The one of `choices` that is displayed as `name`, in any case. `what` says what they are.
pub(crate) fn choose<T: Copy + Display>(what: &str, choices: &[T], name: &str) -> Result<T> {
    let names: Vec<String> = choices.iter().map(T::to_string).collect();
    if let Some(at) = names.iter().position(|known| known.eq_ignore_ascii_case(name.trim())) {
        return Ok(choices[at]);
    }
    let (others, last) = names.split_at(names.len() - 1);
    let remedy = format!("use {} or {}", others.join(", "), last[0]);
    Err(Error::input(format!("there is no {what} {name:?}")).remedy(remedy))
}
