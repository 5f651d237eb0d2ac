//! File and folder names that stay inside the output folder and do not collide.

use std::collections::HashMap;
use std::path::{Component, Path};

use super::state::{RESERVED, digest};

/// Leaves room for extensions within the usual limit of 255 bytes.
const MAX_BYTES: usize = 200;

/// One path component that stands for `name`: what a file system would act on is percent-encoded.
pub(super) fn file_name(name: &str) -> String {
    let mut safe = String::new();
    for (at, character) in name.char_indices() {
        if safe.len() > MAX_BYTES {
            return format!("{safe}-{}", digest(name));
        }
        if character.is_ascii_control() || "/\\:*?\"<>|".contains(character) || (at == 0 && character == '.') {
            safe += &format!("%{:02X}", character as u32);
        } else {
            safe.push(character);
        }
    }
    if safe.is_empty() { "%00".into() } else { safe }
}

/// A name for each of these distinct paths: its file name, after as many of its folders as tell it apart.
pub(super) fn host_names(paths: &[&Path]) -> Vec<String> {
    let words = |path: &&Path| -> Vec<String> {
        let named = path.components().filter(|component| matches!(component, Component::Normal(_)));
        named.map(|word| word.as_os_str().to_string_lossy().into_owned()).collect()
    };
    let mut unused: Vec<_> = paths.iter().map(words).collect();
    let mut names: Vec<_> = unused.iter_mut().map(|words| words.pop().unwrap_or_default()).collect();
    loop {
        // Some file systems ignore letter case.
        let folders: Vec<_> = names.iter().map(|name| file_name(name).to_lowercase()).collect();
        let mut uses: HashMap<&str, usize> = RESERVED.into_iter().map(|name| (name, 1)).collect();
        folders.iter().for_each(|folder| *uses.entry(folder).or_default() += 1);
        let clashing: Vec<_> = (0..names.len()).filter(|&host| uses[folders[host].as_str()] > 1).collect();
        if clashing.is_empty() {
            return names;
        }
        let growing: Vec<_> = clashing.iter().copied().filter(|&host| !unused[host].is_empty()).collect();
        for host in if growing.is_empty() { clashing } else { growing } {
            let prefix = unused[host].pop().unwrap_or_else(|| (host + 1).to_string());
            names[host] = format!("{prefix}_{}", names[host]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_always_one_plain_component() {
        let long = "é".repeat(400);
        for name in ["../../x", "/etc/x", "..", ".", "", "a\\b", "C:x", "a\0b", "g6:Dh?", &long] {
            let safe = file_name(name);
            assert!(matches!(Path::new(&safe).components().collect::<Vec<_>>()[..], [Component::Normal(_)]), "{safe}");
            assert!(safe.len() < 230 && !safe.contains(['\\', ':', '\0']));
        }
        assert_eq!(file_name("K2,3+C4"), "K2,3+C4");
        assert_ne!(file_name(&format!("{long}a")), file_name(&format!("{long}b")));
    }

    #[test]
    fn equal_file_names_are_told_apart() {
        let paths =
            ["x/one.off", "a/m.off", "b/M.off", "a_m.off", "../up.txt", "up.txt", "in/counts.tsv"].map(Path::new);
        let expected = ["one.off", "2_a_m.off", "b_M.off", "4_a_m.off", "5_up.txt", "6_up.txt", "in_counts.tsv"];
        assert_eq!(host_names(&paths), expected);
    }
}
