//! Permutations of the colours that leave a profile as it is.

use super::profile::Profile;

/// It is sound to identify states under any subset of the symmetries, so the search may stop early.
const MAX_SYMMETRIES: usize = 720;
const MAX_TRIES: usize = 20_000;

pub(super) struct Symmetry {
    /// Colour `c` becomes `colours[c]`.
    pub(super) colours: Vec<usize>,
    /// Role `sources[r]` becomes `r`.
    pub(super) sources: Vec<usize>,
}

/// The identity comes first.
pub(super) fn symmetries(profile: &Profile) -> Vec<Symmetry> {
    let count = profile.shapes.len();
    let mut found = Vec::new();
    let mut partial = vec![Vec::new()];
    for _ in 0..MAX_TRIES {
        let Some(images) = partial.pop().filter(|_| found.len() < MAX_SYMMETRIES) else { break };
        if !is_consistent(profile, &images) {
            continue;
        }
        if images.len() == count {
            found.extend(on_roles(profile, images));
            continue;
        }
        let fits = |image: &usize| !images.contains(image) && profile.shapes[*image] == profile.shapes[images.len()];
        partial.extend((0..count).rev().filter(fits).map(|image| [&images[..], &[image]].concat()));
    }
    found
}

/// Whether the roles look the same in the first colours as in their images.
fn is_consistent(profile: &Profile, images: &[usize]) -> bool {
    let view = |colours: &[usize]| {
        let roles = profile.roles.iter();
        let mut view: Vec<(Vec<u32>, u32)> =
            roles.map(|role| (colours.iter().map(|&colour| role.degrees[colour]).collect(), role.count)).collect();
        view.sort_unstable();
        view
    };
    view(images) == view(&(0..images.len()).collect::<Vec<_>>())
}

/// Extends a permutation to the roles, if it respects the order in which they are given out.
fn on_roles(profile: &Profile, colours: Vec<usize>) -> Option<Symmetry> {
    let roles = &profile.roles;
    let source = |image: usize| {
        let degrees: Vec<u32> = colours.iter().map(|&colour| roles[image].degrees[colour]).collect();
        roles.iter().position(|role| role.degrees == degrees)
    };
    let sources: Vec<usize> = (0..roles.len()).map(source).collect::<Option<_>>()?;
    let keeps_order = roles.iter().zip(&sources).all(|(role, &source)| {
        let after = &roles[source].after;
        after.len() == role.after.len() && role.after.iter().all(|&earlier| after.contains(&sources[earlier]))
    });
    keeps_order.then_some(Symmetry { colours, sources })
}
