//! Values that are known from elsewhere. Each row of `known_values.tsv` has:
//!
//! - The arguments. `@inputs/NAME` is a file beside this one, and `@KIND:SIZE.EXTENSION` is a generated host.
//! - The output. `~2.70e11` is an integer less than one unit of the last digit away, and `rows=20` is a table with so
//!   many rows, no two alike.
//! - The engines that answer soon enough for a test, or `-` for a command that has no choice of engine.
//! - The source of the value.

use std::collections::BTreeSet;
use std::path::Path;

use surfsplit::BigUint;

use crate::Folder;

/// The argument itself, or the name in `folder` of the host that it stands for.
fn resolve(folder: &Folder, argument: &str) -> String {
    let Some(host) = argument.strip_prefix('@') else { return argument.to_owned() };
    let name = host.replace([':', '/'], "-");
    if !folder.path(&name).exists() {
        match host.split_once(':') {
            Some((kind, rest)) => {
                let (size, _) = rest.split_once('.').unwrap();
                folder.ok(&format!("generate {kind} {size} -o {name}"));
            }
            None => folder.write(&name, std::fs::read(Path::new("tests/cli").join(host)).unwrap()),
        }
    }
    name
}

fn agrees(output: &str, expected: &str) -> bool {
    if let Some(rounded) = expected.strip_prefix('~') {
        let (mantissa, exponent) = rounded.split_once('e').unwrap();
        let digits = mantissa.replace('.', "");
        let unit = BigUint::from(10u8).pow(exponent.parse::<u32>().unwrap() + 1 - digits.len() as u32);
        let middle = digits.parse::<BigUint>().unwrap() * &unit;
        output.trim().parse().is_ok_and(|value: BigUint| &middle - &unit < value && value < &middle + &unit)
    } else if let Some(count) = expected.strip_prefix("rows=") {
        let rows: Vec<&str> = output.lines().skip(1).collect();
        rows.len().to_string() == count && BTreeSet::from_iter(&rows).len() == rows.len()
    } else {
        output.trim() == expected
    }
}

/// Runs the cases whose command is `wanted`.
fn check(wanted: impl Fn(&str) -> bool) {
    let folder = Folder::new();
    let mut runs = 0;
    let mut wrong = Vec::new();
    for case in include_str!("known_values.tsv").lines().filter(|line| !line.starts_with('#')) {
        let [arguments, expected, engines, source] = case.split('\t').collect::<Vec<_>>().try_into().unwrap();
        if !wanted(arguments.split(' ').next().unwrap()) {
            continue;
        }
        let arguments = arguments.split(' ').map(|word| resolve(&folder, word)).collect::<Vec<_>>().join(" ");
        for engine in engines.split(',') {
            let command = if engine == "-" { arguments.clone() } else { format!("{arguments} --engine {engine}") };
            let output = folder.ok(&command);
            if !agrees(&output, expected) {
                wrong.push(format!("{command}: expected {expected} ({source}), got {output:.200}"));
            }
            runs += 1;
        }
    }
    assert!(runs > 0 && wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn counts_are_the_known_ones() {
    check(|command| command == "count");
}

#[test]
fn families_have_the_known_sizes() {
    check(|command| command == "family");
}

#[test]
fn measures_and_listings_are_the_known_ones() {
    check(|command| !matches!(command, "count" | "family"));
}
