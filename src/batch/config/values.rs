//! Values that may be written in more than one way.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use serde::Deserialize;
use serde::de::{Deserializer, Error};
use toml::Value;

use crate::support::units;

/// A name, in any letter case.
pub(super) fn parsed<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(from: D) -> Result<Option<T>, D::Error> {
    String::deserialize(from)?.trim().to_lowercase().parse().map(Some).map_err(D::Error::custom)
}

/// One string, or a list of them.
pub(super) fn many<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<String>, D::Error> {
    let text = |value| match value {
        Value::String(text) => Ok(text),
        other => Err(D::Error::custom(format!("expected a string or a list of strings, not {other}"))),
    };
    one_or_more(Value::deserialize(from)?).into_iter().map(text).collect()
}

fn one_or_more(value: Value) -> Vec<Value> {
    match value {
        Value::Array(values) => values,
        value => vec![value],
    }
}

fn bare(value: Value) -> String {
    match value {
        Value::String(text) => text.trim().to_owned(),
        value => value.to_string(),
    }
}

pub(super) fn zstd_level<'de, D: Deserializer<'de>>(from: D) -> Result<i32, D::Error> {
    let level = bare(Value::deserialize(from)?);
    let wrong = || D::Error::custom(format!("the zstd level is from 1 to 22, or 0 for no compression, not {level}"));
    level.parse().ok().filter(|level| (0..=22).contains(level)).ok_or_else(wrong)
}

pub(super) fn seconds<'de, D: Deserializer<'de>>(from: D) -> Result<Duration, D::Error> {
    let text = bare(Value::deserialize(from)?);
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| D::Error::custom(format!("expected a number of seconds, not {text}")))
}

/// Column numbers or names: `"2,4"`, `[2, 4]` or `3`.
#[derive(Clone, Deserialize)]
#[serde(from = "Value")]
pub(super) struct Columns(String);

impl From<Value> for Columns {
    fn from(value: Value) -> Self {
        Self(one_or_more(value).into_iter().map(bare).collect::<Vec<_>>().join(","))
    }
}

impl From<Columns> for String {
    fn from(columns: Columns) -> Self {
        columns.0
    }
}

/// `"auto"`, or a number of layers.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(try_from = "Value")]
pub(in crate::batch) struct Stride(pub(in crate::batch) Option<usize>);

impl TryFrom<Value> for Stride {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let text = bare(value);
        match text.parse() {
            Ok(layers @ 1..) => Ok(Self(Some(layers))),
            _ if text.eq_ignore_ascii_case("auto") => Ok(Self(None)),
            _ => Err(format!("the stride is \"auto\" or a number of layers from 1, not {text}")),
        }
    }
}

/// A size such as `"4GiB"`, or a number of bytes.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Value")]
pub(in crate::batch) struct Bytes(pub(in crate::batch) u64);

impl TryFrom<Value> for Bytes {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        units::bytes(&bare(value)).map(Self)
    }
}
